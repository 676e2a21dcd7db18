import type { Finding, Result } from '../../lib/core/result/result.js';

/** Every sentence of the report that is worked out from the figures: those of the briefing, then those beside the sections. */
export function allFindings({ findings, remarks = [] }: Result): Finding[] {
  return [...findings, ...remarks];
}

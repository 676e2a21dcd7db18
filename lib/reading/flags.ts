import { literal } from '../core/sql/quote.js';
import type { Column } from './columns.js';

const YES = ['yes', 'y', 't', 'true', 'ja', 'oui', 'si', 'sí', 'sim', 'tak', 'да', '是'];
const NO = ['no', 'n', 'f', 'false', 'nein', 'nee', 'non', 'não', 'nao', 'nie', 'нет', '否'];

function plain(value: string): string {
  return value.trim().toLowerCase();
}

/** Whether a column says yes or no: as a boolean, as 1 and 0, or in words. */
export function isFlag({ type, min = 0, max = 0, count, common }: Column): boolean {
  if (type === 'text') return count > 0 && common.every((value) => [...YES, ...NO].includes(plain(value)));
  return type === 'boolean' || (type === 'integer' && count > 0 && min >= 0 && max <= 1);
}

/** SQL for whether a flag says yes. */
export function yesSql({ type, sql, common }: Column): string {
  if (type !== 'text') return type === 'boolean' ? sql : `${sql} = 1`;
  const seen = YES.filter((word) => common.some((value) => plain(value) === word));
  return `lower(trim(${sql})) IN (${(seen.length > 0 ? seen : YES).map(literal).join(', ')})`;
}

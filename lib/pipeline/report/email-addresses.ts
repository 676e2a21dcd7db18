import type { Result } from '../../core/result/result.js';

/** The part before the @ of an e-mail address. */
const MAILBOX = /[\p{L}\p{N}._%+'-]{1,64}(?=@[\p{L}\p{N}-]+\.[\p{L}\p{N}])/gu;
const MOST_SHOWN = 3;

/**
 * A copy to draw the report from, with `mariah21@example.com` as `mar…@example.com`. A report gets passed around, and
 * in many exports the address is the customers' id, so it would stand wherever ids do. The recipe stays as it was written.
 */
export function withAddressesShortened<T extends Pick<Result, 'run'>>(result: T): T {
  return { ...(shortenedIn(result) as T), run: result.run };
}

function shortenedIn(value: unknown): unknown {
  if (typeof value === 'string') return value.includes('@') ? value.replace(MAILBOX, startOf) : value;
  if (Array.isArray(value)) return value.map(shortenedIn);
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, shortenedIn(inner)]));
}

function startOf(mailbox: string): string {
  const letters = [...mailbox];
  return `${letters.slice(0, Math.min(MOST_SHOWN, letters.length - 1)).join('')}…`;
}

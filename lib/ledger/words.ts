import { clip } from '../page/text.js';

// A recipe's SQL, for someone who does not read SQL.

const LONGEST = 120;

/** A text in SQL, or a name in quotes. */
const QUOTED = /'(?:[^']|'')*'|"(?:[^"]|"")*"/g;

/** The two ways in which a draft lets a table of refunds overrule what an order itself says of its refund. */
const UNLESS_IN_TABLE = /^if\(.+? IS NULL, (CASE\s.+\sEND), 0\)$/s;
const TABLE_OR_ELSE = /^coalesce\((.+?), (CASE\s.+)\sEND\)$/s;

/** `Quantity × UnitPrice` for `("Quantity" * "UnitPrice")`. SQL that is too involved is given by the columns it reads. */
export function sqlInWords(sql: string): string {
  const conditional = conditionalMoney(sql);
  if (conditional) {
    const { condition, value, otherwise } = conditional;
    const words = `${sqlInWords(value)} where ${conditionInWords(condition)}`;
    return otherwise ? `${sqlInWords(otherwise)}, or ${words}` : words;
  }
  if (hasKeyword(sql, /\bcase\s+.*\bwhen\b/is)) return `a formula over ${namesIn(sql)}`;
  return clip(plain(sql).replaceAll(' * ', ' × '), LONGEST);
}

/** The parts of `CASE WHEN condition THEN value ELSE otherwise END`. An `otherwise` of 0 counts as none. */
export function conditionalMoney(sql: string): { condition: string; value: string; otherwise?: string } | undefined {
  const asCase = sql.trim().replace(UNLESS_IN_TABLE, '$1').replace(TABLE_OR_ELSE, '$2 ELSE $1 END');
  const parts = /^CASE\s+WHEN\s+(.+?)\s+THEN\s+(.+?)(?:\s+ELSE\s+(.+?))?\s+END$/is.exec(asCase);
  if (!parts || hasKeyword(parts.slice(1).join(' '), /\b(when|else)\b/i)) return undefined;
  const [, condition, value, otherwise] = parts;
  return {
    // A draft adds that the column of refunds is empty, only so that no refund counts twice.
    condition: condition.replace(/^\((.*)\) AND coalesce\([^,]+, 0\) = 0$/s, '$1'),
    value,
    otherwise: otherwise === '0' ? undefined : otherwise,
  };
}

/** `Status is refunded or returned` for `lower(trim("Status")) IN ('refunded', 'returned')`. */
export function conditionInWords(sql: string): string {
  const words = plain(sql)
    .replaceAll(/ (NOT )?IN \(((?:'(?:[^']|'')*'(?:, )?)+)\)/gi, (_, not: string | undefined, list: string) => {
      const values = list.match(QUOTED) ?? [];
      // A draft's rules also list usual words that the file does not have.
      const shown = values.length > 4 ? [values.slice(0, 3).join(', '), 'the like'] : values;
      return ` is ${not ? 'not ' : ''}${shown.join(' or ')}`;
    })
    .replaceAll(/ IS (NOT )?NULL\b/gi, (_, not: string | undefined) => (not ? ' has a value' : ' is empty'))
    .replaceAll(/ (<>|!=) /g, ' is not ')
    .replaceAll(' = ', ' is ')
    .replaceAll(/\b(AND|OR|NOT)\b/g, (word) => word.toLowerCase())
    .replaceAll(/'((?:[^']|'')*)'/g, (_, text: string) => text.replaceAll("''", "'"));
  return clip(words, LONGEST);
}

/** Without comments, casts, quotes around names, and the functions that only tidy a value. */
function plain(sql: string): string {
  const name = String.raw`("(?:[^"]|"")*"|[\p{L}\p{N}_]+)`;
  const tidying = new RegExp(String.raw`\b(?:lower|upper|trim|coalesce)\(${name}(?:, (?:0|''|false))?\)`, 'giu');
  let text = sql.replaceAll(/ --.*|::(VARCHAR|DOUBLE)\b/gi, '').replaceAll(/\s+/g, ' ');
  while (text.search(tidying) >= 0) text = text.replaceAll(tidying, '$1');
  return text
    .replace(/^\(([^()]*)\)$/, '$1')
    .replaceAll('"', '')
    .trim();
}

function hasKeyword(sql: string, keyword: RegExp): boolean {
  return keyword.test(sql.replaceAll(QUOTED, ''));
}

/** The names in quotes, and the bare words that are neither keywords nor functions. */
function namesIn(sql: string): string {
  const keyword = /^(case|when|then|else|end|and|or|not|in|is|null|true|false|i?like|between|varchar|double)$/i;
  const tokens = sql.match(/'(?:[^']|'')*'|"(?:[^"]|"")*"|[\p{L}_][\p{L}\p{N}_]*\(?/gu) ?? [];
  const names = tokens.filter((token) => !token.startsWith("'") && !token.endsWith('(') && !keyword.test(token));
  return clip([...new Set(names.map((name) => name.replaceAll('"', '')))].join(', '), LONGEST);
}

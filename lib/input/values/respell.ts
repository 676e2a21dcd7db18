import { literal } from '../../core/sql/quote.js';
import { ABBREVIATED, CURRENCY } from './currencies.js';

const FULL_WIDTH = '０１２３４５６７８９．，－＋％＄（）：／￥￦￡\u3000';
const CLOCK = String.raw`(\d\d?:\d\d(?::\d\d)?)`;
const DOTTED_SIGN = String.raw`(^|[^\pL])(${ABBREVIATED})[.]`;
/** 45,- and Fr. 45.– are whole amounts, and not negative ones. */
const NO_CENTS = String.raw`(\d)[.,][-–]{1,2}( |$)`;
/** Excel's accounting format writes 0 as "$ -". */
const ACCOUNTING_ZERO = `^(${CURRENCY}) *-$`;
/** With its cents, RM12.50 cannot be a code. */
const RINGGIT = String.raw`^(-?RM)([\d,]+[.]\d\d)$`;

/** Patterns and their replacements, in order. */
const RESPELLINGS = [
  // 2024年1月14日(日), 2024년 1월 14일 일요일
  [
    String.raw`^(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일号](?: ?(?:\(.\)|.曜日|.요일|星期.))? ?`,
    String.raw`\1-\2-\3 `,
  ],
  // ngày 14 tháng 1 năm 2024, 14 thg 1, 2024
  [String.raw`(?i)^(?:ngày )?(\d\d?) th(?:án)?g (\d\d?),? (?:năm )?(\d{4})`, String.raw`\3-\2-\1`],
  [String.raw`(\d) ?[時时시点] ?(\d\d) ?[分분] ?(\d\d) ?[秒초]`, String.raw`\1:\2:\3`],
  [String.raw`(\d) ?[時时시点] ?(\d\d) ?[分분]`, String.raw`\1:\2`],
  [`(?:午前|上午|오전) ?${CLOCK}`, String.raw`\1 AM`],
  [`(?:午後|下午|오후) ?${CLOCK}`, String.raw`\1 PM`],
  [DOTTED_SIGN, String.raw`\1\2`],
  [NO_CENTS, String.raw`\1\2`],
  [ACCOUNTING_ZERO, String.raw`\1 0`],
  [RINGGIT, String.raw`\1 \2`],
];
const NEEDS_RESPELLING = String.raw`[${FULL_WIDTH}年년時时시点午]|오[전후]|\d [Tt]h(?:án)?g \d|${DOTTED_SIGN}|${NO_CENTS}|${RINGGIT}|${ACCOUNTING_ZERO}`;

/** Rewrites East Asian numbers and times, and some ways to write an amount, in the spellings that the other patterns know. */
export function respelt(text: string): string {
  const narrow = `translate(${text}, ${literal(FULL_WIDTH)}, ${literal(FULL_WIDTH.normalize('NFKC'))})`;
  const rewritten = RESPELLINGS.reduce(
    (sql, [pattern, replacement]) => `regexp_replace(${sql}, ${literal(pattern)}, ${literal(replacement)})`,
    narrow,
  );
  // Nearly every value is spared even the search: it is ASCII, and has nothing that the patterns for ASCII need.
  return `CASE
    WHEN strlen(${text}) = length(${text}) AND NOT regexp_matches(${text}, '[gR]|[^0-9][.]|[.,]-|-$') THEN ${text}
    WHEN regexp_matches(${text}, ${literal(NEEDS_RESPELLING)}) THEN rtrim(${rewritten}) ELSE ${text} END`;
}

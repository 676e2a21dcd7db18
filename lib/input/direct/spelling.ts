import type { InputSettings } from '../../core/recipe/input-schema.js';
import { convertsUtc } from '../values/clocks.js';
import { ALTERED_ID, booleanWords, missingWords, PADDING, type Reading } from '../values/reading.js';
import { type CellJudge, SPELLING } from './kernel.js';

const PADDED = new RegExp(`^[\\s${PADDING}]|[\\s${PADDING}]$`);

/** Which cells of a column the kernel takes. Any other is left to DuckDB. */
export interface Spelling {
  /** Of `SPELLING`. */
  bits: number;
  judge: CellJudge;
  /** In each case that they may start with. */
  missingWords: string[];
}

/** For a field that has neither a header nor values. */
export const NOTHING: Spelling = {
  bits: SPELLING.empty,
  judge: { isMissing: () => false, isUsual: () => false, isYes: () => false },
  missingWords: [],
};

/** Undefined for a column that has been seen to be spelt otherwise than values/usual.ts defines. */
export function usualSpelling(reading: Reading, missing: InputSettings['missing']): Spelling | undefined {
  const { type, decimal, declared, usual, ignoreCase, timeZone } = reading;
  if (!usual && !['text', 'id', 'boolean'].includes(type)) return undefined;
  const { words, anyCase, except } = missingWords(type, missing);
  const { yes, no } = booleanWords(declared);
  const isAnswer = (text: string): boolean => [...yes, ...no].includes(text.toLowerCase());
  const isLeftAsItIs = (text: string): boolean =>
    !PADDED.test(text) &&
    text === text.normalize() &&
    !(type === 'id' && ALTERED_ID.test(text)) &&
    !(reading.plainSpaces && text.includes('\u00A0')) &&
    !(ignoreCase && hasCapitalBeyondAscii(text));
  return {
    bits:
      (type === 'id' ? SPELLING.id : 0) |
      (ignoreCase ? SPELLING.anyCase : 0) |
      (decimal === '.' ? SPELLING.decimalPoint : 0) |
      (convertsUtc(timeZone) ? 0 : SPELLING.markedUtc),
    judge: {
      isMissing: (text) => words.includes(anyCase ? text.toLowerCase() : text) && !except?.includes(text),
      isUsual: type === 'boolean' ? isAnswer : isLeftAsItIs,
      isYes: (text) => yes.includes(text.toLowerCase()),
    },
    missingWords: words.flatMap((word) => [word, word.toUpperCase()]),
  };
}

/** The kernel puts only A to Z in lower case. */
function hasCapitalBeyondAscii(text: string): boolean {
  const others = text.replace(/[A-Z]/g, '');
  return others !== others.toLowerCase();
}

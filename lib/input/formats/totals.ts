import type { Rejection } from './format.js';
import { hasDate, isAmount, type RowsAbove } from './rows-above.js';

/** For patterns in JavaScript and in SQL, matched in any case. */
export const TOTAL_WORDS = [
  '(?:grand ?|sub-? ?|sous-)?totals?|sum|(?:gesamt|zwischen|end)?summe|gesamt|insgesamt|totale|totaal|totalt|totaux',
  'suma|summa|somme|soma|i alt|yhteensä|razem|łącznie|celkem|spolu|összesen|ukupno|(?:genel )?toplam|σύνολο',
  'итого?|общий итог|всего|разом|всього|общо|jumlah|tổng(?: cộng)?|รวม(?:ทั้งหมด)?|कुल|(?:ال)?مجموع|(?:ال)?إجمالي|סה"כ',
  '[合総小][計计]|总计|總計|합계|총계|소계',
].join('|');
const TOTAL_LABEL = new RegExp(`^(?:${TOTAL_WORDS})(?: general| général| geral)?(?: *\\(.*\\))? *[:：]?$`, 'iu');
const TOTAL_WORD = new RegExp(`(?<!\\p{L})(?:${TOTAL_WORDS})(?!\\p{L})`, 'iu');
const ALSO_A_NAME = /^(?:sum|suma|summa|soma)$/i;
const REMEDY = '(set input.totalsLine to false if it is an ordinary row)';

/** "Total", and no more. */
export function isTotalLabel(text: string): boolean {
  return TOTAL_LABEL.test(text);
}

/** "Total for Ann" or "January total", but also "Total Wine & More". */
export function hasTotalWord(text: string): boolean {
  return TOTAL_WORD.test(text);
}

export function filledCells(cells: readonly string[]): string[] {
  return cells.map((cell) => cell.trim()).filter((cell) => cell !== '');
}

interface Place {
  /** The number of the table's columns. */
  width: number;
  /** No row with several values follows. */
  isLast: boolean;
  afterBlankRow?: boolean;
  above?: RowsAbove;
}

/** Why a row near the end of a file is not part of its table, if it is not. */
export function footerReason(cells: readonly string[], place: Place): string | undefined {
  const { width, isLast, afterBlankRow, above } = place;
  if (isTotalsLine(cells, place)) {
    if (above) above.areClosed = true;
    return `is a totals line ${REMEDY}`;
  }
  const [first = '', ...rest] = filledCells(cells);
  const isNote = isLast && afterBlankRow && width > 1 && rest.length === 0 && /\p{L}.* /u.test(first);
  return isNote ? `is a note below the table ${REMEDY}` : undefined;
}

/** Whether a row was rejected as no part of the data, so that nothing is lost with it. */
export function holdsNoData({ reason }: Rejection): boolean {
  return reason.endsWith(REMEDY) || reason === 'repeats the header';
}

function isTotalsLine(cells: readonly string[], { width, isLast, afterBlankRow, above }: Place): boolean {
  const [first = '', ...rest] = filledCells(cells);
  const holdsFigures = rest.every((cell) => /\d|^[^\p{L}]+$/u.test(cell));
  const isPerson =
    ALSO_A_NAME.test(first) && !afterBlankRow && (above ? !above.areTotalledBy(cells) : rest.length === width - 1);
  const lacksDate = Boolean(above?.haveDates()) && !hasDate(cells);
  if (isTotalLabel(first) && !isPerson && holdsFigures && (isLast || lacksDate)) return true;
  if (!above || hasDate(cells) || !rest.every(isAmount)) return false;
  // "Tax" or "Average" may follow a total.
  if (lacksDate && above.areClosed) return true;
  if (hasTotalWord(first) && !isPerson && lacksDate && above.gapsIn(cells) > 0) return true;
  return isLast && above.areSummedUpBy(cells);
}

const MOST_ROWS = 20;
const AMOUNT = /^\D{0,5}\d[\d.,' \u00A0\u202F]*\D{0,5}$/;
const CODE = /^\s*[a-z]+[-_]?\d+\s*$/i;
const DECIMAL_COMMA = /,\d\d?\D*$/;
/** A total may have been rounded. */
const NEARLY = 0.99;

/** No sale is as large as this many others together. */
const MANY_ROWS = 10;
const FEWEST_ROWS = 3;
const DATE =
  /(?<![\d.,])(?:\d{1,4}([-/.])\d\d?\1\d{1,4}(?![\d.,]\d)|\d\d?[-. ]+\p{L}{3,}[-., ]+\d\d|\d{4} ?[年년])|\p{L}{3}[.]? \d\d?, \d{4}/u;

export function hasDate(cells: readonly string[]): boolean {
  return cells.some((cell) => DATE.test(cell));
}

/** A number, perhaps with a currency's sign, or the dash that accountants write for 0. */
export function isAmount(cell: string): boolean {
  return AMOUNT.test(cell) || /^[^\p{L}\d]+$/u.test(cell);
}

/** The latest rows of a table, which tell a totals line from a customer called Suma. */
export class RowsAbove {
  /** A totals line has been seen below them. */
  areClosed = false;
  private readonly rows: (readonly string[])[] = [];

  add(cells: readonly string[]): void {
    this.areClosed = false;
    if (this.rows.push(cells) > MOST_ROWS) this.rows.shift();
  }

  haveDates(): boolean {
    return this.rows.length > 0 && this.rows.every(hasDate);
  }

  /** How many fields are blank in this row, and in none above. */
  gapsIn(cells: readonly string[]): number {
    const isGap = (field: number): boolean => !cells[field]?.trim() && this.rows.every((row) => row[field]?.trim());
    return [...(this.rows[0] ?? []).keys()].filter(isGap).length;
  }

  /** Whether at least half of a row's amounts are large enough to be the totals of their columns. */
  areTotalledBy(cells: readonly string[], most = Number.POSITIVE_INFINITY): boolean {
    const verdicts = cells.flatMap((cell, field) => {
      if (!AMOUNT.test(cell)) return [];
      const column = [cell, ...this.rows.map((row) => row[field] ?? '')].filter((text) => AMOUNT.test(text));
      const noise = column.some((text) => DECIMAL_COMMA.test(text)) ? /[^\d,-]/g : /[^\d.-]/g;
      const [own, ...above] = column.map((text) => Number(text.replace(noise, '').replace(',', '.')) || 0);
      const sum = above.reduce((total, amount) => total + amount, 0);
      return sum === 0 ? [] : own / sum >= NEARLY && own / sum <= most;
    });
    return verdicts.includes(true) && 2 * verdicts.filter(Boolean).length >= verdicts.length;
  }

  /** Whether a row holds sums, whatever its label says: it lacks what every sale has, and its amounts are totals. */
  areSummedUpBy(cells: readonly string[]): boolean {
    const gaps = this.gapsIn(cells);
    if (this.rows.length < FEWEST_ROWS || (gaps === 0 && !this.haveDates())) return false;
    // Only the latest rows are held, so a total may be any larger than their sum. If they are few, so may a sale.
    const mayBeLarger = this.rows.length >= MANY_ROWS || gaps > 1;
    // A row with an id of its own, such as R3 below R1 and R2, is a sale.
    if (cells.some((cell) => CODE.test(cell))) return false;
    return this.areTotalledBy(cells, mayBeLarger ? undefined : 1 / NEARLY);
  }
}

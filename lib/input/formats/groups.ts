import { looseName } from '../ingest/column-names.js';
import type { Grouping, HeaderLayout } from './format.js';
import type { EarlyRow } from './header.js';
import { hasDate, isAmount } from './rows-above.js';
import { filledCells, hasTotalWord, isTotalLabel } from './totals.js';

// An accounting report lists its rows in groups. A heading row names the customer or product of the rows below it, and a
// subtotal ends the group. A spreadsheet's own subtotals make the same shape without headings.

const FEWEST_COLUMNS = 3;
const GROUPED_BY =
  /\b(?:by|per|nach|par|por) (customer|client|contact|product|item|vendor|supplier|rep|class|location|account|kunden?|cliente)/i;
const CUSTOMER = /^(customer|client|contact|kunde)/i;

/** Turns the rows of a grouped report, in their order, into plain rows. */
export class GroupedRows {
  subtotals = 0;
  /** The open groups, from the outermost. */
  private headings: { text: string; indent: number }[] = [];
  private previous: readonly string[] = [];

  constructor(private readonly grouping: Grouping) {}

  /** Whether a row is a heading or a total, and so holds no data. It must be given every row that is not blank. */
  passesOver(cells: readonly string[]): boolean {
    const field = cells.findIndex((cell) => cell.trim() !== '');
    const [label, ...rest] = filledCells(cells);
    const { heading } = this.grouping;
    // A total's sums may be formulas without a saved value, and it then looks like a heading.
    const closesGroup =
      hasTotalWord(label) && this.headings.some(({ text }) => label !== text && label.endsWith(` ${text}`));
    if (heading && rest.length === 0 && field <= heading.lastField && !closesGroup) {
      const indent = 100 * field + cells[field].search(/\S/);
      this.headings = [...this.headings.filter((outer) => outer.indent < indent), { text: label, indent }];
      return true;
    }
    if (hasDate(cells) || !rest.every(isAmount) || !this.isTotal(cells, field, label)) {
      this.previous = cells;
      return false;
    }
    if (this.headings.length > 0 && label.includes(this.headings[this.headings.length - 1].text)) this.headings.pop();
    this.subtotals++;
    return true;
  }

  /** A row of data, with its heading. */
  completed(cells: readonly string[]): readonly string[] {
    const { heading } = this.grouping;
    if (!heading) return cells;
    const text = this.headings.at(heading.isOutermost ? 0 : -1)?.text ?? '';
    const length = Math.max(cells.length, heading.column + 1);
    return Array.from({ length }, (_, field) =>
      field === heading.column && !cells[field] ? text : (cells[field] ?? ''),
    );
  }

  private isTotal(cells: readonly string[], field: number, label: string): boolean {
    const lacksDate = hasDate(this.previous);
    const isShorter = filledCells(cells).length < filledCells(this.previous).length;
    const namesHeading = this.headings.some(({ text }) => label.includes(text));
    const above = this.previous[field]?.trim();
    if (hasTotalWord(label)) {
      const namesRowsAbove = Boolean(above) && label !== above && label.includes(above);
      // A full row that only starts with Total or Suma is rather a customer's.
      const isBare = isTotalLabel(label) && (isShorter || lacksDate);
      return isBare || namesHeading || namesRowsAbove || (isShorter && (lacksDate || !above));
    }
    // In a language that is not known, a total still stands under its heading and repeats it, or has nothing but sums.
    if (!this.grouping.heading || !isShorter) return false;
    return field <= this.grouping.heading.lastField ? namesHeading && !above : lacksDate && /^[^\p{L}]+$/u.test(label);
  }
}

/** A table's layout and headers, with the groups that its first `rows` show. `names` are those that the recipe uses. */
export function withGrouping<Table extends HeaderLayout & { headers: string[] }>(
  table: Table,
  rows: readonly EarlyRow[],
  names: readonly string[],
): Table {
  const { headers, headerLine, linesBeforeRows } = table;
  const below = rows.filter(({ line }) => line > linesBeforeRows).map(({ cells }) => cells);
  const width = headers.length;
  if (width < FEWEST_COLUMNS || below.length < 2) return table;
  const subtotalsWith = (grouping: Grouping): { subtotals: number; data: string[][] } => {
    const groups = new GroupedRows(grouping);
    const data = below.filter((cells) => !groups.passesOver(cells));
    return { data, subtotals: groups.subtotals };
  };

  if (filledCells(below[0]).length > 1) {
    // Totals that only close the table are listed in rejected.csv.
    const grouping = { width };
    const { data } = subtotalsWith(grouping);
    const amongData = below.indexOf(data[data.length - 1]) + 1 - data.length;
    return amongData > 1 ? { ...table, grouping } : table;
  }

  const field = below[0].findIndex((cell) => cell.trim() !== '');
  const lastField = Math.max(field, headers.findIndex((header) => header !== '') - 1);
  const { data, subtotals } = subtotalsWith({ width, heading: { lastField, column: width, isOutermost: false } });
  const hasOwnColumn = data.every((cells) => !cells[field]?.trim());
  const isGrouped = data.length > 0 && (subtotals > 0 || (hasOwnColumn && field === 0));
  // A recipe that names the column of headings deals with them itself.
  const isNamed = headers[field] === '' && names.some((name) => looseName(name) === looseName(`column_${field + 1}`));
  if (!isGrouped || isNamed) return table;

  const column = hasOwnColumn ? field : width;
  const name =
    headers[column] ||
    nameOfGroups(
      rows.filter(({ line }) => line < headerLine),
      headers,
    );
  return {
    ...table,
    headers: Object.assign([...headers], { [column]: name }),
    grouping: { width, heading: { lastField, column, isOutermost: CUSTOMER.test(name) } },
  };
}

/** "Customer" under the title "Sales by Customer Detail". */
function nameOfGroups(titles: readonly EarlyRow[], headers: readonly string[]): string {
  const [, noun] = GROUPED_BY.exec(titles.flatMap(({ cells }) => cells).join(' ')) ?? [];
  const isFree = noun && !headers.some((header) => looseName(header) === looseName(noun));
  return isFree ? noun[0].toUpperCase() + noun.slice(1).toLowerCase() : 'Group';
}

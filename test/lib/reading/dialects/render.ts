import fc from 'fast-check';
import { type Dialect, dialectOf } from './dialect.js';
import { type Field, headersOf } from './headers.js';
import { ledgerOf } from './ledger.js';
import { entriesOf, type Row, sum } from './rows.js';

export interface Truth {
  /** The revenue and, where the file shows tax, the revenue without it: either is right. */
  revenues: number[];
  /** Undefined where the file has none. */
  customers?: number;
}

const MONEY: Field[] = [
  'price',
  'subtotal',
  'discount',
  'tax',
  'postage',
  'total',
  'lineTotal',
  'refund',
  'cost',
  'balance',
];
const COPY_EVERY = 7;

/** A seed's ledger as the text of an export in that seed's dialect, with the figures that are true of it. */
export function exportOf(seed: number, dialect = dialectOf(seed)): { text: string; dialect: Dialect; truth: Truth } {
  // Receipt numbers can be seen to restart only where a day has several.
  const ledger = ledgerOf(seed, dialect.orderId === 'restarting daily' ? 45 : 400);
  const entries = entriesOf(ledger, dialect);
  const copies = dialect.copies ? entries.filter((_, at) => at % COPY_EVERY === 0) : [];
  const rows = [...(dialect.newestFirst ? entries.toReversed() : entries), ...copies].flatMap((entry) => entry.rows);

  const usual = Object.keys(rows[0]).filter((field) => rows[0][field] !== undefined) as Field[];
  const [shuffled] = fc.sample(fc.shuffledSubarray(usual, { minLength: usual.length }), { seed, numRuns: 1 });
  const fields = dialect.shuffled ? shuffled : usual;
  const headers = headersOf(fields, MONEY, dialect);
  const table = [
    ...(headers ? [headers] : []),
    ...rows.map((row) => fields.map((field) => cellOf(row, field, dialect))),
  ];
  const quoted = (cell: string) => (cell.includes(dialect.delimiter) ? `"${cell}"` : cell);

  const revenues = [entries.map((entry) => entry.revenue), entries.map((entry) => entry.revenueBeforeTax)];
  return {
    text: table.map((cells) => `${cells.map(quoted).join(dialect.delimiter)}\n`).join(''),
    dialect,
    truth: {
      revenues: [...new Set(revenues.map((cents) => sum(cents) / 100))],
      customers: dialect.customer && new Set(ledger.map(({ customer }) => customer)).size,
    },
  };
}

function cellOf(row: Row, field: Field, dialect: Dialect): string {
  const value = row[field] ?? '';
  if (typeof value === 'string') return value;
  if (value instanceof Date) return timeText(value, dialect);
  if (MONEY.includes(field)) return dialect.cents ? `${value}` : moneyText(value / 100, dialect);
  return /,50/.test(dialect.money) ? `${value}`.replace('.', ',') : `${value}`;
}

function moneyText(amount: number, { money }: Dialect) {
  const [sign, size] = [amount < 0 ? '-' : '', Math.abs(amount)];
  const grouped = (locale: string) => size.toLocaleString(locale, { minimumFractionDigits: 2 });
  const spellings: Record<Dialect['money'], () => string> = {
    '1234.50': () => size.toFixed(2),
    '1234.5': () => `${size}`,
    '1234,50': () => size.toFixed(2).replace('.', ','),
    '$1,234.50': () => `$${grouped('en-US')}`,
    '1.234,50 €': () => `${grouped('de-DE')} €`,
  };
  return sign + spellings[money]();
}

function timeText(time: Date, dialect: Dialect) {
  const [date, clock] = time.toISOString().split(/[T.]/);
  const [year, month, day] = date.split('-');
  return {
    '2024-01-31': date,
    '2024-01-31 14:05:09': `${date} ${clock}`,
    '2024-01-31T14:05:09Z': `${date}T${clock}Z`,
    '31.01.2024': `${day}.${month}.${year}`,
    '1/31/2024 14:05': `${Number(month)}/${Number(day)}/${year} ${clock.slice(0, 5)}`,
    '31 Jan 2024': time.toUTCString().slice(5, 16),
  }[dialect.time];
}

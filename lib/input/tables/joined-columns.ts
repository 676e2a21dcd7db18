import { RecipeError } from '../../core/errors.js';
import { EVENTS, type JoinedTable } from '../../core/recipe/tables.js';
import { expectColumn, findColumn } from '../../core/sql/columns.js';
import { looseName } from '../ingest/column-names.js';

/** A column of `events` after the joins. */
export interface JoinedColumn {
  name: string;
  table: string;
  /** Its name in that table. */
  source: string;
}

export interface Join {
  table: string;
  keys: { ofEvents: JoinedColumn; own: string }[];
  added: JoinedColumn[];
  /** The added columns are sums over the rows of a key, such as an order's refunds. Many events may have none. */
  isSummed?: boolean;
}

interface Naming {
  /** The names that the recipe uses. A column that gets its table's name takes their spelling. */
  used?: readonly string[];
  /** The columns that training had. One that new data lacks keeps its name from the column of another table. */
  trained?: readonly { name: string; table?: string }[];
}

/** The column that a name means, however its case and spaces are written. */
export function meantBy<Column extends { name: string }>(columns: readonly Column[], name: string): Column | undefined {
  return findColumn(columns, name) ?? columns.find((column) => looseName(column.name) === looseName(name));
}

/** Puts the joins in an order in which each finds its key, and names the columns that they add. */
export function joinColumns(
  tables: readonly JoinedTable[],
  columnsOf: (table: string) => readonly { name: string }[],
  { used = [], trained = [] }: Naming = {},
): { joins: Join[]; columns: JoinedColumn[] } {
  const columns = columnsOf(EVENTS).map(({ name }): JoinedColumn => ({ name, table: EVENTS, source: name }));
  const usedNames = used.map((name) => ({ name }));
  const freeName = (table: string, source: string, isSummed = false): string => {
    const ofOthers = trained.filter((column) => column.table !== table);
    const isTaken = (name: string): boolean => Boolean(findColumn([...columns, ...ofOthers], name));
    let name = source;
    const prefixed = (): string => meantBy(usedNames, `${table}_${name}`)?.name ?? `${table}_${name}`;
    // Under its own name, the `amount` of refunds would pass for that of the order.
    if (isSummed) name = prefixed();
    while (isTaken(name)) name = prefixed();
    return name;
  };

  const joins: Join[] = [];
  const waiting = [...tables];
  while (waiting.length > 0) {
    const ready = waiting.findIndex(({ keys }) => keys.every(({ ofEvents }) => meantBy(columns, ofEvents)));
    // If none is ready, the mistake is with one whose key no other waiting table would bring.
    const isBrought = (name: string, to: JoinedTable): boolean =>
      waiting.some((other) => other !== to && meantBy(columnsOf(other.name), name));
    const stuck = waiting.findIndex((one) => one.keys.some(({ ofEvents }) => !isBrought(ofEvents, one)));
    const [{ name: table, keys: written, sum }] = waiting.splice(ready >= 0 ? ready : Math.max(0, stuck), 1);
    const key = `tables.${table}.join`;
    const keys = written.map(({ ofEvents, own }) => ({
      ofEvents: meantBy(columns, ofEvents) ?? expectColumn(columns, ofEvents, key, 'the input or a joined table'),
      own: (meantBy(columnsOf(table), own) ?? expectColumn(columnsOf(table), own, key, `the table ${table}`)).name,
    }));
    if (new Set(keys.map(({ own }) => own)).size < keys.length) throw new RecipeError(`${key} names a column twice.`);
    const before = columns.length;
    const summed = sum?.map(
      (name) =>
        meantBy(columnsOf(table), name) ??
        expectColumn(columnsOf(table), name, `tables.${table}.sum`, `the table ${table}`),
    );
    if (summed?.some(({ name }) => keys.some(({ own }) => own === name)))
      throw new RecipeError(`tables.${table}.sum names a column of the key.`);
    const isSummed = summed !== undefined;
    for (const { name: source } of new Set(summed ?? columnsOf(table))) {
      const isThere = keys.some(({ ofEvents, own }) => own === source && looseName(ofEvents.name) === looseName(own));
      if (!isThere) columns.push({ name: freeName(table, source, isSummed), table, source });
    }
    joins.push({ table, keys, added: columns.slice(before), isSummed });
  }
  return { joins, columns };
}

import { SQL_TYPES } from '../../core/recipe/input-schema.js';
import type { Dataset, TypedColumn } from '../../core/run/dataset.js';
import { type ColumnKind, kindOf } from '../../core/sql/columns.js';

/** A column of the input, as the profile's tables have it. */
export interface ProfiledColumn extends TypedColumn {
  position: number;
  /** Its name in those tables, which needs no quoting and collides with nothing. */
  alias: string;
  kind: ColumnKind;
}

const LONGEST_TEXT = 200;
// DuckDB holds a block of memory for each column of a table that it writes, however few the rows.
const GROUP_SIZE = 50;
/** A table of so few values is one group however wide it is: every further pass would read all columns' metadata. */
const FEW_VALUES = 2_000_000;

export function profiledColumns({ columns }: Dataset): ProfiledColumn[] {
  return columns.map((column, position) => ({
    ...column,
    position,
    alias: `c${position}`,
    kind: kindOf(SQL_TYPES[column.type]),
  }));
}

/** The columns in groups that are summarised and merged one at a time. Numbers come first, to be correlated. */
export function inGroups(columns: readonly ProfiledColumn[], rows: number): ProfiledColumn[][] {
  const ordered = columns.toSorted((a, b) => Number(b.kind === 'number') - Number(a.kind === 'number'));
  if (rows * columns.length <= FEW_VALUES) return [ordered];
  const count = Math.ceil(ordered.length / GROUP_SIZE);
  return Array.from({ length: count }, (_, group) => ordered.slice(group * GROUP_SIZE, (group + 1) * GROUP_SIZE));
}

/** SQL for a value as summaries store it: a long text is cut, and its hash keeps it apart from others that start alike. */
export function stored({ kind }: ProfiledColumn, value: string): string {
  if (kind !== 'text') return value;
  return `CASE WHEN length(${value}) > ${LONGEST_TEXT} THEN left(${value}, ${LONGEST_TEXT}) || md5(${value}) ELSE ${value} END`;
}

/** A stored value as the result shows it. */
export function shown(value: unknown): unknown {
  const characters = typeof value === 'string' ? [...value] : [];
  return characters.length > LONGEST_TEXT ? `${characters.slice(0, LONGEST_TEXT).join('')}…` : value;
}

/** SQL for a value's place on a histogram's axis, if its column has one. */
export function onAxis({ kind }: ProfiledColumn, value: string): string | undefined {
  if (kind === 'timestamp') return `epoch_ms(${value})::DOUBLE`;
  return kind === 'number' ? `${value}::DOUBLE` : undefined;
}

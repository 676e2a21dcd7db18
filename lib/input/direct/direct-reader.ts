import { SQL_TYPES } from '../../core/recipe/input-schema.js';
import { DROPPED, SLICE, SLICE_ROW } from '../../core/run/dataset.js';
import type { Run } from '../../core/run/run.js';
import type { CsvLayout, ShortcutFor, Taken } from '../formats/format.js';
import type { TypedPlan } from '../ingest/reading-plan.js';
import { type RoutedRows, ruleNames } from '../ingest/routing.js';
import { missingWords } from '../values/reading.js';
import { findCells, found } from './cells.js';
import { ColumnBuilder } from './column-builder.js';
import { countFrom, integerColumn, textColumn } from './parquet/coded-column.js';
import { ParquetFile } from './parquet/parquet-file.js';
import type { Routes } from './router.js';
import { KEPT, route } from './router.js';
import { usualReader } from './usual-values.js';

// A batch is held in memory. A small one stays in the processor's cache, but each partition needs enough of it.
const BATCH_CELLS = { perPartition: 750_000, most: 8_000_000 };
const BATCH_BYTES = 2 ** 26;

/**
 * Turns CSV rows straight into partitioned Parquet, without a copy of the file and several times faster than DuckDB.
 * It knows only the usual spellings. From a slice's first other row on, DuckDB reads, so the rows stay in order.
 * Nothing else in this folder is used from outside it.
 */
export class DirectReader {
  private writtenRows = 0;
  private batchRows = 0;
  private batchBytes = 0;
  /** The codes of `SLICE` and `SLICE_ROW`, which are the same in every batch. */
  private ones: Int32Array = new Int32Array(0);
  private counting: Int32Array = new Int32Array(0);
  /** By partition. */
  private readonly files = new Map<number, ParquetFile>();
  /** By position in the plan's columns. A column has none if it is spelt in an unusual way, or needs other cells. */
  private readonly builders: (ColumnBuilder | undefined)[];

  constructor(
    private readonly run: Run,
    private readonly plan: TypedPlan,
    private readonly slice: number,
  ) {
    this.builders = plan.readings.map((reading, position) => {
      const read = reading && usualReader(reading);
      const { name, timeOfDay } = plan.columns[position];
      if (!reading || !read || timeOfDay || plan.table.input.fill) return undefined;
      const missing = missingWords(reading.type, plan.table.input.missing);
      return new ColumnBuilder(name, SQL_TYPES[reading.type], read, missing, reading.ignoreCase);
    });
  }

  readonly shortcutFor: ShortcutFor = (source) => {
    const { layout, headers } = this.plan.sources[source];
    const builders = this.plan.positions[source].map((position) => this.builders[position]);
    const readsAllColumns = builders.filter(Boolean).length === this.plan.typedColumns.length;
    // A header that is repeated further down must not pass for a row.
    const tellsHeader = builders.some((builder, field) => builder?.refuses(headers[field]));
    if (layout.format !== 'csv' || layout.delimiter > '~' || !readsAllColumns || !tellsHeader) return undefined;

    const batchCells = Math.min(BATCH_CELLS.most, BATCH_CELLS.perPartition * Math.max(4, this.plan.partitions));
    const fields = builders.map((builder) => builder ?? emptyColumn());
    return {
      take: (block, start, limit) => this.take(block, start, limit, layout, fields),
      afterBlock: async () => {
        if (this.batchRows * fields.length >= batchCells || this.batchBytes >= BATCH_BYTES) await this.writeBatch();
      },
    };
  };

  async finish(): Promise<RoutedRows> {
    await this.writeBatch();
    const files = new Map([...this.files].map(([partition, file]) => [partition, [file.finish()]]));
    return { rows: this.writtenRows, files };
  }

  private take(block: Buffer, start: number, limit: number, layout: CsvLayout, fields: ColumnBuilder[]): Taken {
    const width = fields.length;
    let usual = findCells(block, start, limit, layout, width);
    for (const [field, builder] of fields.entries()) usual = builder.addCells(field, width, usual, this.batchRows);
    // A line without a value may be a blank one, which is no row.
    const hasValue = (row: number): boolean => fields.some((builder) => builder.hasValue(row));
    let rows = 0;
    while (rows < usual && (fields[0].hasValue(this.batchRows + rows) || hasValue(this.batchRows + rows))) rows++;
    if (rows === 0) return { end: start, rows };

    const end = Math.min(block.length, found.edges[rows * (width + 1) - 1] + layout.newline.length);
    this.batchRows += rows;
    this.batchBytes += end - start;
    return { end, rows };
  }

  private async writeBatch(): Promise<void> {
    const rows = this.batchRows;
    if (rows === 0) return;
    const columns = this.builders.flatMap((builder) => builder?.take() ?? []);
    const routes = await this.run.isolated((own) => route(own, this.plan, columns, rows));
    if (this.counting.length < rows) [this.ones, this.counting] = [new Int32Array(rows).fill(1), countFrom(1, rows)];
    columns.push(
      integerColumn(SLICE, Int32Array.of(this.slice), this.ones),
      integerColumn(SLICE_ROW, countFrom(this.writtenRows + 1, rows), this.counting),
      textColumn(DROPPED, ['', ...ruleNames(this.plan)], routes.outcomes),
    );
    for (const [group, members] of rowGroupsOf(routes, this.plan.partitions).entries()) {
      if (members.length === 0) continue;
      const partition = group >> 1;
      const file = this.files.get(partition) ?? new ParquetFile(this.run.scratchFile('parquet'));
      this.files.set(partition, file);
      file.add(columns, members);
    }
    this.writtenRows += rows;
    [this.batchRows, this.batchBytes] = [0, 0];
  }
}

/**
 * For each partition its kept rows, and then its dropped ones. Nearly every query skips those, and DuckDB reads a row
 * group faster when it need not pick from it.
 */
function rowGroupsOf({ outcomes, partitions }: Routes, count: number): Int32Array[] {
  const groupOf = (row: number): number => 2 * partitions[row] + Math.sign(outcomes[row] - KEPT);
  const sizes = new Int32Array(2 * count);
  for (let row = 0; row < outcomes.length; row++) sizes[groupOf(row)]++;
  const members = Array.from(sizes, (size) => new Int32Array(size));
  for (let row = outcomes.length - 1; row >= 0; row--) members[groupOf(row)][--sizes[groupOf(row)]] = row;
  return members;
}

/** Stands for a field that has neither a header nor values. */
function emptyColumn(): ColumnBuilder {
  return new ColumnBuilder('', 'VARCHAR', () => false, { words: [], anyCase: false });
}

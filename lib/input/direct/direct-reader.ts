import { appendFileSync } from 'node:fs';
import { SQL_TYPES } from '../../core/recipe/input-schema.js';
import { DROPPED, SLICE, SLICE_ROW } from '../../core/run/dataset.js';
import type { Run } from '../../core/run/run.js';
import type { CsvLayout, ShortcutFor, Taken } from '../formats/format.js';
import type { FileRows } from '../ingest/file-starts.js';
import type { TypedPlan } from '../ingest/reading-plan.js';
import { type RoutedRows, ruleNames } from '../ingest/routing.js';
import { CsvKernel, QUESTION_FILE } from './kernel.js';
import { ask, type Question, routingQuestions } from './router.js';
import { NOTHING, type Spelling, usualSpelling } from './spelling.js';

// A batch is held in memory. A small one stays in the processor's cache, but each partition needs enough of it.
const BATCH_CELLS = { perPartition: 750_000, most: 8_000_000 };
const BATCH_BYTES = 2 ** 26;

/**
 * Turns CSV rows straight into partitioned Parquet, without a copy of the file and several times faster than DuckDB.
 * It knows only the usual spellings. From a slice's first other row on, DuckDB reads, so the rows stay in order.
 * Nothing else in this folder is used from outside it.
 */
export class DirectReader {
  /** The rows that it has taken of each file, in their order. */
  readonly taken: FileRows[] = [];
  private writtenRows = 0;
  private batchRows = 0;
  private batchBytes = 0;
  /**
   * How many bytes the kernel reads ahead. What it has read beyond a blank line it reads again, so after one it starts
   * with short steps: a spreadsheet may have saved thousands.
   */
  private reach = Number.POSITIVE_INFINITY;
  /** By partition, and `QUESTION_FILE`. */
  private readonly paths = new Map<number, string>();
  /** By place in the plan's `typedColumns`. None if any of them is spelt in an unusual way, or needs other cells. */
  private readonly spellings: Spelling[] | undefined;
  /** By position in the plan's columns, its place in `typedColumns`, or -1. */
  private readonly places: number[];
  private kernel: CsvKernel | undefined;
  private questions: Question[] | undefined;

  constructor(
    private readonly run: Run,
    private readonly plan: TypedPlan,
    private readonly slice: number,
  ) {
    const { fill, missing } = plan.table.input;
    const spellings: (Spelling | undefined)[] = [];
    this.places = plan.readings.map((reading, position) => {
      if (!reading) return -1;
      return spellings.push(fill || plan.columns[position].timeOfDay ? undefined : usualSpelling(reading, missing)) - 1;
    });
    // The kernel writes only what it has read, so it has no derived columns.
    this.spellings =
      plan.derived.length === 0 && spellings.every((spelling) => spelling !== undefined) ? spellings : undefined;
  }

  readonly shortcutFor: ShortcutFor = (source) => {
    const { spellings, plan } = this;
    const { layout, headers } = plan.sources[source];
    const places = plan.positions[source].map((position) => this.places[position] ?? -1);
    if (!spellings || layout.format !== 'csv' || layout.delimiter > '~' || layout.grouping) return undefined;
    // A header that is repeated further down must not pass for a row.
    const refusesHeader = (place: number, field: number): boolean =>
      ['integer', 'number', 'timestamp'].includes(plan.typedColumns[place]?.type) &&
      /^\p{L}/u.test(headers[field]) &&
      !spellings[place].judge.isMissing(headers[field]);
    if (places.filter((place) => place >= 0).length !== spellings.length || !places.some(refusesHeader))
      return undefined;

    this.kernel ??= this.startKernel(spellings);
    const { kernel } = this;
    for (const [field, place] of places.entries()) kernel.exports.setField(field, place < 0 ? spellings.length : place);
    const batchCells = Math.min(BATCH_CELLS.most, BATCH_CELLS.perPartition * Math.max(4, plan.partitions));
    const ofFile = { file: source, rows: 0 };
    this.taken.push(ofFile);
    return {
      take: (block, start, limit) => {
        const taken = this.take(kernel, block, start, limit, layout);
        ofFile.rows += taken.rows;
        return taken;
      },
      afterBlock: async () => {
        if (this.batchRows * places.length >= batchCells || this.batchBytes >= BATCH_BYTES)
          await this.writeBatch(kernel);
      },
    };
  };

  async finish(): Promise<RoutedRows> {
    if (this.kernel) {
      await this.writeBatch(this.kernel);
      this.kernel.exports.finishFiles();
    }
    return { rows: this.writtenRows, files: new Map([...this.paths].map(([partition, path]) => [partition, [path]])) };
  }

  /** Call it once, whether or not the reading has been finished. */
  close(): void {
    this.kernel?.close();
  }

  /** It has a builder for each of `typedColumns`, in their order, and then one for fields that must be empty. */
  private startKernel(spellings: Spelling[]): CsvKernel {
    const { plan } = this;
    // A file is open only meanwhile: a task may have thousands.
    const kernel = new CsvKernel((file, bytes) => appendFileSync(this.pathOf(file), bytes));
    const columns = [
      ...plan.typedColumns.map(({ name, type }) => kernel.addColumn(name, SQL_TYPES[type])),
      kernel.addColumn('', 'VARCHAR', { isStored: false }),
    ];
    for (const [place, { bits, judge, missingWords }] of [...spellings, NOTHING].entries()) {
      kernel.addBuilder(columns[place], bits, judge, missingWords);
    }
    kernel.addColumn(SLICE, 'INTEGER');
    kernel.addColumn(SLICE_ROW, 'INTEGER');
    kernel.addColumn(DROPPED, 'VARCHAR', { texts: ['', ...ruleNames(plan)] });
    kernel.exports.startFiles(plan.partitions, this.slice);
    return kernel;
  }

  private take(kernel: CsvKernel, block: Buffer, start: number, limit: number, layout: CsvLayout): Taken {
    const { delimiter, newline } = layout;
    if (start >= limit || !kernel.load(block, newline)) return { end: start, rows: 0 };
    const until = Math.min(limit, start + this.reach);
    const rows = kernel.exports.takeRows(start, until, delimiter.charCodeAt(0), newline.length === 2);
    const end = rows === 0 ? start : Math.min(block.length, kernel.exports.endOfRows(rows) + newline.length);
    this.reach = end < until ? 1 : 8 * this.reach;
    this.batchRows += rows;
    this.batchBytes += end - start;
    return { end, rows };
  }

  private async writeBatch(kernel: CsvKernel): Promise<void> {
    if (this.batchRows === 0) return;
    kernel.exports.endBatch();
    await this.run.isolated(async (own) => {
      const db = await own.openDatabase({ threads: 1 });
      this.questions ??= await routingQuestions(db, this.plan);
      for (const question of this.questions) {
        const path = own.scratchFile('parquet');
        this.paths.set(QUESTION_FILE, path);
        await ask(own, db, this.plan, kernel, question, path);
      }
      this.paths.delete(QUESTION_FILE);
    });
    kernel.exports.writeBatch();
    this.writtenRows += this.batchRows;
    [this.batchRows, this.batchBytes] = [0, 0];
  }

  private pathOf(file: number): string {
    const path = this.paths.get(file) ?? this.run.scratchFile('parquet');
    this.paths.set(file, path);
    return path;
  }
}

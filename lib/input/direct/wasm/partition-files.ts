import { Column } from './column';
import { Numbers } from './numbers';
import { ParquetFile } from './parquet/parquet-file';

/** The outcome of a row that no rule drops. The rules count on from it. */
export const KEPT = 1;

/** A Parquet file for each partition, which grows by a batch at a time. */
export class PartitionFiles {
  private readonly files: ParquetFile[] = [];
  /** By partition, the rows of the row group that is being written. */
  private readonly members: Numbers[] = [];

  constructor(partitions: i32) {
    for (let partition = 0; partition < partitions; partition++) {
      this.files.push(new ParquetFile(partition));
      this.members.push(new Numbers());
    }
  }

  /**
   * Adds to each file its kept rows, and then its dropped ones. Nearly every query skips those, and DuckDB reads a row
   * group faster when it need not pick from it.
   */
  add(columns: Column[], rows: i32, partitions: StaticArray<i32>, outcomes: StaticArray<i32>): void {
    const members = this.members;
    for (let pass = 0; pass < 2; pass++) {
      for (let partition = 0; partition < members.length; partition++) members[partition].count = 0;
      for (let row = 0; row < rows; row++) if (i32(outcomes[row] !== KEPT) === pass) members[partitions[row]].add(row);
      this.addRowGroups(columns, rows);
    }
    for (let partition = 0; partition < members.length; partition++) this.files[partition].flush();
  }

  finish(columns: Column[]): void {
    for (let partition = 0; partition < this.files.length; partition++) this.files[partition].finish(columns);
  }

  /** One column goes to all files before the next, while it is in the processor's cache. */
  private addRowGroups(columns: Column[], batchRows: i32): void {
    for (let at = 0; at < columns.length; at++) {
      for (let partition = 0; partition < this.files.length; partition++) {
        const file = this.files[partition];
        const rows = this.members[partition];
        if (rows.count === 0) continue;
        if (at === 0) file.openRowGroup(columns.length);
        file.addChunk(columns[at], rows, columns[at].repeats(batchRows));
        if (at === columns.length - 1) file.closeRowGroup(rows.count);
      }
    }
  }
}

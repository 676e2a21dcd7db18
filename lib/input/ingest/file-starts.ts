/** Where the rows of a file begin. A sheet, or a file within a zip file, is a file of its own. */
export interface FileStart {
  /** Its position in the plan's `sources`. */
  file: number;
  /** The number of its first row, from 1. */
  row: number;
}

/** Consecutive rows of one file. */
export interface FileRows {
  file: number;
  rows: number;
}

export function startsOf(parts: readonly FileRows[]): FileStart[] {
  const starts: FileStart[] = [];
  let row = 1;
  for (const { file, rows } of parts) {
    if (rows > 0 && starts.at(-1)?.file !== file) starts.push({ file, row });
    row += rows;
  }
  return starts;
}

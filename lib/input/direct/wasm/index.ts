// The kernel of the direct reader: CSV bytes in, Parquet bytes out. ../kernel.ts describes these exports.
import { Bytes, grownTo } from './bytes';
import { block, ends, findCells, MOST_BYTES } from './cells';
import { Column, NO_VALUE, Type } from './column';
import { ColumnBuilder } from './column-builder';
import { PartitionFiles } from './partition-files';
import { Question, UNANSWERED } from './question';

const builders: ColumnBuilder[] = [];
/** The builder of each field of the file that is being read. */
const fields: ColumnBuilder[] = [];
/** The columns of the files: those of the table, and then the three below. */
const columns: Column[] = [];
let sliceColumn!: Column;
let rowColumn!: Column;
let outcomeColumn!: Column;
let files!: PartitionFiles;

const question = new Question();
let partitions = new StaticArray<i32>(0);
let batchRows = 0;
let writtenRows = 0;
/** The text that the host has passed last. */
let given = new Bytes();

export function roomForText(length: i32): usize {
  given = new Bytes();
  given.reserve(length);
  given.length = length;
  return given.start;
}

export function addColumn(type: Type, isStored: bool): Column {
  const column = new Column(given, type);
  if (isStored) columns.push(column);
  return column;
}

export function addText(column: Column): void {
  column.addText(given.start, given.length);
}

export function addBuilder(column: Column, spelling: i32): i32 {
  return builders.push(new ColumnBuilder(column, builders.length, spelling)) - 1;
}

export function addMissingWord(builder: i32, firstByte: i32, length: i32): void {
  builders[builder].addMissingWord(firstByte, length);
}

export function startFiles(count: i32, slice: i32): void {
  files = new PartitionFiles(count);
  sliceColumn = columns[columns.length - 3];
  rowColumn = columns[columns.length - 2];
  outcomeColumn = columns[columns.length - 1];
  sliceColumn.addValue(slice);
}

export function setField(field: i32, builder: i32): void {
  fields.length = field;
  fields.push(builders[builder]);
}

export function blockAddress(): usize {
  return block;
}

export function mostBlockBytes(): i32 {
  return MOST_BYTES;
}

export function takeRows(start: i32, limit: i32, delimiter: u8, hasReturn: bool): i32 {
  const width = fields.length;
  let usual = findCells(block + start, block + limit, width, delimiter, hasReturn);
  for (let field = 0; field < width; field++) {
    usual = fields[field].addCells(field, width, field === 0 && hasReturn ? 2 : 1, usual, batchRows);
  }
  // A line without a value may be a blank one, which is no row.
  let rows = 0;
  while (rows < usual && hasValue(batchRows + rows)) rows++;
  batchRows += rows;
  return rows;
}

function hasValue(row: i32): bool {
  for (let field = 0; field < fields.length; field++) if (fields[field].column.codes[row] !== NO_VALUE) return true;
  return false;
}

export function endOfRows(rows: i32): i32 {
  return ends[rows * fields.length] - i32(block);
}

export function endBatch(): void {
  partitions = filled(partitions, UNANSWERED);
  outcomeColumn.codes = filled(outcomeColumn.codes, UNANSWERED);
}

export function startQuestion(isOfPartitions: bool, comparesRows: bool): i32 {
  return question.start(isOfPartitions ? partitions : outcomeColumn.codes, batchRows, comparesRows);
}

export function addToQuestion(builder: i32, isRead: bool): void {
  if (isRead) question.read(builders[builder].column);
  else question.test(builders[builder].column);
}

export function writeQuestion(): void {
  question.write();
}

export function repliesAddress(): usize {
  return changetype<usize>(question.replies.items);
}

export function takeReplies(): void {
  question.takeReplies();
}

export function writeBatch(): void {
  sliceColumn.codes = filled(sliceColumn.codes, 1);
  rowColumn.codes = grownTo(rowColumn.codes, batchRows);
  rowColumn.forgetValues();
  for (let row = 0; row < batchRows; row++) rowColumn.codes[row] = rowColumn.addValue(++writtenRows);
  files.add(columns, batchRows, partitions, outcomeColumn.codes);
  for (let builder = 0; builder < builders.length; builder++) builders[builder].startBatch();
  batchRows = 0;
}

export function finishFiles(): void {
  files.finish(columns);
}

/** With `value` for each row of the batch. */
function filled(items: StaticArray<i32>, value: i32): StaticArray<i32> {
  return grownTo(items, batchRows).fill(value, 0, batchRows);
}

import { Bytes } from '../bytes';
import { Column } from '../column';
import { append } from '../host';
import { Numbers } from '../numbers';
import {
  CONVERTED_TYPES,
  ColumnChunk,
  ColumnMetaData,
  Encoding,
  FileMetaData,
  NOT_CONVERTED,
  OPTIONAL,
  PHYSICAL_TYPES,
  RowGroup,
  SchemaElement,
  UNCOMPRESSED,
} from './format';
import { writeChunk } from './pages';
import { Kind, Thrift } from './thrift';

/** `PAR1`. */
const MAGIC: u32 = 0x31524150;
const ROOT_NAME = new Bytes();
ROOT_NAME.addAll(changetype<usize>(String.UTF8.encode('schema')), 6);

/** Writes columns that are in memory as Parquet, for DuckDB to read. docs/input-files.md says why no library does. */
export class ParquetFile {
  /** What the host has yet to be given. */
  private readonly pending: Thrift = new Thrift();
  private written: i64 = 0;
  /** What the footer will say of the row groups. */
  private readonly rowGroups: Thrift = new Thrift();
  private groupCount: i32 = 0;
  private groupStart: i64 = 0;
  private rows: i64 = 0;

  constructor(private readonly id: i32) {}

  private get size(): i64 {
    return this.written + this.pending.bytes.length;
  }

  openRowGroup(columns: i32): void {
    if (this.groupCount++ === 0) this.pending.bytes.add<u32>(MAGIC);
    this.groupStart = this.size;
    this.rowGroups.open().list(RowGroup.Columns, Kind.Struct, columns);
  }

  addChunk(column: Column, rows: Numbers, repeats: bool): void {
    const start = this.size;
    const dictionaryBytes = writeChunk(this.pending, column, rows, repeats);
    const metaData = this.rowGroups.open().long(ColumnChunk.FileOffset, start).struct(ColumnChunk.MetaData);
    metaData.int(ColumnMetaData.Type, PHYSICAL_TYPES[column.type]);
    metaData.list(ColumnMetaData.Encodings, Kind.Int, dictionaryBytes > 0 ? 3 : 2);
    metaData.numberItem(Encoding.Plain).numberItem(Encoding.Rle);
    if (dictionaryBytes > 0) metaData.numberItem(Encoding.RleDictionary);
    metaData.list(ColumnMetaData.Path, Kind.Text, 1).textItem(column.name);
    metaData
      .int(ColumnMetaData.Codec, UNCOMPRESSED)
      .long(ColumnMetaData.Values, rows.count)
      .long(ColumnMetaData.UncompressedSize, this.size - start)
      .long(ColumnMetaData.CompressedSize, this.size - start)
      .long(ColumnMetaData.DataPageOffset, start + dictionaryBytes);
    if (dictionaryBytes > 0) metaData.long(ColumnMetaData.DictionaryPageOffset, start);
    metaData.close().close();
  }

  closeRowGroup(rows: i32): void {
    this.rowGroups.long(RowGroup.TotalByteSize, this.size - this.groupStart);
    this.rowGroups.long(RowGroup.Rows, rows).close();
    this.rows += rows;
  }

  /** Hands the host what has been added. */
  flush(): void {
    const bytes = this.pending.bytes;
    if (bytes.length > 0) append(this.id, bytes.start, bytes.end);
    this.written += bytes.length;
    bytes.length = 0;
  }

  /** Ends the file, if it has any rows. A row group that is opened after this starts a new one. */
  finish(columns: Column[]): void {
    if (this.groupCount === 0) return;
    const footer = this.pending;
    const start = footer.bytes.length;
    footer.open().int(FileMetaData.Version, 1);
    addSchema(footer, columns);
    footer.long(FileMetaData.Rows, this.rows).list(FileMetaData.RowGroups, Kind.Struct, this.groupCount);
    footer.bytes.addAll(this.rowGroups.bytes.start, this.rowGroups.bytes.length);
    footer.close();
    footer.bytes.add<i32>(footer.bytes.length - start);
    footer.bytes.add<u32>(MAGIC);
    this.flush();
    this.rowGroups.bytes.length = 0;
    this.groupCount = 0;
    this.written = 0;
    this.rows = 0;
  }
}

function addSchema(footer: Thrift, columns: Column[]): void {
  footer.list(FileMetaData.Schema, Kind.Struct, 1 + columns.length);
  footer.open().text(SchemaElement.Name, ROOT_NAME).int(SchemaElement.Children, columns.length).close();
  for (let at = 0; at < columns.length; at++) {
    const column = columns[at];
    footer.open().int(SchemaElement.Type, PHYSICAL_TYPES[column.type]);
    footer.int(SchemaElement.Repetition, OPTIONAL).text(SchemaElement.Name, column.name);
    const converted = CONVERTED_TYPES[column.type];
    if (converted !== NOT_CONVERTED) footer.int(SchemaElement.ConvertedType, converted);
    footer.close();
  }
}

// The numbers of parquet.thrift: the ids of the fields that are written here, and their values.

export enum FileMetaData {
  Version = 1,
  Schema = 2,
  Rows = 3,
  RowGroups = 4,
}

export enum SchemaElement {
  Type = 1,
  Repetition = 3,
  Name = 4,
  Children = 5,
  ConvertedType = 6,
}

export enum RowGroup {
  Columns = 1,
  TotalByteSize = 2,
  Rows = 3,
}

export enum ColumnChunk {
  FileOffset = 2,
  MetaData = 3,
}

export enum ColumnMetaData {
  Type = 1,
  Encodings = 2,
  Path = 3,
  Codec = 4,
  Values = 5,
  UncompressedSize = 6,
  CompressedSize = 7,
  DataPageOffset = 9,
  DictionaryPageOffset = 11,
}

export enum PageHeader {
  Type = 1,
  UncompressedSize = 2,
  CompressedSize = 3,
  Data = 5,
  Dictionary = 7,
}

/** The header of a dictionary page has the first two. */
export enum DataPageHeader {
  Values = 1,
  Encoding = 2,
  DefinitionEncoding = 3,
  RepetitionEncoding = 4,
}

export enum PageType {
  Data = 0,
  Dictionary = 2,
}

export enum Encoding {
  Plain = 0,
  Rle = 3,
  RleDictionary = 8,
}

export const OPTIONAL = 1;
export const UNCOMPRESSED = 0;
export const NOT_CONVERTED = -1;
/** By a column's `Type`. */
export const PHYSICAL_TYPES: StaticArray<i32> = [0, 1, 2, 2, 5, 6];
export const CONVERTED_TYPES: StaticArray<i32> = [NOT_CONVERTED, NOT_CONVERTED, NOT_CONVERTED, 10, NOT_CONVERTED, 0];

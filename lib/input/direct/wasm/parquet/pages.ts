import { Bytes } from '../bytes';
import { Column, NO_VALUE, Type } from '../column';
import { Numbers } from '../numbers';
import { addLevels, addPlaces, addPlain } from './encodings';
import { DataPageHeader, Encoding, PageHeader, PageType } from './format';
import { Thrift } from './thrift';

// All are reused from one chunk to the next.
const body = new Bytes();
const present = new Numbers();
const dictionary = new Numbers();
/** By code, its place in `dictionary`, from 1. All 0 between uses. */
let places = new StaticArray<i32>(0);

/**
 * Writes a column's `rows` as one uncompressed page, after a dictionary of their values where those repeat. DuckDB then
 * hashes, compares and groups each value once. Returns the bytes of the dictionary's page.
 */
export function writeChunk(pages: Thrift, column: Column, rows: Numbers, repeats: bool): i32 {
  const start = pages.bytes.length;
  findPresent(column, rows);
  const hasDictionary = repeats && column.type !== Type.Boolean && present.count > 0;
  if (hasDictionary) {
    replaceByPlaces(column);
    addPlain(body, column, dictionary);
    openPage(pages, PageType.Dictionary).struct(PageHeader.Dictionary);
    closePage(pages.int(DataPageHeader.Values, dictionary.count).int(DataPageHeader.Encoding, Encoding.Plain));
  }
  const dictionaryBytes = pages.bytes.length - start;

  addLevels(body, column, rows, present.count);
  if (hasDictionary) addPlaces(body, present, dictionary.count);
  else addPlain(body, column, present);
  openPage(pages, PageType.Data)
    .struct(PageHeader.Data)
    .int(DataPageHeader.Values, rows.count)
    .int(DataPageHeader.Encoding, hasDictionary ? Encoding.RleDictionary : Encoding.Plain)
    .int(DataPageHeader.DefinitionEncoding, Encoding.Rle)
    .int(DataPageHeader.RepetitionEncoding, Encoding.Rle);
  closePage(pages);
  return dictionaryBytes;
}

function openPage(pages: Thrift, type: PageType): Thrift {
  return pages
    .open()
    .int(PageHeader.Type, type)
    .int(PageHeader.UncompressedSize, body.length)
    .int(PageHeader.CompressedSize, body.length);
}

function closePage(pages: Thrift): void {
  pages.close().close().bytes.addAll(body.start, body.length);
  body.length = 0;
}

/** Lists the codes of the rows that have a value. */
function findPresent(column: Column, rows: Numbers): void {
  const codes = column.codes;
  const members = rows.items;
  const found = present.refill(rows.count);
  let count = 0;
  for (let at = 0, end = rows.count; at < end; at++) {
    const code = codes[members[at]];
    found[count] = code;
    count += i32(code !== NO_VALUE);
  }
  present.count = count;
}

/** Lists the distinct codes of `present` in `dictionary`, and replaces each by its place there. */
function replaceByPlaces(column: Column): void {
  if (places.length <= column.count) places = new StaticArray<i32>(2 * column.count);
  const placeOf = places;
  const codes = present.items;
  const listed = dictionary.refill(column.count);
  let size = 0;
  for (let at = 0, end = present.count; at < end; at++) {
    const code = codes[at];
    if (placeOf[code] === 0) {
      listed[size++] = code;
      placeOf[code] = size;
    }
    codes[at] = placeOf[code] - 1;
  }
  for (let at = 0; at < size; at++) placeOf[listed[at]] = 0;
  dictionary.count = size;
}

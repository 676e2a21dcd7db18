import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { read, times } from '../ingest/read-input.js';
import { workbookOf } from './write-workbook.js';

const bytes = (text: string) => Buffer.from(text, 'latin1');
const long = gzipSync(`a,b\n${times(40_000, (i) => `${i},${i * 7}\n`).join('')}`);

it.each([
  ['an empty file', '', /data\.csv is empty/],
  ['blank lines alone', '\uFEFF\n \n', /data\.csv is empty/],
  ['a header alone', 'id,amount\n', /has a header \(id and amount\) but no rows/],
  ['a header that may be data', '1,2\n2,3\n', /seems to have no header.*input\.headerLine/],
  ['a gzip file cut at its start', long.subarray(0, 12), /cut off/],
  ['a gzip file cut at its end', long.subarray(0, -100), /cut off/],
  ['an old workbook', bytes('\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1\0\0'), /old Excel workbook/],
  ['a cut-off workbook', workbookOf({ sheet: '' }).subarray(0, 300), /cut off or damaged/],
  ['a workbook with broken XML', workbookOf({ sheet: '<row><c' }).fill('<', 900, 903), /cut off or damaged/],
  ['cut-off Parquet', bytes('PAR1\x15\x04\x15abcdefgh'), /not a whole Parquet file/],
  ['a picture', bytes(`\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\0\x01\0\0\0\x01\0\x08\x06\0\0\0`), /not a table/],
  ['a PDF', '%PDF-1.7\n', /PDF document, not a table/],
  ['a web page', '<!DOCTYPE html>\n<html>a,b</html>', /HTML or XML page/],
  ['a letter', 'Please find the numbers for the last quarter attached.\nThank you\n', /not a table/],
  [
    'a letter with commas',
    'Dear Ann,\n\nPlease find the numbers for the last quarter, as promised, attached.\nThey look good to me.\n\nBest wishes\nBob\n',
    /not a table/,
  ],
  ['another code page', bytes('a,b\n1,\xCC\xEE\xF1\xEA\xE2\xE0\n'), /Set input\.encoding/],
  ['too many columns', `${times(2001, (i) => `c${i}`).join(',')}\n`, /2,001 columns.*limit is 2,000/],
  ['an endless first line', 'x'.repeat(9 * 2 ** 20), /line longer than the limit of 4 MB/],
  ['an endless later line', `a,b\n${'1,2\n'.repeat(20)}${'x'.repeat(5 * 2 ** 20)}`, /line longer than the limit/],
])('%s is refused by name', async (_, content, message) => {
  await expect(read(content)).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
});

it('a workbook that would unpack to gigabytes is refused before anything is unpacked', async () => {
  await expect(read(workbookOf({ sheet: '' }, { claimedSize: 4e9 }))).rejects.toThrow(
    /unpacks to 3\.7 GB, and the limit/,
  );
});

it('a first line with a date above dates is data', async () => {
  const { names, rows } = await read('980\tNA\t2024-01-01\n1000\t18.5\t2024-01-02\n');
  expect([names, rows.length]).toEqual([['column_1', 'column_2', 'column_3'], 2]);
});

it('a first line is data though its total stands above mostly blank cells', async () => {
  const lines = ['1;08 Jan 2024;44,50;90,00', '1;08 Jan 2024;45,50;', '2;09 Jan 2024;3,50;8,00', '2;09 Jan 2024;4,50;'];
  const { names, rows } = await read(`${lines.join('\n')}\n`);
  expect([names[0], rows.length]).toEqual(['column_1', 4]);
});

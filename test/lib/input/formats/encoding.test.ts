import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { encodingNamed } from '../../../../lib/core/recipe/encodings.js';
import { read } from '../ingest/read-input.js';

const fileOf = (hex: string) => Buffer.concat([Buffer.from('id,name\n1,'), Buffer.from(`${hex}0a`, 'hex')]);

// The bytes are those that Python's codecs write.
it.each([
  ['cp949', '8c63b9e6b0a2c7cf', '똠방각하'],
  ['CP932', '8740eee0955c', '①髙表'],
  ['cp936', 'bfcdbba7', '客户'],
  ['cp950', 'abc8a4e1', '客戶'],
  ['ANSI', '80e9', '€é'],
  ['cp850', '8281', 'éü'],
  ['mac_roman', '8e', 'é'],
  ['utf-8-sig', 'c3a9', 'é'],
])('%s is decoded', async (encoding, hex, text) => {
  expect((await read(fileOf(hex), { recipe: { input: { encoding } } })).rows).toEqual([[1, text]]);
});

it('names are known however they are spelt', () => {
  const labels = ['utf8', 'UTF_16', 'latin-1', 'sjis', 'Windows 1250', 'iso8859_2', 'koi8_r', 'klingon'];
  expect(labels.map(encodingNamed)).toEqual([
    'utf-8',
    'utf-16le',
    'windows-1252',
    'shift_jis',
    'windows-1250',
    'iso-8859-2',
    'koi8-r',
    undefined,
  ]);
});

it('a byte order mark outweighs the setting', async () => {
  const content = Buffer.from('\uFEFFid,name\n1,é\n', 'utf16le').swap16();
  expect((await read(content, { recipe: { input: { encoding: 'utf-16' } } })).rows).toEqual([[1, 'é']]);
});

it('"ansi" does not turn Korean into gibberish', async () => {
  await expect(read(fileOf('b0edb0b4b8c5c3e2'), { recipe: { input: { encoding: 'ansi' } } })).rejects.toThrow(/cp949/);
});

it.each([
  ['cp949', '고객명,주문일,결제금액', '김민준'],
  ['cp932', '顧客名,注文日,合計金額', 'さとう商店'],
  ['gb18030', '客户名称,订单日期,销售金额', '王小明'],
  ['cp950', '客戶名稱,訂單日期,銷售金額', '王小明'],
  ['cp1251', 'Покупатель,Дата заказа,Сумма', 'Иванов'],
  ['cp874', 'ชื่อลูกค้า,วันที่สั่งซื้อ,ยอดรวม', 'สมชาย'],
  ['cp1253', 'Πελάτης,Ημερομηνία,Ποσό', 'Παπαδόπουλος'],
])('%s is proposed for a file that is in it', async (encoding, header, name) => {
  const error = await read(iconv.encode(`${header}\n${name},2024-01-05,12\n`, encoding)).catch((thrown) => thrown);
  expect(error.question.options[0].flags).toEqual(['--set', `input.encoding=${encoding}`]);
  expect(error.message).toContain(header.split(',')[0]);
});

import { describe, expect, it } from 'vitest';
import { read, times } from '../ingest/read-input.js';
import { inline, number, row, STYLES, workbookOf } from './write-workbook.js';

describe('a grouped report', () => {
  it('gives plain rows, with the heading in a column that is named after the title', async () => {
    const { names, rows, dataset } = await read(`Sales by Customer Detail

,Date,Num,Amount
Ann,,,
,2024-01-12,1,30.5
   Kitchen job,,,
,2024-01-13,2,10
   Total for Kitchen job,,,10
Total for Ann,,,40.5
Total Wine,,,
,2024-01-14,3,5
Total for Total Wine,,,5
TOTAL,,,45.5

"Accrual basis, Monday",,,
`);
    expect(names).toEqual(['Customer', 'Date', 'Num', 'Amount']);
    expect(rows.map(([customer, , , amount]) => `${customer} ${amount}`)).toEqual([
      'Ann 30.5',
      'Ann 10',
      'Total Wine 5',
    ]);
    expect(dataset.rows).toMatchObject({ read: 3, rejected: 0 });
  });

  it('is read from a workbook too', async () => {
    const group = (name: string, amount: number) =>
      row(inline(name)) +
      row('<c/>', number(45305, STYLES.date), number(7), number(amount)) +
      row(inline(`Total for ${name}`), '<c/>', '<c/>', `<c><f>SUM(D1)</f></c>`);
    const header = row('<c/>', inline('Date'), inline('Num'), inline('Amount'));
    const sheet = row(inline('Sales by Product/Service Detail')) + header + group('Tea', 2.5) + group('Jam', 4);
    const { names, rows, rejected } = await read(workbookOf({ sheet }));
    expect([names[0], rejected, ...rows.map((cells) => `${cells[0]} ${cells[3]}`)]).toEqual([
      'Product',
      [],
      'Tea 2.5',
      'Jam 4',
    ]);
  });

  it('gains a column when its headings stand in that of the dates', async () => {
    const { names, rows } = await read(
      'Date,Num,Amount\nAnn\n2024-01-12,1,3\nTotal Ann,,3\nBob\n2024-01-13,2,4\n2024-01-14,3,4\nTotal Bob,,8\n',
    );
    expect([names.at(-1), ...rows.map((row) => row.at(-1))]).toEqual(['Group', 'Ann', 'Bob', 'Bob']);
  });

  it("may have a spreadsheet's subtotals and no headings", async () => {
    const groups = ['Ann', 'Bob', 'Total Wine'].map((name) => `${name},tea,2\n${name},jam,3\n${name} Total,,5\n`);
    const { rows } = await read(`who,what,amount\n${groups.join('')}Grand Total,,15\n`);
    expect(rows.map(([, , amount]) => amount)).toEqual([2, 3, 2, 3, 2, 3]);
  });
});

it('a customer called Suma or Total is no subtotal', async () => {
  const { rows } = await read('who,items,amount\nAnn,1,2\nSuma,1,3\nTotal,2,4\nSuma,1,9\nTotal,1,1\nBob,1,2\n');
  expect(rows).toHaveLength(6);
});

describe('the last rows of a table', () => {
  const sales = `receipt,day,amount\n${times(30, (i) => `R${i},2024-01-${10 + (i % 9)},10.5\n`).join('')}`;
  it.each([
    ['Итого,,315', 0],
    [',,315', 0],
    ['Samtals,,315', 0],
    ['Total sales,,315', 0],
    ['Subtotal,,315\nTax,,63\nTotal,,378', 0],
    ['R30,,12', 1],
    ['R30,,900', 1],
    [',2024-01-19,900', 1],
  ])('%s is %i more sales', async (last, more) => {
    expect((await read(`${sales}${last}\n`)).rows).toHaveLength(30 + more);
  });
});

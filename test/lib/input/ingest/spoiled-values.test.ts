import { describe, expect, it } from 'vitest';
import { read, readColumn, times } from './read-input.js';

const OPTIONAL = { optional: true };
const whole = times(20, (i) => String(100 + i));
const dates = times(20, (i) => `2024-01-${10 + i}`);

describe('an optional column', () => {
  it.each([
    [[...whole, 'ERROR', 'UNKNOWN', '#REF!', 'N/A'], 'integer', 3],
    [[...times(20, (i) => `${i}.25`), 'ask Ann', 'free'], 'number', 2],
    [[...dates, 'TBD', 'TBD', '2024-02-30'], 'timestamp', 3],
    [['--', '--', '--', '1.5'], 'number', undefined],
    [[...whole, 'XL', 'XS'], 'text', undefined],
    [['1', '2', 'ERROR', 'ERROR', 'ERROR'], 'text', undefined],
  ])('keeps every row, and counts its spoiled values (%#)', async (values, type, spoiled) => {
    const { dataset, rows, warnings } = await readColumn(values, OPTIONAL);
    const [, column] = dataset.input.columns;
    expect([column.type, column.detected.spoiled, rows.length]).toEqual([type, spoiled, values.length]);
    expect(warnings.includes('unreadable-values')).toBe(spoiled !== undefined);
  });

  it('is read in the likelier way, and records the doubt', async () => {
    const { values, dataset, warnings } = await readColumn(['1,234', '12'], OPTIONAL);
    expect([values, warnings]).toEqual([[1234, 12], ['assumed-spelling']]);
    expect(dataset.input.columns[1].detected).toEqual({ decimal: '.', doubt: 'decimal', doubtExample: '1,234' });
  });

  it('loses an id that a spreadsheet has rounded, but not its row', async () => {
    const { values } = await readColumn(['A1', '7,120350E+03'], { columns: { x: { type: 'id', optional: true } } });
    expect(values).toEqual(['A1', null]);
  });

  it('does not take a spelling that the sample lacked for a spoiled value', async () => {
    const { values, warnings } = await readColumn([...times(11_000, () => '2.5'), '1,234.50'], OPTIONAL);
    expect([values.at(-1), warnings]).toEqual([1234.5, []]);
  });

  it('keeps a row with a byte that is not UTF-8', async () => {
    const content = Buffer.concat([
      Buffer.from(`who,amount\n${'Zoë,5\n'.repeat(20)}`),
      Buffer.from('José,7\n', 'latin1'),
    ]);
    const { rows, warnings } = await read(content, { recipe: { input: OPTIONAL } });
    expect([rows[0], rows[20], warnings]).toEqual([['Zoë', 5], ['José', 7], ['assumed-encoding']]);
  });

  it('takes a name with a no-break space for the same customer', async () => {
    const recipe = { input: { ...OPTIONAL, totalsLine: false, columns: { who: 'id' } } };
    const { rows } = await read('who,amount\nAnn Lee,1\nAnn\u00A0Lee,2\n', { recipe });
    expect(rows.map(([who]) => who)).toEqual(['Ann Lee', 'Ann Lee']);
  });

  it('does not keep a subtotal as a row', async () => {
    const lines = [...dates.slice(0, 10), 'January total', ...dates.slice(10)].map((date) => `a,${date},5\n`);
    const { rows, rejected } = await read(`who,day,amount\n${lines.join('')}`, { recipe: { input: OPTIONAL } });
    expect([rows.length, rejected.length]).toEqual([20, 1]);
  });
});

describe('a column that is not optional', () => {
  it('asks which way its dates are written', async () => {
    const input = { ...OPTIONAL, columns: { x: { optional: false } } };
    const error = await readColumn(['03.04.2024', '05.06.2024'], input).catch((thrown) => thrown);
    expect(error.question.options.map(({ flags }: { flags: string[] }) => flags)).toEqual([
      ['--set', 'input.dateOrder=dmy'],
      ['--set', 'input.dateOrder=mdy'],
    ]);
  });

  it('reads $90,000 as ninety thousand', async () => {
    expect((await readColumn(['$90,000 ', '$150,000'])).values).toEqual([90_000, 150_000]);
  });
});

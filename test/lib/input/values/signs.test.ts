import { describe, expect, it } from 'vitest';
import { read, readColumn, times } from '../ingest/read-input.js';

async function column(values: string[], input: object = {}) {
  const result = await readColumn(values, input);
  return { ...result, detected: result.dataset.input.columns[1].detected };
}

describe('percentages', () => {
  it('are numbers', async () => {
    expect(await column(['12%', '12.5 %', '-3%', '0', '５％'])).toMatchObject({
      values: [12, 12.5, -3, 0, 5],
      detected: { unit: '%' },
    });
  });

  it('are not mixed with fractions or amounts', async () => {
    expect((await column(['12%', '0.15', '10%', '$5'])).type).toBe('text');
    expect((await column([...times(9, (i) => `${i}%`), '0.15'])).rejected).toMatchObject([
      { reason: '"0.15" is not a percentage' },
    ]);
  });

  it('stay text for SQL or saved models that take them as text', async () => {
    const drop = { full: "x = '100%'" };
    expect((await read('id,x\na,12%\nb,100%\n', { recipe: { drop } })).rows).toEqual([['a', '12%']]);
    const features = "SELECT id, max(replace(x, '%', '')::DOUBLE) AS x FROM events GROUP BY id";
    expect((await read('id,x\na,12%\n', { recipe: { entity: 'id', features } })).rows).toEqual([['a', '12%']]);
    const scoring = { from: 'saved', columns: [{ name: 'x', type: 'text' as const }], features: [] };
    expect((await read('id,x\na,12%\n', { plan: { scoring } })).rows).toEqual([['a', '12%']]);
  });
});

describe('currencies', () => {
  it.each([
    [['120.000 ₫', '1.250.000đ', '-5.000 VND'], [120000, 1250000, -5000], 'VND đ ₫'],
    [['¥1,800', '1.200円', '￥１，８００', '¥12.50'], [1800, 1200, 1800, 12.5], '¥ 円'],
    [['₩12,000', '(KRW 3,000)', '9,000원'], [12000, -3000, 9000], 'KRW ₩ 원'],
    [['Rp 120.000', 'Rp. 500', 'Rp1.000,50'], [120000, 500, 1000.5], 'Rp'],
    [['$1.125', 'R$2', 'A$3', '$4 CAD', '($5)', '6'], [1.125, 2, 3, 4, -5, 6], '$ A$ CAD R$'],
    [['１２', '－３．５'], [12, -3.5], undefined],
  ])('%j', async (written, values, currency) => {
    const result = await column(written);
    expect([result.values, result.detected.currency]).toEqual([values, currency]);
  });

  it('are all found, also beyond the sample', async () => {
    const { detected, rejected } = await column([...times(10_500, () => '$1.50'), 'R$2.50']);
    expect([detected.currency, rejected]).toEqual(['$ R$', []]);
  });

  it('are converted by their rates, and never without one', async () => {
    const input = { columns: { x: { rates: { $: 1, '￥': 0.5 } } } };
    expect((await column(['$45', '¥1,801', '7', '-¥2'], input)).values).toEqual([45, 900.5, 7, -1]);
    await expect(column(['$45', 'C$3'], input)).rejects.toThrow('Add "C$" to input.columns.x.rates');
  });

  it('without cents are pointed out to models that took their mark for a decimal one', async () => {
    const columns = [{ name: 'x', type: 'integer' as const, decimal: '.' as const }];
    const { warnings } = await read('id,x\na,120.000 ₫\n', { plan: { scoring: { from: 's', columns, features: [] } } });
    expect(warnings).toEqual(['spelling-from-training']);
  });
});

it.each([
  [
    ['S/.45.50', 'S/. 3', 'S/ 1,200.00'],
    [45.5, 3, 1200],
  ],
  [
    ['Rs.50', 'Rs. 1,20,000.50', '-Rs.5'],
    [50, 120_000.5, -5],
  ],
  [
    ['45,50 kr.', 'kr. 1.200,-', '3,-'],
    [45.5, 1200, 3],
  ],
  [
    ['1 200,50 р.', '3 р.'],
    [1200.5, 3],
  ],
  [
    ['$   1,618.50', '$-', '$  (4.50)'],
    [1618.5, 0, -4.5],
  ],
  [
    ['RM12.50', 'RM 3'],
    [12.5, 3],
  ],
  [
    ['RM101', 'RM102'],
    ['RM101', 'RM102'],
  ],
])('%j is read as %j', async (written, values) => {
  expect((await readColumn(written)).values).toEqual(values);
});

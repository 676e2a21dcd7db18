import { describe, expect, it } from 'vitest';
import { runRecipe, temporaryFile } from '../../../support/pipeline.js';
import { runShop } from './shop.js';

const ORDERS = [
  'Order No,customer,day,Line Amount,currency',
  '1,a,2024-01-05,10,usd',
  '1,a,2024-01-05,20,',
  '2,a,2024-02-05,5,USD',
  '3,b,2024-02-06,40,USD',
  '4,b,2024-02-07,-15,USD',
  '5,c,2024-02-08,-2,USD',
];
const sales = { order: 'order_no', amount: 'line_amount' };

describe('sales', () => {
  it('offers purchases to features and to both steps of a query', async () => {
    const queries = {
      whole: { sql: 'SELECT sum(net) AS net FROM purchases' },
      split: { perPartition: 'SELECT count(*) AS n FROM purchases', sql: 'SELECT sum(n) AS n FROM partials' },
    };
    const { result, customers } = await runShop(ORDERS, { sales, queries }, { partitions: 3 });
    expect(result.sales).toMatchObject({ orders: 3, gross: 75, refunds: 17, net: 58, repeatRate: 0.5 });
    expect(result.sales?.refundsWithoutOrder).toBe(2);
    expect(result.queries).toEqual({ whole: [{ net: 60 }], split: [{ n: 3 }] });
    expect(await customers()).toContainEqual({ customer: 'a', frequency: 2, monetary: 35 });
  });

  it('needs no time, and takes one currency in any case', async () => {
    const { result } = await runShop(ORDERS, { time: undefined, sales: { ...sales, currency: 'currency' } });
    expect(result.sales).toMatchObject({ orders: 3, net: 58, currency: 'USD' });
  });

  it('adds currencies only at a rate, in whichever partitions they lie', async () => {
    const mixed = [...ORDERS, '6,d,2024-02-09,100,mxn', '6,d,2024-02-09,100,'];
    const run = (rates?: object) =>
      runShop(mixed, { sales: { ...sales, currency: 'currency', rates } }, { partitions: 7 });
    await expect(run()).rejects.toThrow(/MXN and USD.*sales\.rates/);
    await expect(run({ USD: 1 })).rejects.toThrow('no rate for MXN.');
    expect((await run({ usd: 1, MXN: 0.058 })).result.sales).toMatchObject({ net: 69.6, currency: 'USD' });
  });

  it('shows revenue without a customer apart, and counts each dropped total once', async () => {
    const lines = [
      'id,customer,day,item,total,currency,status',
      '1,a,2024-01-05,hat,10,USD,paid',
      '1,a,2024-01-05,postage,10,,paid',
      ...[...'abcdefgh'].map((item) => `2,,2024-01-06,${item},100,${item === 'a' ? 'USD' : ''},paid`),
      '3,0,2024-01-07,hat,20,USD,paid',
      '4,,2024-01-08,hat,7,USD,failed',
      '5,b,2024-01-09,hat,900,JPY,failed',
      '6,b,2024-01-09,hat,oops,USD,failed',
    ];
    const recipe = {
      input: { columns: { total: 'text' } },
      drop: { failed: "status = 'failed'", postage: "item = 'postage'", guest: "customer = '0'" },
      sales: { order: 'id', total: 'total', currency: 'currency' },
    };
    const { result, text } = await runShop(lines, recipe, { partitions: 7 });
    expect(result.sales).toMatchObject({ net: 10, withoutCustomer: { net: 120 }, top: [] });
    expect(result.sales?.dropped).toEqual({ failed: { net: 7, unconverted: ['JPY'] } });
    expect(await text('report.html')).toMatch(/130 USD.*?and 120 without a customer/s);
  });

  it('warns of totals that differ within an order, and of orders without one', async () => {
    const { result } = await runShop([...ORDERS, '6,d,2024-02-09,,'], {
      sales: { order: 'order_no', total: 'line_amount' },
    });
    expect(result.warnings.map(({ code }) => code)).toEqual(
      expect.arrayContaining(['order-totals-differ', 'orders-without-amount']),
    );
  });

  it('warns of a line without a price, but not of a total that stands on the first line only', async () => {
    const lines = [ORDERS[0], '1,a,2024-01-05,10,', '1,a,2024-01-05,,', '2,,2024-01-06,5,', '2,,2024-01-06,,'];
    const warningsWith = async (key: string) => {
      const { result } = await runShop(lines, { sales: { order: 'order_no', [key]: 'line_amount' } });
      return result.warnings.filter(({ code }) => code.endsWith('without-amount'));
    };
    expect(await warningsWith('amount')).toEqual([
      { code: 'lines-without-amount', message: expect.stringContaining('lacks 2 lines') },
    ]);
    expect(await warningsWith('total')).toEqual([]);
  });

  it('needs no entity, and then speaks of no customers', async () => {
    const lines = ['receipt,day,paid', '1,2024-01-05,10', '2,2024-01-06,7', '1,2024-01-05,20', '3,2024-01-07,-4'];
    const queries = { orders: { sql: 'SELECT _row, net FROM purchases' } };
    const recipe = { entity: undefined, features: undefined, sales: { order: 'receipt', amount: 'paid' }, queries };
    const { result, text } = await runShop(lines, recipe, { partitions: 4 });
    expect(result.sales).toMatchObject({ revenue: 33, orders: 2, gross: 37, refunds: 4, net: 33 });
    expect(result.sales).toMatchObject({ buyers: 0, repeatRate: 0, top: [] });
    expect(result.sales.byPeriod.periods).toMatchObject(
      [30, 7, -4].map((revenue) => ({ revenue, new: 0, returning: 0 })),
    );
    expect(result.queries.orders).toEqual([
      { _row: 1, net: 30 },
      { _row: 2, net: 7 },
    ]);
    const said = (await text('report.html')).replace(/<style.*<\/style>/s, '');
    expect(
      said.replaceAll('customers.csv', '').match(/.{0,40}(customer|buyer|repeat ?rate|returning).{0,40}/gi),
    ).toBeNull();
  });

  it('leaves out the sales without a customer that are in a currency with no rate, and says so', async () => {
    const lines = [...ORDERS, '6,,2024-02-09,900,JPY', '7,,2024-02-09,2,USD'];
    const { result } = await runShop(lines, { sales: { ...sales, currency: 'currency' } });
    expect(result.sales).toMatchObject({ revenue: 60, withoutCustomer: { net: 2, unconverted: ['JPY'] } });
    expect(result.sales.reconciliation.map(({ amount }) => amount)).toEqual([960, -900, 60]);
    expect(result.warnings).toContainEqual({ code: 'revenue-unconverted', message: expect.stringContaining('JPY') });
  });

  it.each([
    [{ ...sales, where: 'day' }, /sales\.where must be a condition/],
    [{ ...sales, statuses: { state: ['paid'] } }, /sales\.statuses.*"state"/],
    [{}, /"sales" must have one of "amount".*"total"/],
    [{ order: 'order_no' }, /"sales" must have one of "amount".*"total"/],
    [{ amount: 'price' }, /sales\.amount.*"price"/],
    [{ amount: 'sum(line_amount)' }, /sales\.amount.*aggregate/],
    [{ total: 'day' }, /sales\.total must give a number/],
    [{ amount: '(SELECT max(line_amount) FROM events)' }, /sales\.amount can use only the values of its own row/],
  ])('refuses %j', async (wrong, message) => {
    await expect(runShop(ORDERS, { sales: wrong })).rejects.toThrow(message);
  });

  it('is skipped when data to score lacks a column that only it needs', async () => {
    const features = 'SELECT customer, count(*) AS frequency FROM events GROUP BY ALL';
    const { folder } = await runShop(ORDERS, { sales, features, segments: { k: 2 } });
    const input = temporaryFile('new.csv', 'customer,day\na,2024-03-01\n');
    const { result } = await runRecipe({ scoreWith: folder, input });
    expect(result.sales).toBeUndefined();
    expect(result.warnings).toContainEqual({
      code: 'sales-skipped',
      message: expect.stringContaining('"line_amount"'),
    });
  });

  it('works in a run that only scores, which needs the columns behind purchases', async () => {
    const { folder } = await runShop(ORDERS, { sales, rfm: { recency: 'frequency' } });
    const score = (text: string) => runRecipe({ scoreWith: folder, input: temporaryFile('new.csv', text) });
    expect((await score(ORDERS.slice(0, 4).join('\n'))).result.sales).toMatchObject({ orders: 2, net: 35 });
    await expect(score('Order No,customer,day\n1,a,2024-03-01\n')).rejects.toThrow('lacks "line_amount"');
  });
});

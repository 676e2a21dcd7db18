import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { draftLocally } from '../../../../client/local/draft.js';
import { parseRecipeText } from '../../../../lib/pipeline/recipe/parse.js';
import { runRecipe } from '../../../support/pipeline.js';
import { describeWithPublicData, publicData } from '../../../support/public-data.js';
import { inline, number, row, workbookOf, zipOf } from '../../input/formats/write-workbook.js';
import { folderOf, times } from '../../input/ingest/read-input.js';

const csv = (header: string, rows: number, cells: (at: number) => unknown[]) =>
  `${header}\n${times(rows, (at) => `${cells(at).join(',')}\n`).join('')}`;
const day = (at: number) => new Date(Date.UTC(2024, 0, 1 + 3 * at)).toISOString().slice(0, 10);

// 6 customers have 12 orders of two lines each. The lines come to 360, and the orders' totals to 420.
const ORDERS = csv('order_id,customer_id,order_date', 12, (at) => [at + 1, (at % 6) + 1, day(at)]);
const TOTALS = csv('id,customer_id,created_at,amount', 12, (at) => [at + 1, (at % 6) + 1, day(at), 34 + 2 * (at % 2)]);
const items = (rows = 24) =>
  csv('order_id,sku,quantity,price', rows, (at) => [(at >> 1) + 1, `s${at % 2}`, 1 + (at % 2), 10]);
const CUSTOMERS = csv('id,status,created_at,total_spent', 7, (at) => [
  at + 1,
  at % 2 ? 'cancelled' : 'active',
  day(-at),
  99 + at,
]);
const TICKETS = csv('ticket_id,customer_id,opened_at', 30, (at) => [at + 1, (at % 3) + 1, day(at % 11)]);
const sheetOf = (text: string) =>
  text
    .trim()
    .split('\n')
    .map((line) => row(...line.split(',').map((cell) => (/^\d+$/.test(cell) ? number(cell) : inline(cell)))))
    .join('');

const QUICK = { segments: null, models: null, queries: null };

async function run(input: string, draft = {}) {
  const outcome = await runRecipe({ input, draft, set: QUICK });
  const { entities, sales, tables, understood, warnings } = outcome.result;
  return {
    ...outcome,
    figures: [entities, sales?.orders, sales?.net],
    tables: Object.keys(tables ?? {}),
    said: [...understood, ...warnings.map(({ message }) => message)].join('\n'),
  };
}

describe('a draft for several tables', () => {
  it.each([
    {
      shape: 'items in parts, orders, customers, tickets and files that have nothing to do with them',
      files: {
        'items-2024-01.csv': items(10),
        'items-2024-02.csv': items().split('\n').toSpliced(1, 10).join('\n'),
        'orders.csv': ORDERS,
        'customers.csv': CUSTOMERS,
        'tickets.csv': TICKETS,
        'weather.csv': csv('id,day,rain', 40, (at) => [at + 1, day(at), at % 5]),
        'old.xls': Buffer.from('\xD0\xCF\x11\xE0 and so on', 'latin1'),
      },
      figures: [6, 12, 360],
      tables: ['orders', 'customers', 'tickets'],
      says: /joined with orders.csv by order_id and customers.csv by customer_id.*tickets.csv.*Left out: weather.csv.*Left out: old.xls/s,
    },
    {
      shape: "an order's total, which its items repeat",
      files: { 'orders.csv': TOTALS, 'order_items.csv': items() },
      figures: [6, 12, 420],
      tables: ['orders'],
      says: /amount, once per order/,
    },
    {
      shape: 'orders with totals, of which one has no items',
      files: { 'orders.csv': TOTALS, 'order_items.csv': items(22) },
      figures: [6, 12, 420],
      tables: [],
      says: /Left out: order_items.csv/,
    },
    {
      shape: 'a table of products that has the only price',
      files: {
        'sales.csv': csv('customer,date,product,qty', 12, (at) => [`c${at % 6}`, day(at), (at % 2) + 1, 2]),
        'products.csv': 'id,status,price,cost\n1,draft,5,1\n2,active,7,2\n3,active,9,3\n',
      },
      figures: [6, 12, 144],
      tables: ['products'],
      says: /qty × price/,
    },
    {
      shape: 'a price among the products, whose column in the sales is still empty',
      files: {
        'sales.csv': csv('customer,date,product,qty,price', 12, (at) => [`c${at % 6}`, day(at), (at % 2) + 1, 2, '']),
        'products.csv': 'id,price\n1,5\n2,7\n',
      },
      figures: [6, 12, 144],
      tables: ['products'],
      says: /qty × products_price/,
    },
    {
      shape: 'a new customer id with each order, and payments in several parts',
      files: {
        'shop_orders_dataset.csv': csv('order_id,customer_id,order_status,order_purchase_timestamp', 13, (at) => [
          at + 1,
          `k${at}`,
          at === 0 ? 'canceled' : 'delivered',
          day(at),
        ]),
        'shop_order_items_dataset.csv': items(),
        'shop_order_payments_dataset.csv': csv('order_id,payment_sequential,payment_value', 36, (at) => [
          (at % 12) + 1,
          at,
          11,
        ]),
        'shop_customers_dataset.csv': csv('customer_id,customer_unique_id,customer_state', 13, (at) => [
          `k${at}`,
          `u${at % 4}`,
          'SP',
        ]),
      },
      figures: [4, 11, 330],
      tables: ['orders', 'customers'],
      says: /refers to 1 row of shop_orders.*amounts in shop_order_payments_dataset.csv are neither/s,
    },
    {
      shape: 'refunds with nearly the columns of the orders',
      files: {
        'orders.csv': TOTALS,
        'refunds.csv': csv('id,customer_id,created_at,refund_amount', 20, (at) => [at + 1, 1 + (at % 2), day(at), 3]),
      },
      figures: [6, 12, 420],
      tables: ['refunds'],
      says: /amounts in refunds.csv are neither/,
    },
    {
      shape: 'refunds in a table of their own: several for an order, a failed one, a copy, and one of an earlier order',
      files: {
        'orders.csv': TOTALS,
        'refunds.csv': `id,order_id,customer_id,amount,status\n${[
          '1,1,1,10,succeeded',
          '2,1,1,10,succeeded',
          '3,2,2,36,Failed',
          '4,3,3,1.5,succeeded',
          '4,3,3,1.5,succeeded',
          '5,99,4,7,succeeded',
        ].join('\n')}`,
      },
      figures: [6, 12, 398.5],
      tables: ['refunds'],
      says: /taken off their orders by order_id.*"Failed" were not paid out.*1 value of order_id that the input lacks, such as "99". Those rows come to 7 in amount/s,
    },
    {
      shape: 'refunds in cents, of orders that have several lines',
      files: {
        'orders.csv': ORDERS,
        'order_items.csv': items(),
        'refunds.csv': 'order_id,amount\n1,500\n1,500\n2,3000\n',
      },
      figures: [6, 12, 320],
      tables: ['orders', 'refunds'],
      says: /amount, in cents/,
    },
    {
      shape: 'refunds that also stand as a status, of which the table has one and says how much',
      files: {
        'orders.csv': csv('order_id,customer_id,order_date,total,status', 12, (at) => [
          at + 1,
          (at % 6) + 1,
          day(at),
          30,
          at < 2 ? 'refunded' : 'paid',
        ]),
        'refunds.csv': 'order_id,amount\n1,25\n5,4\n',
      },
      figures: [6, 12, 301],
      tables: ['refunds'],
      says: /taken off their orders/,
    },
    {
      shape: 'refunds that also stand as negative rows',
      files: {
        'orders.csv': `${TOTALS}13,1,${day(12)},-5\n14,2,${day(13)},-6\n`,
        'refunds.csv': 'order_id,amount\n1,5\n2,6\n',
      },
      figures: [6, 12, 409],
      tables: [],
      says: /amounts in refunds.csv are neither/,
    },
    {
      shape: 'parts of one table, of which the later has one more column',
      files: {
        'north.csv': TOTALS,
        'south.csv': csv('id,customer_id,created_at,amount,note', 2, (at) => [at + 20, 7, day(at), 5, 'x']),
      },
      figures: [7, 14, 430],
      tables: [],
      says: /^7 customers/,
    },
  ])('understands $shape', async ({ files, figures, tables, says }) => {
    const found = await run(folderOf(files));
    expect(found).toMatchObject({ figures, tables, said: expect.stringMatching(says) });
  });

  it.each([
    [
      'shop.xlsx',
      (lines: string) => workbookOf({ Orders: sheetOf(ORDERS), Items: sheetOf(lines), Tickets: sheetOf(TICKETS) }),
    ],
    ['shop.zip', (lines: string) => zipOf({ 'x/orders.csv': ORDERS, 'x/items.csv': lines, 'x/tickets.csv': TICKETS })],
  ])('finds the tables in %s, and in the next such file', async (name, make) => {
    const fileWith = (lines: string) => join(folderOf({ [name]: make(lines) }), name);
    const first = await run(fileWith(items()));
    expect(first).toMatchObject({ figures: [6, 12, 360], tables: ['orders', 'tickets'] });
    expect((await first.customers()).map(({ tickets_count }) => tickets_count)).toEqual([10, 10, 10, 0, 0, 0]);
    const next = await runRecipe({ scoreWith: first.folder, input: fileWith(items(20)) });
    expect(next.result.sales.net).toBe(300);
  });

  it('does not join a sheet to an extract of itself', async () => {
    const extract = TOTALS.split('\n').slice(0, 6).join('\n').replace('id', 'order_id');
    const book = workbookOf({ 'Orders copy': sheetOf(extract), Orders: sheetOf(TOTALS.replace('id', 'order_id')) });
    const found = await run(join(folderOf({ 'shop.xlsx': book }), 'shop.xlsx'));
    expect(found).toMatchObject({
      figures: [6, 12, 420],
      tables: [],
      said: expect.stringContaining('Left out: the sheet Orders copy'),
    });
  });

  it('keeps every customer of the table that has the target', async () => {
    const { customers } = await run(folderOf({ 'customers.csv': CUSTOMERS, 'tickets.csv': TICKETS }), {
      target: 'status',
    });
    expect((await customers()).map(({ tickets_count }) => tickets_count)).toEqual([10, 10, 10, 0, 0, 0, 0]);
  });

  it('gives the revenue of tables that have no customer', async () => {
    const { result } = await run(
      folderOf({
        'orders.csv': csv('order_id,date', 12, (at) => [at + 1, day(at)]),
        'order_details.csv': csv('order_id,product_id,quantity', 24, (at) => [(at >> 1) + 1, `p${at % 2}`, 2]),
        'products.csv': csv('product_id,price', 30, (at) => [`p${at}`, 5 + at]),
      }),
    );
    expect(result.sales.revenue).toBe(264);
  });

  it('stops where the table with the money has few of the orders, and says so', async () => {
    const others = csv('order_id,sku,price', 20, (at) => [at === 0 ? 1 : 900 + at, 's1', 10]);
    await expect(run(folderOf({ 'orders.csv': ORDERS, 'order_items.csv': others }))).rejects.toThrow(
      /only 1 of the 20 values of order_id in order_items.csv is among the 12 in orders.csv/,
    );
  });

  it('stops on an order that stands twice with different customers', async () => {
    const input = folderOf({ 'orders.csv': `${ORDERS}3,5,${day(1)}\n`, 'items.csv': items() });
    await expect(run(input)).rejects.toThrow('order_id "3" has 2 rows');
  });
});

describeWithPublicData('a draft for The Complete Journey', () => {
  it('has its figures, and keeps the demographics from the churn model', async () => {
    const { text } = await draftLocally({ input: publicData('complete-journey'), draft: {} });
    const recipe = parseRecipeText(text, 'draft');
    expect(recipe.models.churn.exclude).toContain('demographics_income');
    const { result } = await runRecipe({ recipe, set: { ...QUICK, lifetimeValue: null } });
    expect([result.entities, result.sales.orders, result.sales.net]).toEqual([
      2377,
      47_243,
      expect.closeTo(233_935.24, 2),
    ]);
    expect(result.tables).toEqual({
      products: { rows: 92_331, unmatched: 222 },
      coupon_redemptions: { rows: 2102 },
      demographics: { rows: 801 },
    });
  });
});

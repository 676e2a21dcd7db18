import { describe, expect, it } from 'vitest';
import { valuesOf } from '../../../../client/commands/options.js';
import { runRecipe, temporaryFile } from '../../../support/pipeline.js';
import { runShop } from './shop.js';

const HEADER = 'id,customer,day,Pay Status,total';
const KNOWN = ['1,a,2024-01-05,paid,10', '2,b,2024-01-06, PAID ,20', '3,c,2024-01-07,,5', '4,c,2024-01-08,Onhold,1'];
const RECIPE = {
  drop: { unpaid: `"Pay Status" = 'failed'` },
  sales: {
    order: 'id',
    total: 'total',
    refund: `CASE WHEN "Pay Status" = 'refunded' THEN total END`,
    statuses: { 'Pay Status': ['paid', 'on hold'] },
  },
};

const run = (rows: string[], request = {}) =>
  runShop([HEADER, ...KNOWN, ...rows], RECIPE, { partitions: 3, ...request });

describe('a status that the recipe does not list', () => {
  it('is warned of where the rules or its word settle it', async () => {
    const { result } = await run([
      '5,d,2024-02-01,failed,100',
      '6,,2024-02-01,failed,50',
      '7,e,2024-02-02,refunded,30',
      '7,e,2024-02-02,refunded,30',
      '8,f,2024-02-03,Completed,7',
      '9,f,2024-02-04,chargeback,-2',
    ]);
    expect(result.sales.revenue).toBe(41);
    expect(result.warnings.filter(({ code }) => code === 'new-status').map(({ message }) => message)).toEqual([
      '"Pay Status" has values that the recipe was not written for: "Completed" (1 row worth 7.00 counted as sales), ' +
        '"chargeback" (1 row worth −2.00 counted as refunds), ' +
        `"failed" (2 rows worth 150.00 left out by the recipe's rules) and "refunded" (2 rows worth 30.00 counted as refunded). ` +
        'If that is right, add them to sales.statuses.',
    ]);
  });

  it('otherwise stops the run with a question, which each of its options settles', async () => {
    const rows = ["5,d,2024-02-01,Won't pay,100", "6,,2024-02-01,WON'T PAY ,50"];
    const { name, message } = await run(rows).catch((error) => error);
    expect(name).toBe('InputError');
    expect(message).toContain(`"WON'T PAY" in "Pay Status" (2 rows worth 150.00)`);

    const revenues = [];
    for (const [, key, value] of message.matchAll(/--set '(.*?)=(.*)'$/gm)) {
      const set = await valuesOf([[key, value.replaceAll(`'\\''`, "'")]]);
      revenues.push((await run(rows, { set })).result.sales.revenue);
    }
    expect(revenues).toEqual([36, 186, 36]);
  });

  it('is no refund just for being negative', async () => {
    await expect(run(['5,d,2024-02-01,payout,-500'])).rejects.toThrow('"payout" in "Pay Status" (1 row worth −500.00)');
  });

  it('stops a run that only scores too, which may lack the column', async () => {
    const sales = { total: 'total', statuses: RECIPE.sales.statuses };
    const { folder, result } = await runShop([HEADER, ...KNOWN], { sales, rfm: { recency: 'frequency' } });
    expect(result.warnings.map(({ code }) => code)).not.toContain('new-status');
    const score = (text: string) => runRecipe({ scoreWith: folder, input: temporaryFile('new.csv', text) });
    await expect(score(`${HEADER}\n9,a,2024-03-01,failed,8\n`)).rejects.toThrow('"failed" in "Pay Status"');
    expect((await score('customer,day,total\na,2024-03-01,8\n')).result.sales.revenue).toBe(8);
  });
});

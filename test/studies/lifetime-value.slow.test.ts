import { expect, it } from 'vitest';
import { runRecipe } from '../support/pipeline.js';
import { describeWithPublicData, publicData } from '../support/public-data.js';
import { allFindings } from '../support/sentences.js';

function forecastOf(file, entity, time, sales, keys) {
  const features = `SELECT ${entity}, count(*) AS orders FROM purchases GROUP BY ALL`;
  return runRecipe({ recipe: { name: 'study', entity, time, sales, features, ...keys }, input: publicData(file) });
}

function expectWithin(share, found, wanted) {
  for (const [key, value] of Object.entries(wanted)) expect(Math.abs(found[key] / value - 1), key).toBeLessThan(share);
}

describeWithPublicData('lifetime value', () => {
  // BG/NBD and gamma-gamma as Fader, Hardie and Lee publish them, and the rest by lifetimes 0.11. Their alpha is in weeks.
  it.each([
    ['bg-nbd', { r: 0.243, alpha: 7 * 4.414, a: 0.793, b: 2.426 }, 1653.4, 59_932, 1.226, 0.727],
    ['mbg-nbd', { r: 0.525, alpha: 7 * 6.183, a: 0.891, b: 1.614 }, 1576.7, 57_128, 1.263, 0.706],
  ])('fits %s to CDNOW', async (model, parameters, expectedOrders, expectedValue, expected_orders, alive) => {
    const keys = { asOf: '1997-09-30', lifetimeValue: { horizonDays: 273, model } };
    const { result, customers } = await forecastOf(
      'cdnow-sample.csv',
      'customer_id',
      'date',
      { amount: 'amount' },
      keys,
    );
    expectWithin(0.002, result.lifetimeValue.parameters, { ...parameters, p: 6.25, q: 3.744, gamma: 15.444 });
    expectWithin(0.0001, result.lifetimeValue, { expectedOrders, expectedValue });
    expectWithin(0.001, (await customers())[0], { expected_orders, alive });
  });

  it('beats repeating the period before on Complete Journey', async () => {
    const sales = { order: 'basket_id', amount: 'sales_value' };
    const keys = { lifetimeValue: { horizonDays: 90 } };
    const { result } = await forecastOf(
      'complete-journey/transactions.csv',
      'household_id',
      'transaction_timestamp',
      sales,
      keys,
    );
    expect(result.lifetimeValue.verdict).toBe('useful');
    expectWithin(0.002, result.lifetimeValue.holdout, { error: 21.3, errorOfBefore: 24.5 });
  });

  it.each(['bg-nbd', 'mbg-nbd'])('fits %s to Online Retail, and owns up to missing Christmas', async (model) => {
    const sales = { order: 'InvoiceNo', amount: 'Quantity * UnitPrice' };
    const drop = { cancelled: "starts_with(InvoiceNo, 'C')", anonymous: 'CustomerID IS NULL' };
    const keys = {
      input: { columns: { InvoiceNo: 'text', StockCode: 'text' } },
      drop,
      lifetimeValue: { horizonDays: 90, model },
    };
    const { result } = await forecastOf('online-retail.csv.gz', 'CustomerID', 'InvoiceDate', sales, keys);
    expect(result.lifetimeValue.verdict).toBe('weak');
    expectWithin(0.005, result.lifetimeValue.holdout.total, { predicted: 1.57e6, actual: 2.85e6 });
    expectWithin(0.001, result.lifetimeValue.holdout, { error: 4192, errorOfBefore: 4055 });
    expect(allFindings(result)).toContainEqual({ tone: 'caution', text: expect.stringContaining('45% too low') });
  });
});

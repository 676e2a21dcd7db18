import { expect, it } from 'vitest';
import { labelsOf } from '../../../../lib/pipeline/draft/labels.js';
import { draftQueries } from '../../../../lib/pipeline/draft/queries.js';

const ofOrders = { names: ['frequency', 'monetary'], value: 'monetary' };

it('calls the frequency of orders without a time their number', () => {
  expect(labelsOf(ofOrders)?.frequency).toBe('number of orders');
  expect(labelsOf({ names: ['frequency'] })?.frequency).toBe('amount of activity');
});

it("titles a drafted query by its feature's label", () => {
  const reading = { unit: 'event', kept: { columns: [] }, used: [] };
  expect(draftQueries(reading, ofOrders).get('top_customers')?.title).toBe('Top ten by total spend');
});

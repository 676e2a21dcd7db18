import { expect, test } from 'vitest';
import { segmentCard } from '../../../../lib/analyses/segments/report/cards.js';
import { resultWith, segments } from '../../pipeline/report/results.js';

test('a card does not restate its recency, nor say "average" twice', async () => {
  const all = segments({}, 3, ['recency']);
  const differences = [
    { feature: 'active_days_last_30d', value: '0', own: 0.92, overall: 0.66 },
    { feature: 'average_basket', own: 40, overall: 25 },
    { feature: 'calls', own: 4, overall: 2 },
  ];
  const card = await segmentCard(resultWith({ segments: all }), all, { ...all.groups[0], differences }).text();
  expect(card).not.toContain('92%');
  expect(card).toContain('Average basket</dt>');
  expect(card).toContain('Calls, on average</dt>');
});

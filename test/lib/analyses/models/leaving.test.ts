import { expect, it } from 'vitest';
import { leavingLabels } from '../../../../lib/analyses/models/leaving.js';
import { parseRecipe } from '../../../../lib/pipeline/recipe/parse.js';

const CLASSES = ['true', 'false', 'Attrited Customer', 'Not churned', 'closed'];

it.each([
  [{ outcome: { target: 'Churn' } }, ['true', 'Attrited Customer']],
  [{ outcome: { target: 'hasLeft', positive: false } }, ['true', 'Attrited Customer']],
  [{ churn: { target: 'is_active' } }, ['false', 'Attrited Customer']],
  [{ churn: { target: 'status', positive: 'closed' } }, ['true', 'Attrited Customer', 'closed']],
  [{ outcome: { target: 'Response' } }, undefined],
  [{ outcome: { target: 'order_cancelled' } }, undefined],
  [{ outcome: { target: 'leftovers' } }, undefined],
  [{ outcome: { target: { column: 'cancellations', atLeast: 2 } } }, undefined],
])('tells which classes of %j mean that a customer has left', (models, left) => {
  const [label] = leavingLabels(parseRecipe({ name: 'shop', models }));
  expect(label && CLASSES.filter(label.meansLeft)).toEqual(left);
});

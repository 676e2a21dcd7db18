import type { Run } from '../../core/run/run.js';
import { findColumn } from '../../core/sql/columns.js';
import { counted } from '../../core/wording.js';
import { PROFILE } from '../profile/index.js';

/** An id is a row's own if there are nearly as many ids as different rows. A large input's count of ids is an estimate. */
const OWN_ID_SHARE = 0.98;

/**
 * A recipe that was drafted from a clean export has no rule for copies, and a later export may have some. Equal rows
 * are taken for copies only where each row otherwise has an order id of its own: equal lines of one order are common.
 */
export async function warnOfCopies(run: Run): Promise<void> {
  const { sales, input } = run.recipe;
  // A total counts once however often it stands, and a draft has just looked for copies itself.
  if (!sales?.order || !sales.amount || input.copies || run.plan.draft) return;
  const { profile, duplicateRows } = await run.load(PROFILE);
  const columns = Object.entries(profile).map(([name, figures]) => ({ ...figures, name }));
  const order = findColumn(columns, sales.order);
  if (!order || duplicateRows === 0) return;
  const { name, count, distinct } = order;
  const repeatsHaveIds = count - distinct >= duplicateRows / 2;
  if (!repeatsHaveIds || distinct < OWN_ID_SHARE * (count - duplicateRows)) return;
  run.warn(
    'copies-counted',
    `The revenue may be too high: ${counted(duplicateRows, 'row repeats', 'rows repeat')} another exactly, ${name} included. To count each once, set input.copies to { key: [${JSON.stringify(name)}] }.`,
  );
}

import { DATASET } from '../../core/run/dataset.js';
import type { Run } from '../../core/run/run.js';
import { attachParts, partKey, saveTable } from '../../core/run/tables.js';
import type { Database } from '../../core/sql/database.js';
import { identifier, literal } from '../../core/sql/quote.js';
import { candidatePeriods, type Opening, type Span, suitsGap } from '../../ledger/periods.js';
import { purchasesTable } from '../../ledger/purchases.js';
import type { Period } from '../../page/periods.js';

const DAYS = 'calendar/days';
const GAPS = 'calendar/gaps';

/** Fewer gaps between visits show no rhythm. */
const FEWEST_GAPS = 20;
/** Fewer days show no opening hours: the first and the last may both be cut short. */
const FEWEST_DAYS = 3;
/** The gaps of a larger input are those of a share of its customers, chosen by their ids, with about this many rows. */
const SAMPLE_ROWS = 1_000_000;

export interface Rhythm extends Opening {
  /** The shortest of `candidatePeriods` in which customers usually come back, or else the longest. */
  period: Period;
  /** The median number of days from one of a customer's active days to their next. */
  usualGapDays?: number;
}

export async function storeRhythm(run: Run, db: Database, partition: number): Promise<void> {
  const { time, entity, sales, cohorts } = run.recipe;
  const { input, rows } = await run.load(DATASET);
  if (!time || !input.period || !(sales || cohorts)) return;
  // A dropped row, too, shows that the business was open.
  const days = `
    SELECT day - DATE '1970-01-01' AS day, date_diff('millisecond', day, earliest) AS opens,
           date_diff('millisecond', day, latest) AS closes
    FROM (
      SELECT time::DATE AS day, min(time) AS earliest, max(time) AS latest
      FROM (SELECT ${identifier(time)}::TIMESTAMP AS time FROM input_rows) GROUP BY ALL
    )
    WHERE day BETWEEN ${literal(input.period.from)}::DATE AND ${literal(input.period.to)}::DATE`;
  await saveTable(run, db, partKey(DAYS, partition), days);
  if (!entity) return;
  const gaps = `
    SELECT gap, count(*) AS count
    FROM (
      SELECT day - lag(day) OVER (PARTITION BY customer ORDER BY day) AS gap
      FROM (
        SELECT DISTINCT customer, time::DATE AS day
        FROM ${await purchasesTable(run, db)} AS purchases (customer, order_id, time)
        WHERE hash(customer, 'rhythm') % ${Math.max(1, Math.ceil(rows.kept / SAMPLE_ROWS))} = 0
      )
    ) WHERE gap IS NOT NULL GROUP BY gap`;
  await saveTable(run, db, partKey(GAPS, partition), gaps);
}

/** In Gather, for a recipe that has `sales` or `cohorts`. */
export async function rhythmOf(run: Run, db: Database, span: Span): Promise<Rhythm> {
  await attachParts(run, db, 'calendar_days', DAYS);
  const days = await db.rows<{ day: number }>('SELECT DISTINCT day FROM calendar_days ORDER BY day');
  const hours =
    days.length >= FEWEST_DAYS
      ? await db.row<NonNullable<Opening['hours']>>(
          'SELECT min(opens) AS opens, max(closes) AS closes FROM calendar_days',
        )
      : undefined;
  const usualGapDays = run.recipe.entity ? await medianGap(run, db) : undefined;
  const candidates = candidatePeriods(span);
  const period = candidates.find((one) => suitsGap(one, usualGapDays)) ?? candidates[candidates.length - 1];
  return { period, usualGapDays, hours, activeDays: days.map(({ day }) => day) };
}

async function medianGap(run: Run, db: Database): Promise<number | undefined> {
  await attachParts(run, db, 'calendar_gaps', GAPS);
  const [median] = await db.rows<{ gap: number }>(`
    SELECT gap FROM (SELECT gap, sum(count) AS count FROM calendar_gaps GROUP BY gap)
    QUALIFY sum(count) OVER () >= ${FEWEST_GAPS} AND 2 * sum(count) OVER (ORDER BY gap) >= sum(count) OVER ()
    ORDER BY gap LIMIT 1`);
  return median?.gap;
}

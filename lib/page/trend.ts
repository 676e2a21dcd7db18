import { verticalBars } from './charts/bars.js';
import { ACCENT, GRID, SOFT } from './colours.js';
import { day, percent } from './format.js';
import type { Content } from './html.js';
import { exhibit } from './parts.js';
import { type Dated, lastComplete, type Period, periodName, periodPhrase } from './periods.js';
import { capitalise } from './text.js';

// How a figure went from period to period, in the briefing's words and as its chart.

export interface Trend {
  period: Period;
  /** Every period of the data, oldest first. */
  rows: readonly (Dated & { value: number })[];
  format: (value: number) => string;
}

const MOST_BARS = 25;
/** A smaller change is called none. */
const LEVEL = 0.005;

/** `up 12% on`, `level with`, to be followed by what it is compared with. */
export function movedOn(before: number, after: number): string {
  // A share of nothing, or of a loss, means nothing.
  if (before <= 0 || after < 0) return 'against';
  const change = after / before - 1;
  if (Math.abs(change) < LEVEL) return 'level with';
  return `${change > 0 ? 'up' : 'down'} ${percent(Math.abs(change))} on`;
}

/** `, up 12% on Oct 2011 (1,070,705)`, or nothing where the last complete period is the only one. */
export function againstBefore({ period, rows, format }: Trend): string {
  const { before, after } = lastComplete(period, rows);
  if (!before || !after) return '';
  const when = period === 'week' ? 'the week before' : periodPhrase(period, before.start);
  return `, ${movedOn(before.value, after.value)} ${when} (${format(before.value)})`;
}

/** The sentence that takes the season out, where the data goes back far enough. */
export function againstCycleBefore({ period, rows, format }: Trend): string | undefined {
  const { cycleBefore: earlier, after } = lastComplete(period, rows);
  if (!earlier || !after) return undefined;
  const [ago, moved] = [`a ${period === 'day' ? 'week' : 'year'} earlier`, movedOn(earlier.value, after.value)];
  const [now, then] = [after, earlier].map(({ start }) => periodPhrase(period, start));
  if (moved === 'against') return `${capitalise(ago)}, ${then} had ${format(earlier.value)}.`;
  return `${capitalise(now)} is ${moved} ${then}, ${ago} (${format(earlier.value)}).`;
}

/** The recent periods as bars. The one that the sentences are about is dark, and an incomplete one is faint. */
export function trendChart(
  title: string,
  { period, rows: all }: Trend,
  span?: { from: string; to: string },
  remark?: string,
): Content {
  const rows = all.slice(-MOST_BARS);
  if (rows.length < 2) return undefined;
  const { after } = lastComplete(period, rows);
  const colours = rows.map((row) => (row === after ? ACCENT : row.incomplete ? GRID : SOFT));
  const chart = verticalBars({
    description: title,
    categories: rows.map(({ start }) => periodName(period, start)),
    starred: rows.map(({ incomplete }) => incomplete === true),
    series: [{ colour: SOFT, values: rows.map(({ value }) => value), colours }],
    height: 96,
  });
  const cuts = [
    rows[0].incomplete && span && `begins on ${day(span.from)}`,
    rows[rows.length - 1].incomplete && span && `ends on ${day(span.to)}`,
  ].filter(Boolean);
  const caption = [cuts.length > 0 && `* Incomplete: the data ${cuts.join(' and ')}.`, remark].filter(Boolean);
  return exhibit(title, chart, caption.join(' '));
}

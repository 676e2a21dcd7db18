import type { Result } from '../../../core/result/result.js';
import { horizontalBars } from '../../../page/charts/bars.js';
import { ACCENT } from '../../../page/colours.js';
import { nounOf } from '../../../page/findings.js';
import { percent } from '../../../page/format.js';
import { exhibit } from '../../../page/parts.js';
import { capitalise, clip } from '../../../page/text.js';
import type { BriefingChart } from '../../analysis.js';
import { segmentColour } from './tag.js';

/** The bars of more segments would not fit on the first screen. */
const MOST_BARS = 8;

/** The segments' sizes, for a briefing that has no change to explain. */
export function charts(result: Result): BriefingChart[] {
  const groups = result.segments?.groups ?? [];
  if (groups.length < 2 || groups.length > MOST_BARS) return [];
  const title = `${capitalise(nounOf(result))} by segment`;
  const colours = groups.map(({ segment }) => segmentColour(segment));
  const bars = horizontalBars({
    description: title,
    categories: groups.map(({ segment, name }) => `${segment} ${clip(name)}`),
    series: [{ colour: ACCENT, colours, values: groups.map(({ share }) => share) }],
    format: (share) => percent(share),
  });
  return [{ question: 'overview', rank: 20, chart: exhibit(title, bars) }];
}

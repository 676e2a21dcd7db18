import type { Result } from '../../../core/result/result.js';
import { counted, listed } from '../../../core/wording.js';
import { suitsGap } from '../../../ledger/periods.js';
import { waterfall } from '../../../page/charts/waterfall.js';
import { answers, type Figures, nounOf, population, type RankedFinding } from '../../../page/findings.js';
import { figure, percent } from '../../../page/format.js';
import { exhibit } from '../../../page/parts.js';
import { during, lastComplete, periodName } from '../../../page/periods.js';
import { capitalise } from '../../../page/text.js';
import { againstBefore, againstCycleBefore, type Trend, trendChart } from '../../../page/trend.js';
import type { BriefingChart } from '../../analysis.js';
import type { CohortsResult, Flow } from '../result.js';

/** A share of fewer says too little to be a finding. */
const FEWEST_FOR_A_FINDING = 30;
/** After revenue, which leads where there is any. */
const RANK = 20;

export function findings(result: Figures): RankedFinding[] {
  const { cohorts } = result;
  if (!cohorts) return [];
  const loyalty = answers('trend', 30, [comingBack(result, cohorts)]);
  if (cohorts.activity === 'orders') return loyalty;
  return [
    ...answers('trend', RANK, howMany(result, cohorts)),
    ...answers('why', RANK, why(result, cohorts)),
    ...loyalty,
  ];
}

function activeIn(flow: Flow): number {
  return flow.new + flow.retained + flow.returned;
}

function trendOf({ period, flows }: CohortsResult): Trend {
  return { period, rows: flows.map((flow) => ({ ...flow, value: activeIn(flow) })), format: figure };
}

function howMany(result: Figures, cohorts: CohortsResult): (string | undefined)[] {
  const { after } = lastComplete(cohorts.period, cohorts.flows);
  if (!after) return [];
  const [trend, active] = [trendOf(cohorts), activeIn(after)];
  return [
    `${population(result, active)} ${active === 1 ? 'was' : 'were'} active ${during(cohorts.period, after.start)}${againstBefore(trend)}.`,
    againstCycleBefore(trend),
  ];
}

function why(result: Figures, { period, flows }: CohortsResult): (string | false)[] {
  const { before, after } = lastComplete(period, flows);
  if (!before || !after) return [];
  const gains = [
    after.new > 0 && `${figure(after.new)} ${after.new === 1 ? 'was' : 'were'} seen for the first time`,
    after.returned > 0 && `${figure(after.returned)} came back after a gap`,
  ].filter((gain) => gain !== false);
  const earlier = `the ${population(result, activeIn(before))} active ${during(period, before.start)}`;
  return [
    activeIn(before) > 0 &&
      `Of ${earlier}, ${figure(after.lapsed)} (${percent(after.lapsed / activeIn(before))}) stayed away the next ${period}.`,
    gains.length > 0 ? `Meanwhile ${listed(gains)}.` : 'Nobody was new, and nobody came back after a gap.',
  ];
}

function comingBack(result: Figures, cohorts: CohortsResult): string | undefined {
  const { period, activity, usualGapDays, laterRetention } = cohorts;
  const noun = nounOf(result);
  // Few would come in the very next period however loyal they are, so the share who do would mislead.
  if (usualGapDays && !suitsGap(period, usualGapDays)) {
    // The data is then often only a few gaps long, and cannot show those who take longer.
    const within = `within the data's ${counted(cohorts.flows.length, period)}`;
    return `${capitalise(noun)} who came back ${within} usually did so after ${counted(usualGapDays, 'day')}.`;
  }
  // The first cohort is left out: it has the customers from before the data begins, who are not new.
  const next = laterRetention.at(1);
  // Where hardly anyone has come back yet, it is not known whether the period suits them.
  if (!next || next.customers < FEWEST_FOR_A_FINDING || usualGapDays === undefined) return undefined;
  const did = activity === 'orders' ? 'ordered' : 'were active';
  return `On average, ${percent(next.share)} of new ${noun} ${did} again in the ${period} after their first.`;
}

export function charts(result: Result): BriefingChart[] {
  const { cohorts } = result;
  if (cohorts?.activity !== 'rows') return [];
  const { period, flows } = cohorts;
  const what = `Active ${nounOf(result)}`;
  const { before, after } = lastComplete(period, flows);
  const total = (flow: Flow) => ({ name: periodName(period, flow.start), value: activeIn(flow) });
  const change =
    before &&
    after &&
    waterfall({
      description: what,
      before: total(before),
      steps: [
        { name: 'New', value: after.new },
        { name: 'Back after a gap', value: after.returned },
        { name: 'Stayed away', value: -after.lapsed },
      ],
      after: total(after),
    });
  return [
    { question: 'trend', rank: RANK, chart: trendChart(`${what} by ${period}`, trendOf(cohorts), result.input.period) },
    { question: 'why', rank: RANK, chart: change && exhibit(`${what} from one ${period} to the next`, change) },
  ];
}

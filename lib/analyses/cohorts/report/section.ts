import type { Result } from '../../../core/result/result.js';
import { nounOf } from '../../../page/findings.js';
import { html } from '../../../page/html.js';
import { abreast, card } from '../../../page/parts.js';
import type { RankedSection } from '../../analysis.js';
import { flowBars, flowTable, meanCurve, revenueCurves } from './charts.js';
import { triangle } from './triangle.js';

export { charts, findings } from './findings.js';

export function section(result: Result): RankedSection | undefined {
  const { cohorts } = result;
  if (!cohorts || cohorts.groups.length === 0) return undefined;
  const { period, activity } = cohorts;
  const noun = nounOf(result);
  const [began, did] = activity === 'orders' ? ['first ordered', 'ordered'] : ['were first seen', 'were active'];
  const curves = [meanCurve(result, cohorts), revenueCurves(result, cohorts)].filter(Boolean);
  const body = [
    card('Cohorts', [
      html`<p>A cohort is the ${noun} who ${began} in one ${period}. Each cell is the share of them who ${did} so many
        ${period}s later. The first cohort also includes any ${noun} from before the data begins, so it may look more loyal
        than new ones are.</p>`,
      triangle(result, cohorts),
      curves.length > 0 && abreast(...curves),
    ]),
    card(`New, retained, returned and lapsed ${noun}`, abreast(flowBars(result, cohorts), flowTable(result, cohorts))),
  ];
  return { id: 'cohorts', title: 'Who comes back', rank: 25, body };
}

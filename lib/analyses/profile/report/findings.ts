import { sum } from '../../../core/sum.js';
import { counted, listed } from '../../../core/wording.js';
import { cautions, type Figures, facts, population, type RankedFinding } from '../../../page/findings.js';
import { day, figure, fixed, percent } from '../../../page/format.js';
import { labelOf } from '../../../page/labels.js';
import { clip } from '../../../page/text.js';
import { isCode } from '../../../page/values.js';
import { strongestPairs } from './correlations.js';

/** Among fewer, strong correlations come by chance. */
const FEWEST_ROWS_FOR_A_LINK = 30;
/** From this share on, rows that are repeated may well have been exported twice. */
const MANY_DUPLICATES = 0.05;
const MOST_DROPPED = 0.5;
const STRONG_CORRELATION = 0.7;

export function findings(result: Figures): RankedFinding[] {
  return [...cautions(20, dataCautions(result)), ...facts(50, dataFacts(result)), ...facts(100, strongestLink(result))];
}

function dataCautions(result: Figures): string[] {
  const { rows, duplicateRows } = result;
  const some = (count: number): string => `${counted(count, 'row')} (${percent(count / rows.read)})`;
  const doubts: string[] = [];
  if (rows.rejected > 0) doubts.push(`${some(rows.rejected)} could not be read; rejected.csv says why.`);
  if (droppedShare(result) > MOST_DROPPED) doubts.push(`Most of the input was left out. ${droppedRows(result)}`);
  if (duplicateRows / rows.read >= MANY_DUPLICATES) {
    const repeat = duplicateRows === 1 ? 'repeats' : 'repeat';
    doubts.push(`${some(duplicateRows)} ${repeat} an earlier row exactly. Check that nothing was exported twice.`);
  }
  return [...doubts, ...patchyFeatures(result)];
}

/** A column with few values is only a reason for doubt where the analysis rests on it. */
function patchyFeatures({ profile, segments, models, run }: Figures): string[] {
  const used = new Set([...(segments?.features ?? []), ...Object.values(models).flatMap(({ features }) => features)]);
  const patchy = Object.entries(profile).filter(([name, { missing, count }]) => used.has(name) && missing > count);
  if (patchy.length === 0) return [];
  const names = patchy.map(([name]) => clip(labelOf(run.recipe, name)));
  return [`More than half of the values are missing in ${listed(names, 3)}, which the analysis uses.`];
}

function dataFacts(result: Figures): string[] {
  const { rows, entities, input } = result;
  const source = rows.kept === entities ? '' : ` in ${counted(rows.kept, 'row')}`;
  const period = input.period ? `, from ${day(input.period.from)} to ${day(input.period.to)}` : '';
  const scope = `The ${input.address ? '' : 'generated '}data covers ${population(result, entities)}${source}${period}.`;
  const share = droppedShare(result);
  // The scope has been said already where the result has what was understood.
  const said = [!result.understood && scope, share > 0 && share <= MOST_DROPPED && droppedRows(result)].filter(Boolean);
  return said.length > 0 ? [said.join(' ')] : [];
}

function droppedShare({ rows }: Figures): number {
  return sum(Object.values(rows.dropped)) / Math.max(1, rows.read);
}

function droppedRows(result: Figures): string {
  const rules = Object.entries(result.rows.dropped)
    .filter(([, count]) => count > 0)
    .sort((a, b) => b[1] - a[1]);
  const each = rules.map(([rule, count]) => `${figure(count)} as "${clip(rule)}"`);
  const total = counted(sum(rules.map(([, count]) => count)), 'row');
  const why = rules.length === 1 ? ` as "${clip(rules[0][0])}"` : `: ${listed(each, 3)}`;
  return `The recipe dropped ${total} (${percent(droppedShare(result))} of the input)${why}.`;
}

function strongestLink({ correlations, rows, run }: Figures): string[] {
  if (rows.kept < FEWEST_ROWS_FOR_A_LINK) return [];
  const pair = strongestPairs(correlations).find(({ first, second }) => !isCode(first) && !isCode(second));
  if (!pair || Math.abs(pair.correlation) < STRONG_CORRELATION) return [];
  const how = pair.correlation > 0 ? 'rise and fall together' : 'move in opposite directions';
  const [first, second] = [pair.first, pair.second].map((name) => clip(labelOf(run.recipe, name)));
  return [`${first} and ${second} ${how}, with a correlation of ${fixed(pair.correlation, 3)}.`];
}

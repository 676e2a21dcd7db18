import type { Result } from '../../core/result/result.js';
import { sum } from '../../core/sum.js';
import { counted } from '../../core/wording.js';
import { cautions, type Figures, facts, nounOf, population, type RankedFinding } from '../../page/findings.js';
import { day, figure, fixed, moment, percent, signed } from '../../page/format.js';
import { type Content, type Html, html } from '../../page/html.js';
import { labelOf } from '../../page/labels.js';
import { abreast, badge, card, columnName, exhibit, leftOut, note, stats } from '../../page/parts.js';
import { type Column, table } from '../../page/table.js';
import { capitalise, clip } from '../../page/text.js';
import type { RankedSection } from '../analysis.js';
import { metricName, metricValue, modelTitle, verdictBadge } from '../models/index.js';
import { segmentTag } from '../segments/index.js';
import type { Change, Comparison } from './result.js';

/** An input that shrinks by this share has more likely lost a file than its customers. */
const SHARP_FALL = 0.3;
const MOST_ROWS = 50;
const DRIFT_TONES = { stable: 'plain', moderate: 'doubtful', large: 'bad' } as const;

export function section(result: Result): RankedSection | undefined {
  const { comparison, trainingDrift: drift = [] } = result;
  const sinceTraining =
    drift.length > 0 && card('Against the data that the models were trained on', driftOf(result, { drift }));
  if (!comparison) {
    return sinceTraining ? { id: 'comparison', title: 'Since training', rank: 55, method: sinceTraining } : undefined;
  }
  const { previous, rows, entities } = comparison;
  const moved = movedShare(comparison);
  const people = [
    { label: capitalise(nounOf(result)), value: figure(entities.after), detail: changeOf(entities) },
    { label: 'New', value: figure(entities.joined), detail: 'only in this run' },
    { label: 'Gone', value: figure(entities.left), detail: 'only in the run before' },
  ];
  const body = html`${note(`Compared with the run of ${moment(previous.startedAt)} (${clip(previous.id)}).`)}
    <div class="card">${stats([
      { label: 'Rows used', value: figure(rows.after), detail: changeOf(rows) },
      ...(isTill(result) ? [] : people),
      moved !== undefined && { label: 'Changed segment', value: percent(moved), detail: 'of those in both runs' },
    ])}</div>
    ${movesOf(result, comparison)}`;
  const shifts = [driftOf(result, comparison), modelChanges(result, comparison)].filter(Boolean);
  const method = [shifts.length > 0 && html`<div class="card">${abreast(...shifts)}</div>`, sinceTraining];
  return { id: 'comparison', title: 'Since the run before', rank: 55, body, method: method.some(Boolean) && method };
}

/** A till's rows are sales, so nobody was counted. */
function isTill({ sales, run }: Figures): boolean {
  return sales !== undefined && !run.recipe.entity;
}

function changeOf({ before, after }: Change): string {
  if (before === after) return 'no change';
  return before > 0 ? `${signed(after / before - 1, percent)}, from ${figure(before)}` : 'from 0';
}

function driftOf({ run }: Result, { drift, driftSample }: Pick<Comparison, 'drift' | 'driftSample'>): Content {
  if (drift.length === 0) return undefined;
  const columns: Column<Comparison['drift'][number]>[] = [
    { title: 'Feature', cell: ({ feature }) => columnName(labelOf(run.recipe, feature)) },
    { title: 'PSI', kind: 'figure', cell: ({ psi }) => fixed(psi, 3) },
    { title: 'Shift', cell: ({ level }) => badge(level, DRIFT_TONES[level]) },
  ];
  return exhibit(
    'Drift of the features',
    [
      table('Drift of the features', drift.slice(0, MOST_ROWS), columns, { open: 6 }),
      drift.length > MOST_ROWS && leftOut(counted(drift.length - MOST_ROWS, 'steadier feature')),
    ],
    'The population stability index (PSI) is 0 when a feature is distributed as before, and grows as it shifts.' +
      (driftSample ? ` It is measured on samples of about ${figure(driftSample)}.` : ''),
  );
}

function modelChanges(result: Result, comparison: Comparison): Content {
  const models = Object.entries(comparison.models).map(([name, change]) => ({
    name,
    ...change,
    ...change.amongActive,
  }));
  if (models.length === 0) return undefined;
  const state = (metric: string, value: number, verdict: string): Html =>
    html`${metricValue(metric, value)}<small>${verdictBadge(verdict)}</small>`;
  const changes = table('Quality of the models', models.slice(0, MOST_ROWS), [
    {
      title: 'Model',
      cell: ({ name, metric, amongActive }) =>
        html`${modelTitle(result, name)}<small>${metricName(metric)}${amongActive && ' among the active'}</small>`,
    },
    { title: 'Before', kind: 'figure', cell: (row) => state(row.metric, row.before, row.verdictBefore) },
    { title: 'Now', kind: 'figure', cell: (row) => state(row.metric, row.after, row.verdictAfter) },
    {
      title: 'Change',
      kind: 'figure',
      cell: ({ metric, before, after }) =>
        signed(after - before, (size) => metricValue(metric, size).replace('%', ' pt')),
    },
  ]);
  const cut = models.length > MOST_ROWS && leftOut(counted(models.length - MOST_ROWS, 'more model'));
  return exhibit('Quality of the models', [changes, cut], 'Higher is better.');
}

function movesOf(result: Result, { moves = [], previousSegments = [] }: Comparison): Content {
  if (moves.length === 0) return undefined;
  const sides = (side: 'from' | 'to'): (number | null)[] =>
    [...new Set(moves.map((move) => move[side]))].sort((a, b) => (a ?? Number.MAX_VALUE) - (b ?? Number.MAX_VALUE));
  const sizes = new Map(moves.map(({ from, to, size }) => [`${from} ${to}`, size]));
  const totals = new Map(
    sides('from').map((one) => [one, sum(moves.map(({ from, size }) => (from === one ? size : 0)))]),
  );
  const nameThen = (segment: number): string | undefined =>
    previousSegments.find((one) => one.segment === segment)?.name;
  const grid = table('Moves between segments', sides('from'), [
    { title: 'Segment before', cell: (from) => (from === null ? 'New' : segmentTag(from, nameThen(from))) },
    ...sides('to').map((to): Column<number | null> => {
      const size = (from: number | null): number | undefined => sizes.get(`${from} ${to}`);
      return {
        title: to === null ? 'Gone' : html`<small>Now</small>${segmentTag(to)}`,
        kind: 'figure',
        cell: (from) => figure(size(from)),
        shade: (from) => size(from) && (size(from) ?? 0) / (totals.get(from) ?? 1),
      };
    }),
  ]);
  const caption = `A row follows the ${nounOf(result)} of one earlier segment; the darker a cell, the more of them went there.`;
  return card('Who moved between segments', [grid, note(caption)]);
}

export function findings(result: Figures): RankedFinding[] {
  return [...cautions(35, comparisonCautions(result)), ...facts(25, comparisonFacts(result))];
}

/** Drift and a model that got worse come as warnings. */
function comparisonCautions({ comparison }: Figures): string[] {
  const fall = comparison ? 1 - comparison.rows.after / comparison.rows.before : 0;
  if (!(fall > SHARP_FALL)) return [];
  return [`There are ${percent(fall)} fewer rows than in the run before. Check that the input is whole.`];
}

/** Of those who are in both runs, the share whose segment changed. */
function movedShare({ moves = [] }: Comparison): number | undefined {
  const inBoth = moves.filter(({ from, to }) => from !== null && to !== null);
  const size = (some: typeof moves): number => sum(some.map((move) => move.size));
  return size(inBoth) > 0 ? size(inBoth.filter(({ from, to }) => from !== to)) / size(inBoth) : undefined;
}

function comparisonFacts(result: Figures): string[] {
  if (!result.comparison || isTill(result)) return [];
  const { previous, entities } = result.comparison;
  const change = entities.before > 0 ? `, a change of ${signed(entities.after / entities.before - 1, percent)}` : '';
  const who =
    entities.joined + entities.left === 0
      ? `the ${nounOf(result)} are the same`
      : `the data has gained ${population(result, entities.joined)} and lost ${figure(entities.left)}${change}`;
  const moved = movedShare(result.comparison);
  const moves =
    moved === undefined ? '' : ` Of those in both runs, ${moved > 0 ? percent(moved) : 'none'} changed segment.`;
  return [`Since the run of ${day(previous.startedAt)}, ${who}.${moves}`];
}

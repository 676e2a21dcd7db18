import type { Comparison } from '../../../../lib/analyses/comparison/result.js';
import type { ModelResult } from '../../../../lib/analyses/models/result.js';
import type { ColumnProfile } from '../../../../lib/analyses/profile/result.js';
import type { QueryChart } from '../../../../lib/analyses/queries/result.js';
import type { RfmResult } from '../../../../lib/analyses/rfm/result.js';
import type { SegmentsResult } from '../../../../lib/analyses/segments/result.js';
import type { Result } from '../../../../lib/core/result/result.js';
import { presentations, sentencesOf } from '../../../../lib/pipeline/report/findings.js';

export const range = (length: number) => Array.from({ length }, (_, index) => index);

/** The least that a run can give, with changes laid over it. */
const PARTS = await presentations();

export function resultWith(changes: Partial<Result> = {}, recipe: object = {}, run: object = {}): Result {
  const figures = {
    formatVersion: 1 as const,
    recipe: 'shop',
    input: { address: 'orders.csv', fileCount: 1, bytes: 52_000, files: [], columns: [] },
    rows: { read: 1000, kept: 1000, rejected: 0, dropped: {} },
    entities: 200,
    profile: {},
    correlations: { columns: [], matrix: [] },
    duplicateRows: 0,
    queries: {},
    queryDetails: {},
    models: {},
    warnings: [],
    run: {
      id: 'run-1',
      startedAt: '2024-03-01T23:30:00.000Z',
      seconds: 2.5,
      seed: 42,
      partitions: 2,
      recipe: { name: 'shop', ...recipe },
      versions: { cohortline: '1.0.0', duckdb: '1.5.0', node: '20.19.0' },
      steps: [],
      cost: { dollars: 0.0012, items: [], assumptions: 'List prices.' },
      ...run,
    },
    ...changes,
  };
  return { ...figures, ...sentencesOf(figures, PARTS) };
}

export function numberColumn(changes: Partial<ColumnProfile> = {}): ColumnProfile {
  return {
    ...{ type: 'number', count: 990, missing: 10, distinct: 400, mode: 3, leastFrequent: 97.5, outliers: 12 },
    ...{ mean: 1564.474828, stddev: 20.815, variance: 433.3, min: 0, q1: 12.25, median: 31, q3: 55, max: 100 },
    histogram: range(20).map((bin) => ({ from: bin * 5, to: bin * 5 + 5, count: 100 - bin * 5 })),
    topValues: [{ value: 3, count: 20 }],
    ...changes,
  };
}

/** The parts of a result that hold one query, with the kinds of its columns read off the first row. */
export function query(name: string, rows: Record<string, unknown>[], chart?: Partial<QueryChart>) {
  const kindOf = (value: unknown) => {
    if (typeof value === 'string') return /^\d{4}-\d\d-\d\d/.test(value) ? 'timestamp' : 'text';
    return 'number';
  };
  const columns = Object.entries(rows[0] ?? {}).map(([name, value]) => ({ name, kind: kindOf(value) }));
  const settled = chart && { type: 'bar', x: columns[0]?.name, y: [columns.at(-1)?.name], stacked: false, ...chart };
  return {
    queries: { [name]: rows },
    queryDetails: { [name]: { rowCount: rows.length, columns, chart: settled } },
  } as Pick<Result, 'queries' | 'queryDetails'>;
}

export function queries(...all: ReturnType<typeof query>[]) {
  return {
    queries: Object.assign({}, ...all.map((one) => one.queries)),
    queryDetails: Object.assign({}, ...all.map((one) => one.queryDetails)),
  };
}

export function model(changes: Partial<ModelResult> = {}, text = 'recency'): ModelResult {
  const confusion = [
    [120, 30],
    [10, 40],
  ];
  return {
    ...{ task: 'binary', target: `no ${text}`, classes: ['stays', text], features: [text, 'orders'] },
    ...{ examples: 200, positives: 50, evaluation: `Five folds, by ${text}.`, headline: 'auc', best: 'boosting' },
    ...{ verdict: 'useful', reason: `It beats ${text}.`, baseline: { auc: 0.5, accuracy: 0.75 } },
    algorithms: {
      logistic: { auc: 0.78, accuracy: 0.77, note: text },
      boosting: { auc: 0.81234, accuracy: 0.8, confusion, interval: [0.77, 0.85], threshold: 0.31 },
    },
    curves: {
      roc: range(101).map((step) => ({ falsePositiveRate: step / 100, truePositiveRate: (step / 100) ** 0.3 })),
      precisionRecall: range(101).map((step) => ({ recall: step / 100, precision: 1 - step * 0.0075 })),
      lift: range(10).map((at) => ({ decile: at + 1, rate: 0.8 / 1.4 ** at, lift: 3.2 / 1.4 ** at, captured: 0.32 })),
      calibration: range(10).map((step) => ({ predicted: step / 10, observed: step / 11, count: 20 })),
    },
    importance: [
      { feature: text, importance: 0.2 },
      { feature: 'orders', importance: -0.001 },
    ],
    coefficients: { logistic: [{ class: text, intercept: -1.2, weights: { [text]: 0.044826 } }] },
    top: range(20).map((at) => ({ id: `${text}${at}`, score: 0.99 - at / 100, prediction: true, reasons: [text] })),
    ...changes,
  };
}

export function segments(changes: Partial<SegmentsResult> = {}, k = 3, features = ['spend']): SegmentsResult {
  const perFeature = <T>(value: T) => Object.fromEntries(features.map((feature) => [feature, value]));
  return {
    ...{ k, inertia: 120.5, silhouette: 0.41, silhouetteSample: 200, silhouetteSquared: 0.6, stability: 0.95 },
    ...{ features, reason: 'The recipe sets k.', hasClusters: true, overall: perFeature({ mean: 50, median: 40 }) },
    sweep: range(9).map((at) => ({
      ...{ k: at + 2, inertia: 400 / (at + 2), silhouette: 0.4 - at / 50, silhouetteSquared: 0.6 - at / 50 },
      ...{ gap: 1 + at / 10, gapError: 0.02 },
    })),
    groups: range(k).map((at) => ({
      ...{ segment: at + 1, name: `${['High', 'Middling'][at] ?? 'Low'} ${features[0]}`, size: 20 * (at + 1) },
      ...{ share: (2 * (at + 1)) / (k * (k + 1)), valueShare: 0.64 / 2 ** at, scores: {} },
      features: perFeature({ mean: 90 / (at + 1), median: null }),
      contrasts: perFeature(1 - at),
    })),
    scatter: {
      explained: [0.6, 0.3],
      points: range(2000).map((at) => ({ x: (at % k) + Math.sin(at), y: Math.cos(at * 7), segment: (at % k) + 1 })),
    },
    ...changes,
  };
}

export function rfm(): RfmResult {
  const bands = range(5).map((at) => ({ score: at + 1, min: at * 20, max: at * 20 + 19, size: 40 }));
  return {
    method: 'Scores are fifths.',
    scores: { recency: bands, frequency: bands.slice(1), monetary: bands },
    groups: [{ name: 'Champions', definition: 'R 5, F 4-5', size: 30, share: 0.15, monetaryShare: 0.52 }],
    grid: [{ recency: 5, frequency: 5, group: 'Champions', size: 30, meanMonetary: 900 }],
  };
}

export function comparison(changes: Partial<Comparison> = {}): Comparison {
  return {
    previous: { id: 'run-0', startedAt: '2024-02-29T23:30:00.000Z', address: 'runs/shop/run-0' },
    rows: { before: 900, after: 1000 },
    entities: { before: 160, after: 200, joined: 50, left: 10 },
    drift: [{ feature: 'spend', psi: 0.02, level: 'stable' }],
    models: {},
    moves: [
      { from: 1, to: 1, size: 120 },
      { from: 1, to: 2, size: 30 },
      { from: null, to: 2, size: 50 },
      { from: 2, to: null, size: 10 },
    ],
    ...changes,
  };
}

/** A result with every section, and with `text` wherever a user's words can get to. */
export function resultSaying(text: string): Result {
  const rows = range(6).map((at) => ({ [text]: `${text}${at % 3}`, kind: `${text}${at % 2}`, [`${text}.n`]: at }));
  const boxes = [{ x: text, count: 9, low: 0, q1: 1, median: 2, q3: 3, high: 5 }];
  const charts: Partial<QueryChart>[] = [
    ...(['bar', 'line', 'scatter'] as const).map((type) => ({ type, color: 'kind' })),
    { type: 'pie' },
    { type: 'box', boxes },
    { type: 'heatmap', y: ['kind'], color: `${text}.n` },
  ];
  const topValues = [{ value: text, count: 5 }];
  const matrix = range(2).map((row) => range(2).map((column) => (row === column ? 1 : -0.9)));
  return resultWith(
    {
      input: {
        ...{ address: text, fileCount: 2, bytes: 10, files: [{ name: text, bytes: 5, detected: { sheet: text } }] },
        columns: [{ name: text, header: text, type: 'text', detected: {} }],
      },
      rows: { read: 1000, kept: 900, rejected: 1, dropped: { rule: 99 } },
      profile: { [text]: numberColumn(), other: numberColumn({ histogram: undefined, mode: text, topValues }) },
      correlations: { columns: [text, 'other'], matrix },
      ...queries(...charts.map((chart) => query(`as_${chart.type}`, rows, chart))),
      segments: segments({ reason: text }, 3, [text]),
      rfm: rfm(),
      models: { churn: model({}, text) },
      comparison: comparison({ drift: [{ feature: text, psi: 0.4, level: 'large' }] }),
      warnings: ['id-like-column', 'leaky-feature'].map((code) => ({ code, message: text })),
    },
    {
      ...{ title: text, description: text, noun: text, entity: text, value: text, drop: { rule: text } },
      queries: { as_bar: { title: text, sql: text } },
      models: { churn: { title: text, target: text } },
    },
    { scoredWith: text },
  );
}

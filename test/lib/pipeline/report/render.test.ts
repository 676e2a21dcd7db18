import { expect, it } from 'vitest';
import type { QueryChart } from '../../../../lib/analyses/queries/result.js';
import { segmentColour } from '../../../../lib/analyses/segments/report/tag.js';
import { renderReport, warmUp } from '../../../../lib/pipeline/report/render.js';
import {
  comparison,
  model,
  numberColumn,
  queries,
  query,
  range,
  resultSaying,
  resultWith,
  segments,
} from './results.js';

const sectionsOf = (page: string) => [...page.matchAll(/<section id="(\w+)"/g)].map(([, id]) => id);
const tagsOf = (page: string) => new Set(page.match(/<[a-z][\w-]*/gi));

it('has its sections in order, and leaves out those with nothing to show', async () => {
  expect(sectionsOf(await renderReport(resultSaying('spend'))).join()).toBe(
    'findings,segments,models,comparison,queries,notes,method,data,run',
  );
  expect(sectionsOf(await renderReport(resultWith())).join()).toBe('findings,method,data,run');
});

it('is the same each time, also when two are made at once, and leaves the result as it was', async () => {
  const result = resultSaying('spend');
  const before = structuredClone(result);
  const first = await renderReport(result);
  const [, second, third] = await Promise.all([warmUp(), renderReport(result), renderReport(result)]);
  expect([second === first, third === first]).toEqual([true, true]);
  expect(result).toStrictEqual(before);
});

it.each([
  '</svg></pre><script>alert(1)</script><img src=x>',
  '" onload="alert(1)" x=\'',
  "a.b[0]['c'] \\ datum.x",
  '__proto__',
  'constructor',
  'ร้านค้า Hồ Chí Minh',
])('keeps %s as text, and draws every chart with it', async (text) => {
  const [plain, page] = await Promise.all(['plain_text', text].map((one) => renderReport(resultSaying(one))));
  expect([...tagsOf(page)].filter((tag) => !tagsOf(plain).has(tag))).toEqual([]);
  expect(page.match(/<[^>]+>/g)?.filter((tag) => / onload=/.test(tag.replace(/"[^"]*"/g, '')))).toEqual([]);
  expect(page.split('<path').length).toBe(plain.split('<path').length);
  expect(page).not.toMatch(/NaN|undefined|\[object|native code/);
});

it('shows a model whose optional figures are all absent', async () => {
  const bare = model({
    curves: {},
    importance: [],
    coefficients: {},
    top: [],
    classes: undefined,
    positives: undefined,
  });
  const empty = segments({ sweep: [], stability: undefined, scatter: { explained: [0, 0], points: [] } });
  const page = await renderReport(
    resultWith({ models: { bare }, segments: empty, comparison: comparison({ drift: [], moves: undefined }) }),
  );
  expect(page).toContain('95% interval 0.770 to 0.850');
  expect(page).not.toMatch(/NaN|undefined/);
  expect(page.split('<section id="method"')[1]).not.toContain('<svg');
});

it("gives a query's segments the colours that they have everywhere else", async () => {
  const rows = [3, 1].map((segment) => ({ segment, n: 5 }));
  const page = await renderReport(resultWith({ segments: segments(), ...query('q', rows, { type: 'bar' }) }));
  const [chart] = page.match(/<svg[^>]*Bar chart.*?<\/svg>/) ?? [''];
  expect([...chart.matchAll(/<path [^>]*fill="(#\w+)"/g)].map(([, fill]) => fill)).toEqual([3, 1].map(segmentColour));
  expect(page).toContain(`border-top-color:${segmentColour(3)}`);
});

it('marks estimates, and rounds for people', async () => {
  const page = await renderReport(resultWith({ profile: { spend: numberColumn({ approximate: ['median'] }) } }));
  expect(page).toContain('≈31');
  expect(page).toContain('1,564 ± 20.8');
});

const wide = (text: string) => ({
  profile: Object.fromEntries(range(1000).map((at) => [`${at} ${text}`, numberColumn({ mode: text })])),
  correlations: {
    columns: range(100).map((at) => `${at} ${text}`),
    matrix: range(100).map((row) => range(100).map((column) => Math.cos(row - column))),
  },
});

const manyQueries = (count: number, text: string) => {
  const rows = range(1000).map((at) => ({ x: at % 40, label: `${at % 25} ${text}`, n: Math.sin(at) * 1e4 }));
  const charts: Partial<QueryChart>[] = [
    { type: 'scatter' },
    { type: 'line', color: 'label' },
    { type: 'bar', color: 'label' },
    { type: 'heatmap', y: ['label'], color: 'n' },
  ];
  return queries(...range(count).map((at) => query(`q${at}`, rows, charts[at % charts.length])));
};

it('has room for 1,000 columns and 50 queries of 1,000 rows', async () => {
  const page = await renderReport(resultWith({ ...wide('column'), ...manyQueries(50, 'label') }));
  expect(Buffer.byteLength(page)).toBeLessThan(3_000_000);
  expect(page).toContain('999 column');
  expect(page).toContain('queries/q49.csv');
  expect(page).toMatch(/The table has the first \d+ of 1,000 rows/);
});

it('stays under 3 MB when everything is huge, and says what it left out', async () => {
  const text = '"ก'.repeat(400);
  const named = (count: number) => range(count).map((at) => `${at} ${text}`);
  const moves = range(50).flatMap((from) => range(50).map((to) => ({ from: from + 1, to: to + 1, size: 1234 })));
  const page = await renderReport(
    resultWith(
      {
        ...wide(text),
        ...manyQueries(120, text),
        rows: {
          read: 9000,
          kept: 8000,
          rejected: 0,
          dropped: Object.fromEntries(named(1000).map((rule) => [rule, 1])),
        },
        segments: segments({}, 50, named(100)),
        models: Object.fromEntries(range(60).map((at) => [`m${at}`, model({}, text)])),
        comparison: comparison({ moves, drift: named(1000).map((feature) => ({ feature, psi: 1, level: 'large' })) }),
        warnings: named(2000).map((message) => ({ code: 'mixed-column', message })),
      },
      { description: text.repeat(5000) },
    ),
  );
  expect(Buffer.byteLength(page)).toBeLessThan(3_000_000);
  for (const what of ['columns', 'queries', 'models', 'notes']) {
    expect(page.match(new RegExp(`No room here for [\\d,]+ more ${what}`))?.[0], what).toBeDefined();
  }
});

it('labels the ends of a histogram with where its tails begin', async () => {
  const histogram = [
    { from: -9000, to: 0, count: 1, tail: true },
    { from: 0, to: 50, count: 98 },
    { from: 50, to: 9000, count: 1, tail: true },
  ];
  const page = await renderReport(resultWith({ profile: { spend: numberColumn({ histogram }) } }));
  expect(page).toContain('<span>under 0</span><span>50 and over</span>');
});

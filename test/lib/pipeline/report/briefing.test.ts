import { expect, it } from 'vitest';
import { briefingText } from '../../../../client/commands/print-briefing.js';
import type { Result } from '../../../../lib/core/result/result.js';
import { answers, cautions, doubts, facts } from '../../../../lib/page/findings.js';
import { sentencesOf } from '../../../../lib/pipeline/report/findings.js';
import { renderReport } from '../../../../lib/pipeline/report/render.js';
import { comparison, model, range, resultWith, rfm, segments } from './results.js';

const four = (word: string) => range(4).map((at) => `${word} ${at}.`);
const PIPE = { isTTY: false } as NodeJS.WriteStream;

const talkative = {
  codes: [],
  findings: () => [
    ...answers('trend', 1, four('Trend')),
    ...answers('why', 1, four('Why')),
    ...answers('action', 2, ['Later action.']),
    ...answers('action', 1, four('Action')),
    ...cautions(1, four('Caution')),
    ...doubts(['Doubt.']),
    ...facts(1, ['Fact.']),
  ],
};

it('has nine points and two cautions at most, and loses none of the rest', () => {
  const { findings, briefing, remarks } = sentencesOf(resultWith(), [talkative]);
  expect(findings.map(({ text }) => text).join(' ')).toBe(
    'Caution 0. Caution 1. Trend 0. Trend 1. Why 0. Why 1. Action 0. Action 1. Action 2.',
  );
  expect(briefing.moreCautions).toBe(2);
  expect(findings.length + remarks.length).toBe(talkative.findings().length);
});

it('does not open with housekeeping, nor call sales without a customer left out', () => {
  const rows = { read: 1000, kept: 300, rejected: 0, dropped: { guest: 700 } };
  const figures = (net: number) => ({ orders: net, gross: net, refunds: 0, net });
  const sales = {
    ...figures(300),
    revenue: 1000,
    refundsWithoutOrder: 0,
    buyers: 0,
    repeatRate: 0,
    top: [],
    reconciliation: [],
    withoutCustomer: figures(700),
  };
  const { findings } = resultWith({ rows, sales, understood: ['1,000 orders.'] });
  expect(findings.filter(({ tone }) => tone === 'caution').map(({ text }) => text)).toEqual([
    '70% of the revenue has no customer, so what is said of customers covers only the rest.',
  ]);
  expect(findings.map(({ text }) => text).join()).not.toContain('dropped');
});

it('opens with the best facts where nothing explains a change', () => {
  const part = { codes: [], findings: () => [...facts(2, four('Minor')), ...facts(1, ['Major.'])] };
  expect(sentencesOf(resultWith(), [part]).briefing.overview).toEqual(['Major.', 'Minor 0.', 'Minor 1.']);
});

it("puts a warning that changes nothing on top beside its analysis's section", async () => {
  const result = resultWith({ segments: segments(), warnings: [{ code: 'segments-tiny', message: 'One is tiny.' }] });
  expect(result.findings.map(({ text }) => text)).not.toContain('One is tiny.');
  const page = await renderReport(result);
  expect(page.split('<section ').find((part) => part.includes('One is tiny.'))).toMatch(/^id="segments"/);
});

it('lifts a doubt about a column only if the customers, times or money are read from it', () => {
  const columns = ['price', 'note'].map((name) => ({ name, type: 'text' as const, detected: {} }));
  const warnings = columns.map(({ name }) => ({ code: 'mixed-column' as const, message: `"${name}" is mixed.` }));
  const input = { ...resultWith().input, columns };
  const { findings } = resultWith({ input, warnings }, { sales: { amount: 'quantity * price' } });
  expect(findings.filter(({ tone }) => tone === 'caution')).toEqual([{ tone: 'caution', text: '"price" is mixed.' }]);
});

it("prints the questions with their answers, and a draft's notes last", () => {
  const part = { codes: [], findings: () => [...answers('why', 1, ['Rain.']), ...cautions(1, ['Mind.'])] };
  const figures = resultWith({ understood: ['3 orders.', 'No forecast.'] });
  expect(briefingText({ ...figures, ...sentencesOf(figures, [part]) }, PIPE)).toBe(
    '3 orders.\n\n! Mind.\n\nWhy?\n- Rain.\n\nNo forecast.\n\n',
  );
});

it('prints the findings of an earlier release, which have no headings', () => {
  const findings = [{ tone: 'fact' as const, text: 'Sales rose.' }];
  const result = { ...resultWith({ understood: ['3 orders.'] }), briefing: undefined, findings };
  expect(briefingText(result, PIPE)).toBe('3 orders.\n\n- Sales rose.\n\n');
});

const onTop = ({ findings }: Result) => findings.flatMap(({ tone, text }) => (tone === 'caution' ? text : [])).join();
const worthless = { models: { churn: model({ verdict: 'no-signal' }) } };
const churn = { models: { churn: { target: { inactiveDays: 90 } } } };

it('keeps a place for the verdict on a named target, however many grave warnings there are', () => {
  const warnings = (['copies-dropped', 'other-sheets'] as const).map((code) => ({ code, message: code }));
  expect(onTop(resultWith({ ...worthless, warnings }))).toContain('Do not act on its scores');
});

it('opens with the verdict on a churn model only if the user wrote the recipe', () => {
  expect(onTop(resultWith(worthless, churn))).toContain('Do not act on its scores');
  expect(onTop(resultWith(worthless, churn, { drafted: true }))).toBe('');
});

function salesOver(period: string, periods: object[], changes: object = {}): Result['sales'] {
  const totals = { revenue: 300, orders: 4, gross: 300, refunds: 0, net: 300, refundsWithoutOrder: 0 };
  return {
    ...totals,
    buyers: 0,
    repeatRate: 0,
    top: [],
    reconciliation: [],
    byPeriod: { period, periods, undatedOrders: 0, undatedRevenue: 0 },
    ...changes,
  };
}

const weekend = [
  { start: '2024-03-09', revenue: 1000, orders: 10 },
  { start: '2024-03-10', revenue: 1270.5, orders: 11 },
];

it('names the weekdays that it compares, and gives no cents beside hundreds', () => {
  const days = [weekend[0], { ...weekend[1], revenue: 1150.6 }];
  expect(resultWith({ sales: salesOver('day', days) }).briefing).toMatchObject({
    trend: ['Revenue was 1,151 on Sunday 10 Mar 2024, up 15% on Saturday 9 Mar 2024 (1,000).'],
    why: ['The number of orders rose from 10 to 11, adding 102. The average order rose from 100 to 105, adding 48.'],
  });
});

it('tells refunds without an order from sales without a customer, and calls nobody new where all are', () => {
  const days = [weekend[0], { ...weekend[1], withoutCustomer: 300.5, refundsWithoutOrder: 40 }];
  const counts = { customers: 10, orders: 10 };
  const change = {
    period: 'day',
    before: 1000,
    after: 1010,
    counts: { before: counts, after: counts },
    factors: { customers: 0, frequency: 0, orderValue: 10 },
    customers: { new: 1010, returned: 0, grew: 0, shrank: 0, lapsed: -1000 },
    largest: { id: 'a', change: 10 },
  };
  expect(resultWith({ sales: salesOver('day', days, { change, repeatRate: 0 }) }).briefing?.why).toEqual([
    'Sales without a customer brought 301 more, refunds without an order took 40 more, and known customers spent 10 more.',
    'The average order of known customers rose from 100 to 101, adding 10.',
  ]);
});

it("counts nobody as new or gone since a till's run before", async () => {
  const changes = { sales: salesOver('day', weekend), comparison: comparison({ moves: [] }) };
  expect(await renderReport(resultWith(changes))).not.toContain('only in this run');
  expect(await renderReport(resultWith(changes, { entity: 'id' }))).toContain('only in this run');
});

it("judges a silence by the customers' rhythm, and says over how long it saw that rhythm", () => {
  const said = (usualGapDays: number) => {
    const flows = range(8).map((at) => ({ start: `2024-0${at + 1}-01` }));
    const cohorts = { period: 'month', activity: 'orders', usualGapDays, flows, laterRetention: [] };
    const { findings, remarks = [] } = resultWith({ rfm: rfm(), cohorts });
    return [...findings, ...remarks].map(({ text }) => text).join();
  };
  expect(said(30)).toContain('Champions');
  expect(said(91)).not.toContain('Champions');
  expect(said(91)).toContain("Customers who came back within the data's 8 months usually did so after 91 days.");
});

it.each([
  { moved: 100, isNamed: false },
  { moved: 210, isNamed: true },
])('points out one of ten customers who spent $moved more: $isNamed', ({ moved, isNamed }) => {
  const counts = { customers: 10, orders: 10 };
  const change = {
    counts: { before: counts, after: counts },
    factors: {},
    customers: {},
    largest: { id: 'a', change: moved },
  };
  const why = resultWith({ sales: salesOver('day', weekend, { change }) }).briefing?.why ?? [];
  expect(why.join().includes('One customer')).toBe(isNamed);
});

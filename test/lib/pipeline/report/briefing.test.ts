import { expect, it } from 'vitest';
import { briefingText } from '../../../../client/commands/print-briefing.js';
import { answers, cautions, doubts, facts } from '../../../../lib/page/findings.js';
import { sentencesOf } from '../../../../lib/pipeline/report/findings.js';
import { renderReport } from '../../../../lib/pipeline/report/render.js';
import { range, resultWith, segments } from './results.js';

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

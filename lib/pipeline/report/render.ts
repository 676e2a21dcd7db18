import type { Result } from '../../core/result/result.js';
import { numberAxis } from '../../page/charts/axes.js';
import { curves } from '../../page/charts/curves.js';
import { histogram } from '../../page/charts/histogram.js';
import { ACCENT } from '../../page/colours.js';
import type { Content } from '../../page/html.js';
import { renderPage, type Section } from '../../page/page.js';
import { clip, heading } from '../../page/text.js';
import { briefingSection, reportHeader } from './briefing.js';
import { arrange, presentations } from './findings.js';
import { notesSection, withRemarks } from './remarks.js';
import { runSection } from './run-section.js';

const MOST_BYTES = 3_000_000;

/** The whole report, as one file that needs no network and runs no script. */
export async function renderReport(result: Result): Promise<string> {
  const page = await renderWithin(result, MOST_BYTES);
  // The parts with fixed caps are small as a rule, but can come to a third of the limit when every text is long.
  return Buffer.byteLength(page) < MOST_BYTES ? page : renderWithin(result, MOST_BYTES / 2);
}

/** The parts that grow with the input each take a share of `bytes`. */
async function renderWithin(result: Result, bytes: number): Promise<string> {
  const parts = await presentations();
  const { beside, ...top } = arrange(result, parts);
  const sections = new Map<string, Section>();
  const homeless = [beside.get(undefined)];
  const ranked = parts.flatMap((part) => {
    const section = part.section?.(result, bytes);
    // Nobody would see a doubt inside a fold, so a section that is all method has its remarks among the notes.
    if (!section?.body) homeless.push(beside.get(part));
    if (!section) return [];
    return { ...section, body: section.body && withRemarks(section.body, [beside.get(part)], bytes * 0.01) };
  });
  for (const section of ranked.sort((a, b) => a.rank - b.rank)) {
    const first = sections.get(section.id);
    const both = (key: 'body' | 'method'): Content => (first?.[key] ? [first[key], section[key]] : section[key]);
    sections.set(section.id, { ...section, ...first, body: both('body'), method: both('method') });
  }
  return renderPage({
    title: clip(result.run.recipe.title ?? heading(result.recipe.replaceAll('-', ' ')), 160),
    header: reportHeader(result),
    opening: briefingSection(result, parts, top),
    sections: [...sections.values(), notesSection(result, homeless, bytes * 0.02), runSection(result)],
  });
}

/** Compiles the charts' specifications and runs Vega once, so that a report made later on this thread is quicker. */
export async function warmUp(): Promise<void> {
  await presentations();
  const axis = numberAxis([0, 1]);
  const lines = [{ points: [0, 1].map((at) => ({ x: at, y: at })), colour: ACCENT }];
  await curves({ description: '', x: axis, y: axis, lines }).text();
  await histogram('', [1]).text();
}

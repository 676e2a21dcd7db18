import { ACCENT, FALL, GREY, INK, RISE } from '../colours.js';
import { compact, figure, signed } from '../format.js';
import type { Html } from '../html.js';
import { categoryAxis, numberAxis } from './axes.js';
import { widest } from './labels.js';
import { plot } from './plot.js';

interface Step {
  name: string;
  value: number;
}

interface Waterfall {
  description: string;
  before: Step;
  /** They add up to `after` less `before`. One of 0 is left out. */
  steps: readonly Step[];
  after: Step;
}

const ROW_HEIGHT = 19;
const HALF_BAR = 0.34;

/** From one total to another, a row for each step. It lies on its side, so that the names can be read on a phone. */
export function waterfall({ description, before, steps, after }: Waterfall): Html {
  const isLarge = [before, ...steps, after].some(({ value }) => Math.abs(value) >= 100_000);
  const short = (value: number): string => (isLarge ? compact(value, 1000) : figure(value));
  const total = ({ name, value }: Step) => ({ name, from: 0, to: value, colour: ACCENT, text: short(value) });
  const bars = [total(before)];
  for (const { name, value } of steps.filter((step) => step.value !== 0)) {
    const from = bars[bars.length - 1].to;
    bars.push({ name, from, to: from + value, colour: value > 0 ? RISE : FALL, text: signed(value, short) });
  }
  bars.push(total(after));
  const names = bars.map(({ name }) => name);
  return plot({
    description: `${description}: ${bars.map(({ name, text }) => `${name} ${text}`).join(', ')}`,
    x: { ...numberAxis([0, ...bars.map(({ to }) => to)], { tight: true }), ticks: [], labels: [] },
    y: categoryAxis(names, 'down'),
    height: ROW_HEIGHT * bars.length,
    overhang: widest(bars.map(({ text }) => text)) + 6,
    rects: bars.map(({ from, to, colour }, row) => ({
      x: from,
      x2: to,
      y: row - HALF_BAR,
      y2: row + HALF_BAR,
      colour,
    })),
    lines: bars.slice(0, -1).map(({ to }, row) => ({
      points: [row + HALF_BAR, row + 1 - HALF_BAR].map((y) => ({ x: to, y })),
      colour: GREY,
      thin: true,
    })),
    texts: bars.map(({ from, to, text }, y) => ({ x: Math.max(from, to), y, text, colour: INK, align: 'left', dx: 5 })),
  });
}

import { scale } from 'vega';
import { DAY_MS } from '../../core/time.js';
import { compact, decimalsFor, fixed, timeParts } from '../format.js';

/** Every axis is linear. A category stands at its index, and a time at its milliseconds. */
export interface Axis {
  domain: [number, number];
  ticks: number[];
  labels: string[];
  title: string;
  grid: boolean;
  /** Every label matters, so crowded ones are turned upright rather than thinned out. */
  keepsLabels?: boolean;
}

interface NumberOptions {
  title?: string;
  /** Shares are written as percentages, and codes such as years as they are. */
  style?: 'share' | 'code';
  /** Ends at the data, rather than at round numbers. */
  tight?: boolean;
  grid?: boolean;
}

function extentOf(values: readonly number[], margin: (value: number) => number): [number, number] {
  if (values.length === 0) return [0, 1];
  // Beyond this the span itself would overflow.
  const low = Math.max(-1e300, Math.min(1e300, ...values));
  const high = Math.min(1e300, Math.max(-1e300, ...values));
  if (high - low > Math.max(1e-300, Math.abs(high) * 1e-9)) return [low, high];
  return Math.abs(low) < 1e-290 ? [0, 1] : [low - margin(low), high + margin(high)];
}

/** Spans the values: include 0 among them for an axis that starts there. */
export function numberAxis(values: readonly number[], options: NumberOptions = {}): Axis {
  const { title = '', style, tight = false, grid = true } = options;
  const linear = scale('linear')().domain(extentOf(values, (value) => Math.abs(value) / 10));
  if (!tight) linear.nice(5);
  const isWhole = style !== 'share' && values.every(Number.isInteger);
  const ticks = (linear.ticks(5) as number[]).filter((tick) => !isWhole || Number.isInteger(tick));
  return { domain: linear.domain(), ticks, labels: tickLabels(ticks, style), title, grid };
}

function tickLabels(ticks: number[], style: NumberOptions['style']): string[] {
  if (style === 'code') return ticks.map(String);
  const step = Number((ticks.length > 1 ? ticks[1] - ticks[0] : 1).toPrecision(2));
  if (style === 'share') return ticks.map((tick) => `${fixed(tick * 100, decimalsFor(step * 100, 1))}%`);
  const size = Math.max(...ticks.map(Math.abs));
  const isCompact = (size >= 10_000 && step >= size / 100) || step < 1e-6;
  return ticks.map((tick) => (isCompact ? compact(tick, 1000) : fixed(tick, decimalsFor(step, 1))));
}

export function shareAxis(title: string): Axis {
  return numberAxis([0, 1], { title, style: 'share' });
}

export function timeAxis(times: readonly number[]): Axis {
  const domain = extentOf(times, () => DAY_MS);
  const ticks = (scale('utc')().domain(domain).ticks(5) as Date[]).map(Number);
  const step = ticks.length > 1 ? ticks[1] - ticks[0] : DAY_MS;
  const labels = ticks.map((tick) => {
    const { year, month, day, clock } = timeParts(tick);
    if (step >= 365 * DAY_MS) return String(year);
    if (step >= 28 * DAY_MS) return `${month} ${year}`;
    return tick % DAY_MS === 0 ? `${day} ${month}` : clock;
  });
  return { domain, ticks, labels, title: '', grid: false };
}

export function categoryAxis(labels: readonly string[], direction: 'across' | 'down', title = ''): Axis {
  const ends: [number, number] = [-0.5, Math.max(1, labels.length) - 0.5];
  const domain: [number, number] = direction === 'across' ? ends : [ends[1], ends[0]];
  return { domain, ticks: labels.map((_, index) => index), labels: [...labels], title, grid: false };
}

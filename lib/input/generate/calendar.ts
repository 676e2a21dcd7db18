import { DAY_MS } from '../../core/time.js';
import type { CsvWriter } from './csv-writer.js';

/** Generated data starts on a fixed date, so that a seed gives the same rows on any day. */
const START = Date.parse('2025-01-01');

const DATES = Array.from({ length: 365 }, (_, day) => new Date(START + day * DAY_MS).toISOString().slice(0, 10));

export interface Time {
  /** Of the year, from 0. */
  day: number;
  hour: number;
  /** Within the hour. */
  second: number;
}

export function writeTime({ day, hour, second }: Time, csv: CsvWriter): void {
  csv.text(DATES[day]).text(' ').digits(hour, 2);
  csv.text(':').digits(Math.floor(second / 60), 2);
  csv.text(':').digits(second % 60, 2);
}

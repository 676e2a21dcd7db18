import type { Extended } from '../extensions.js';
import type { RecipeSource } from '../recipe/schema.js';
import type { Briefing } from './briefing.js';
import type { InputSummary, RowCounts } from './input.js';
import type { WarningCode } from './warnings.js';

export const RESULT_FORMAT_VERSION = 1;

/** The content of `result.json`: every figure of the report. Each analysis adds its part. */
export interface Result extends Extended<'result'> {
  formatVersion: typeof RESULT_FORMAT_VERSION;
  recipe: string;
  /** What the rows were taken to be, and what a draft could not find. Absent for a recipe that is not drafted and has no `sales`. */
  understood?: string[];
  /** The sentences of the briefing, cautions first: nine at most, of which two cautions at most. */
  findings: Finding[];
  /** Absent in results of earlier releases, as is `remarks`. */
  briefing?: Briefing;
  /** The sentences that stand beside the report's sections. Those that are `warnings` are not repeated here. */
  remarks?: Finding[];
  input: InputSummary;
  rows: RowCounts;
  /** The recipe's `tables`: the rows kept of each and, of a joined one, the rows of `events` that found no partner in it. */
  tables?: Record<string, { rows: number; unmatched?: number }>;
  entities: number;
  warnings: Warning[];
  run: RunSummary;
}

export interface Warning {
  code: WarningCode;
  message: string;
}

export interface Finding {
  tone: 'caution' | 'fact';
  text: string;
}

interface RunSummary {
  id: string;
  /** ISO 8601, in UTC. */
  startedAt: string;
  seconds: number;
  seed: number;
  partitions: number;
  recipe: RecipeSource;
  /** Set when the run drafted its recipe. */
  drafted?: true;
  /** Set when the run only applied saved models: the address of the run that trained them. */
  scoredWith?: string;
  versions: { cohortline: string; duckdb: string; node: string };
  /** In the order in which they began. */
  steps: StepSummary[];
  cost: CostEstimate;
}

export interface StepSummary {
  name: string;
  tasks: number;
  /** From the first task's start to the last one's end. */
  seconds: number;
  /** Summed over the tasks. */
  taskSeconds: number;
  longestTaskSeconds: number;
  reads: number;
  writes: number;
  bytesRead: number;
  bytesWritten: number;
}

/** What the measured task times and requests would cost on AWS, in US dollars. An estimate. */
export interface CostEstimate {
  dollars: number;
  items: { name: string; quantity: number; unit: string; unitPrice: number; dollars: number }[];
  assumptions: string;
}

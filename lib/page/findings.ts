import type { Question } from '../core/result/briefing.js';
import type { Finding, Result } from '../core/result/result.js';
import { counted } from '../core/wording.js';
import { day } from './format.js';
import { clip } from './text.js';

/** A result before its findings are worked out. */
export type Figures = Omit<Result, 'findings'>;

/** A sentence, and where it asks to stand. One that finds no room in the briefing stands beside its analysis's section. */
export interface RankedFinding extends Finding {
  place: Question | 'caution' | 'section';
  /** Among the sentences that ask for the same place, the lowest rank comes first. */
  rank: number;
}

/** `false` and `undefined` say nothing, so that `condition && sentence` reads well. */
type Sentences = readonly (string | false | undefined)[];

function placed(texts: Sentences, where: Omit<RankedFinding, 'text'>): RankedFinding[] {
  return texts.flatMap((text) => (text ? { ...where, text } : []));
}

/** For the briefing. An action has its size and names its file, and never rests on a model without signal. */
export function answers(question: Question, rank: number, texts: Sentences): RankedFinding[] {
  return placed(texts, { tone: 'fact', place: question, rank });
}

/**
 * For the briefing: only what changes a figure there, or a decision. Grave warnings have the rank 30. To lift another
 * warning into the briefing, give its message here.
 */
export function cautions(rank: number, texts: Sentences): RankedFinding[] {
  return placed(texts, { tone: 'caution', place: 'caution', rank });
}

/** From this rank on, a fact is housekeeping and never opens the briefing. */
export const MINOR = 90;

/** Beside the section. Where the data has no trend to tell, the facts of the lowest ranks open the briefing instead. */
export function facts(rank: number, texts: Sentences): RankedFinding[] {
  return placed(texts, { tone: 'fact', place: 'section', rank });
}

/** Beside the section: what should make the reader of that section careful. */
export function doubts(texts: Sentences): RankedFinding[] {
  return placed(texts, { tone: 'caution', place: 'section', rank: 0 });
}

/** What the recipe calls its entities, in the plural. */
export function nounOf({ run }: Figures): string {
  return clip(run.recipe.noun ?? 'customers', 40);
}

/** `4,339 customers`, `1 customer` */
export function population(result: Figures, count: number): string {
  const plural = nounOf(result);
  return counted(count, plural.replace(/ies$/, 'y').replace(/(?<=ss|sh|ch|x)es$|s$/, ''), plural);
}

/** `The data covers 200 customers in 1,000 rows, from 1 Jan 2024 to 9 Dec 2024.` */
export function scopeOf(result: Figures): string {
  const { rows, entities, input } = result;
  const source = rows.kept === entities ? '' : ` in ${counted(rows.kept, 'row')}`;
  const period = input.period ? `, from ${day(input.period.from)} to ${day(input.period.to)}` : '';
  return `The ${input.address ? '' : 'generated '}data covers ${population(result, entities)}${source}${period}.`;
}

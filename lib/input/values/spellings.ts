import { areStrays, countOf } from './counts.js';
import type { Decision, Question } from './decide.js';
import { type Doubt, describeDoubt, doubtError } from './doubts.js';
import type { Finding } from './evidence.js';

// Which decimal mark a column of numbers has, and whether a column of dates has the day or the month first.

export const SPELLINGS = {
  number: { setting: 'decimal', options: ['.', ','] },
  timestamp: { setting: 'dateOrder', options: ['dmy', 'mdy'] },
} as const;
export type SpeltKind = keyof typeof SPELLINGS;

/** Those who write these signs before an amount put commas between its thousands: $90,000. */
const GROUPED_BY_COMMAS = /^[-(]?(US\$|USD|[$£₹₱₦฿]|Rs|INR|GBP)/;

type Choice = Omit<Decision, 'reading'> & { spelling?: string; doubt?: Doubt };

export function fits({ spelling }: Finding, kind: SpeltKind, chosen: string | undefined): boolean {
  return spelling === chosen || !SPELLINGS[kind].options.some((option) => option === spelling);
}

/** The two spellings, each with the number of values that only it can read. The commoner comes first. */
function proofs(kind: SpeltKind, found: readonly Finding[]): { option: string; count: number }[] {
  const countIn = (option: string): number =>
    countOf(found.filter((finding) => finding.kind === kind && finding.spelling === option));
  return SPELLINGS[kind].options
    .map((option) => ({ option, count: countIn(option) }))
    .sort((a, b) => b.count - a.count);
}

/** The spelling that a column's own values prove. A few values in the other one are mistakes. */
export function ownSpelling(kind: SpeltKind, found: readonly Finding[]): string | undefined {
  const [winner, loser] = proofs(kind, found);
  return winner.count > 0 && areStrays(loser.count, winner.count + loser.count) ? winner.option : undefined;
}

export function chooseSpelling(
  question: Question,
  kind: SpeltKind,
  own: readonly Finding[],
  ofOtherColumns: string | undefined,
  pointIsUsual: boolean,
): Choice {
  const { setting, options } = SPELLINGS[kind];
  const examplesOf = (wanted: string): string[] => own.flatMap((f) => (f.spelling === wanted ? f.example : [])).sort();
  const [[first], [second], ambiguous] = [...options, 'ambiguous'].map(examplesOf);
  if (question[setting]) return { spelling: question[setting], firm: true };
  const proven = ownSpelling(kind, own);
  if (proven) return { spelling: proven, firm: !(first && second) };
  if (own.every(({ spelling }) => spelling === 'plain')) return { firm: true };
  if (first && second) {
    return leftOpen(
      question,
      { doubt: setting, doubtExample: first, otherExample: second },
      proofs(kind, own)[0].option,
    );
  }

  const suitsPoint = (example: string): boolean => !example.includes(',') || GROUPED_BY_COMMAS.test(example);
  const usual = kind === 'number' && pointIsUsual && ambiguous.every(suitsPoint);
  const presumed = usual || ambiguous.length === 0 ? options[0] : undefined;
  const spelling = ofOtherColumns ?? question.trained?.[setting] ?? presumed;
  const doubt = { doubt: setting, doubtExample: ambiguous[0] };
  if (!spelling) return leftOpen(question, doubt, likelierSpelling(doubt, pointIsUsual));
  if (ofOtherColumns || spelling === presumed || ambiguous.length === 0) return { spelling, firm: false };
  const message = `${describeDoubt(question.name, doubt)} It is read like the data that the models were trained on, with ${setting} "${spelling}". If that is wrong, set input.columns.${question.name}.${setting}.`;
  return { spelling, firm: false, warning: { code: 'spelling-from-training', message } };
}

/** Files with semicolons come from countries that write a decimal comma and the day first. So do dates with dots. */
function likelierSpelling({ doubt, doubtExample }: Doubt, pointIsUsual: boolean): string {
  if (doubt === 'decimal') return pointIsUsual ? '.' : ',';
  return pointIsUsual && doubtExample.includes('/') ? 'mdy' : 'dmy';
}

/** An optional column is read in the `likelier` way. Any other stops the run. */
function leftOpen({ name, optional }: Question, doubt: Doubt, likelier: string): Choice {
  if (!optional) return { firm: false, refusal: doubtError(name, doubt, likelier) };
  const message = `${describeDoubt(name, doubt)} It is read with ${doubt.doubt} "${likelier}". If that is wrong, set input.columns.${name}.${doubt.doubt}.`;
  return { spelling: likelier, firm: false, doubt, warning: { code: 'assumed-spelling', message } };
}

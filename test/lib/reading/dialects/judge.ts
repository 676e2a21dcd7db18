import { InputError, type Question, questionOf } from '../../../../lib/core/errors.js';
import type { Truth } from './render.js';

export interface Figures {
  revenue?: number;
  /** Undefined where the run does not speak of customers. */
  customers?: number;
}

export interface Judgement {
  /** `asked` is right after an answer. `unhelpful` gives no wrong figure, but no way to the right one either. */
  verdict: 'right' | 'asked' | 'unhelpful' | 'wrong';
  /** What came out, for the message of a failed test. */
  outcome: string;
}

const MOST_QUESTIONS = 2;
/** A discount that is given as a rate can leave the true revenue between two cents. */
const HALF_A_CENT = 0.00501;

type Attempt = (flags: string[]) => Promise<Figures>;

/** Runs an export, and answers its questions as an owner would who knows the truth. */
export async function judge(attempt: Attempt, truth: Truth, answers: string[][] = []): Promise<Judgement> {
  let figures: Figures;
  try {
    figures = await attempt(answers.flat());
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const options = answers.length < MOST_QUESTIONS ? likeliestFirst(questionOf(error), truth) : [];
    for (const { label, flags } of options) {
      const { verdict, outcome } = await judge(attempt, truth, [...answers, flags]);
      // An owner chooses by the label, so the last answer is of use only if its label is true too.
      const revenue = promisedBy(label);
      if (verdict === 'right' && revenue !== undefined && !isTrue({ revenue }, truth))
        return { verdict: 'unhelpful', outcome: `The right option has a false label. ${label}` };
      if (verdict === 'right' || verdict === 'asked') return { verdict: 'asked', outcome };
    }
    return { verdict: 'unhelpful', outcome: error.message };
  }
  const outcome = JSON.stringify({ ...figures, answers });
  if (figures.revenue === undefined) return { verdict: 'unhelpful', outcome: `No revenue: ${outcome}` };
  return { verdict: isTrue(figures, truth) ? 'right' : 'wrong', outcome };
}

function isTrue({ revenue, customers }: Figures, truth: Truth) {
  const hasRevenue = truth.revenues.some((right) => Math.abs(right - revenue) < HALF_A_CENT);
  return hasRevenue && (customers === undefined || customers === truth.customers);
}

/** The revenue that an option's label promises, if it gives one. */
function promisedBy(label: string) {
  const [, figure] = /revenue (-?[\d,]+(?:\.\d+)?)/.exec(label) ?? [];
  return figure === undefined ? undefined : Number(figure.replaceAll(',', ''));
}

/** The options that promise the true revenue come first, which saves runs. */
function likeliestFirst(question: Question | undefined, truth: Truth) {
  const rank = (label: string) => Number(!isTrue({ revenue: promisedBy(label) }, truth));
  return (question?.options ?? []).toSorted((a, b) => rank(a.label) - rank(b.label));
}

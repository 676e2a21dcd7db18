import { InputError } from '../../core/errors.js';
import type { InputColumn } from '../../core/result/input.js';

/** A spelling that a column's values leave open. These are keys of the column's `detected` too. */
export interface Doubt {
  doubt: 'decimal' | 'dateOrder';
  /** A value that can be read in both ways or, beside `otherExample`, only in the first. */
  doubtExample: string;
  /** A value that can be read only in the second way. */
  otherExample?: string;
}

const CHOICES = {
  decimal: {
    choice: 'have a decimal point or a decimal comma',
    values: '"." or ","',
    question: 'Which is its decimal mark?',
    labels: { '.': 'The point: 1,234.50 is over a thousand', ',': 'The comma: 1.234,50 is over a thousand' },
  },
  dateOrder: {
    choice: 'be day-first or month-first',
    values: 'dmy or mdy',
    question: 'Which comes first in its dates?',
    labels: { dmy: 'The day: 03/04 is 3 April', mdy: 'The month: 03/04 is 4 March' },
  },
} as const;

export function describeDoubt(name: string, { doubt, doubtExample, otherExample }: Doubt): string {
  return otherExample
    ? `"${name}" is spelt in two ways: "${doubtExample}" and "${otherExample}".`
    : `"${name}" could ${CHOICES[doubt].choice} (${doubtExample}).`;
}

/** The error that asks for the setting. The `likelier` value is offered first. */
export function doubtError(name: string, found: Doubt, likelier: string): InputError {
  const { doubt: setting, otherExample } = found;
  const { values, question, labels } = CHOICES[setting];
  const remedy = `Set input.${setting} to ${values}, or input.columns.${name}.${setting} for this column alone.`;
  const loss = otherExample ? ' Rows in the other spelling are then rejected.' : '';
  const error = new InputError(`${describeDoubt(name, found)} ${remedy}${loss}`);
  const options = Object.entries(labels)
    .sort(([a], [b]) => Number(b === likelier) - Number(a === likelier))
    .map(([value, label]) => ({ label, flags: ['--set', `input.${setting}=${value}`] }));
  error.question = { text: `${describeDoubt(name, found)} ${question}`, options };
  return error;
}

/** Throws the question of how an optional column is spelt, if its values have left that open. */
export function expectSettled({ name, detected }: Pick<InputColumn, 'name' | 'detected'>): void {
  const { doubt, doubtExample, otherExample } = detected;
  if (doubt !== 'decimal' && doubt !== 'dateOrder') return;
  const found: Doubt = { doubt, doubtExample: String(doubtExample), otherExample: otherExample?.toString() };
  throw doubtError(name, found, String(detected[doubt]));
}

/** The settings that keep a column's spelling for the next export, which may not show it. A guess is not kept. */
export function spellingToDeclare({ detected }: InputColumn, type: string): InputColumn['detected'] {
  const { decimal, dateOrder, doubt } = detected;
  if (doubt) return {};
  return { ...(decimal === ',' && type === 'number' && { decimal }), ...(dateOrder && { dateOrder }) };
}

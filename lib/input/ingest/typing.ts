import { messageOf, RecipeError } from '../../core/errors.js';
import type { TypedColumn } from '../../core/run/dataset.js';
import type { Run } from '../../core/run/run.js';
import { expectColumn } from '../../core/sql/columns.js';
import { planCopies } from '../copies/check.js';
import { type Decision, decide } from '../values/decide.js';
import type { Evidence } from '../values/evidence.js';
import type { Reading } from '../values/reading.js';
import { asOfConditions } from './as-of.js';
import { type DerivedColumn, derivedColumns, withDerivedColumns } from './derived.js';
import { conditionsOf } from './drop-rules.js';
import { expectFillable } from './fill.js';
import { fileNames, positionOf, type ReadingPlan, typedPlanOf } from './reading-plan.js';

/** What reading the input needs from the rest of the recipe. It is passed in, since the analyses are a layer above. */
export interface RecipeChecks {
  /** Every name by which the recipe may mean a column of the input. */
  namesUsedBy: (run: Run) => Promise<string[]>;
  /**
   * Throws if the recipe does not fit the columns. Returns the drop rules that apply. Of a recipe with `entity` tables, no
   * more than those rules is checked until their columns are given as `others`.
   */
  checkRecipe: (
    run: Run,
    columns: TypedColumn[],
    others?: ReadonlyMap<string, TypedColumn[]>,
  ) => Promise<{ dropRules: Record<string, string> }>;
}

const TYPE_ERROR = /\b(BIGINT|DOUBLE|BOOLEAN|TIMESTAMP|INT64)\b/;

/** Whether a recipe failed on a column's type, and so may fit another. */
export function isTypeError(error: unknown): boolean {
  return TYPE_ERROR.test(messageOf(error));
}

const TEXT: Reading = { type: 'text', declared: false };

export function decideColumns({ sources, columns, provenText }: ReadingPlan, evidence: Evidence): Decision[] {
  const pointIsUsual = sources.every(({ layout }) => layout.format !== 'csv' || layout.delimiter !== ';');
  const text: Decision = { reading: TEXT, firm: true };
  return decide(columns, evidence, pointIsUsual).map((decision, i) => (provenText.includes(i) ? text : decision));
}

/** Decides how the columns are read in this pass, and checks the recipe against them. */
export async function saveTypedPlan(
  run: Run,
  checks: RecipeChecks,
  plan: ReadingPlan,
  evidence: Evidence,
  guessed: boolean,
): Promise<void> {
  const decisions = decideColumns(plan, evidence);
  const refusal = decisions.find((decision) => decision.refusal)?.refusal;
  if (refusal) throw Object.assign(refusal, { message: `${fileNames(plan.sources)}: ${refusal.message}` });

  const decided = decisions.map(({ reading }, position) => {
    const unused = plan.columns[position].header === '' && !reading.declared && !plan.provenText.includes(position);
    return unused && !evidence[position] ? null : reading;
  });
  expectFillable(plan);
  expectNamedColumns(plan, typedColumnsOf(plan, decided));
  const { readings, typedColumns, derived, dropRules } = await firstThatFits(run, checks, plan, decided);
  const dropConditions = [...asOfConditions(plan.table), ...(await conditionsOf(run, dropRules, typedColumns))];
  const warnings = decisions.flatMap(({ warning }) => warning ?? []);
  const copies = await planCopies(run, plan.table, typedColumns);
  const typed = { ...plan, copies, readings, typedColumns, derived, guessed, dropConditions, warnings };
  await run.save(typedPlanOf(plan.table.name, plan.pass), typed);
}

type Readings = (Reading | null)[];

function typedColumnsOf({ columns }: ReadingPlan, readings: Readings): TypedColumn[] {
  return columns.flatMap(({ name }, i) => (readings[i] ? { name, type: readings[i].type } : []));
}

/** Checks the columns that `timeOfDay` and `fill` name. Data to score may lack a column that is only filled. */
function expectNamedColumns(plan: ReadingPlan, columns: TypedColumn[]): void {
  const expect = (name: string | undefined, key: string): void => {
    if (name) expectColumn(columns, plan.columns[positionOf(plan, name)]?.name ?? name, key, 'the input');
  };
  const { input, trained } = plan.table;
  for (const { name, timeOfDay } of plan.columns) expect(timeOfDay, `input.columns.${name}.timeOfDay`);
  expect(input.fill?.within, 'input.fill.within');
  if (trained.length === 0) for (const name of input.fill?.columns ?? []) expect(name, 'input.fill.columns');
}

/** A recipe whose SQL takes 12%, "Rs. 5" or "3:04 PM PST" apart by itself gets those columns as text. */
async function firstThatFits(
  run: Run,
  { checkRecipe }: RecipeChecks,
  plan: ReadingPlan,
  decided: Readings,
): Promise<{
  readings: Readings;
  typedColumns: TypedColumn[];
  derived: DerivedColumn[];
  dropRules: Record<string, string>;
}> {
  const asText = (...traits: (keyof Reading)[]): Readings =>
    decided.map((reading) => (reading && !reading.declared && traits.some((trait) => reading[trait]) ? TEXT : reading));
  // Comparing a number with '12%' fails only once a row is read, so the check below would not find it.
  const comparesPercent = /'[\d.,-]+ ?%'/.test(JSON.stringify(run.recipe).replaceAll(/like '/gi, ''));
  const choices = [
    comparesPercent ? asText('unit') : decided,
    asText('unit'),
    asText('zoned'),
    asText('unit', 'zoned'),
    asText('currency'),
  ];
  let firstError: RecipeError | undefined;
  for (const readings of new Map(choices.map((choice) => [JSON.stringify(choice), choice])).values()) {
    const read = typedColumnsOf(plan, readings);
    try {
      const derived = await derivedColumns(run, plan.table, read);
      const typedColumns = withDerivedColumns(read, derived);
      return { readings, typedColumns, derived, ...(await checkRecipe(run, typedColumns)) };
    } catch (error) {
      if (!(error instanceof RecipeError)) throw error;
      firstError ??= error;
    }
  }
  throw firstError;
}

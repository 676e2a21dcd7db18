import { RecipeError } from '../../core/errors.js';
import { ROW_NUMBER } from '../../core/recipe/schema.js';
import { dropCondition } from '../../core/recipe/statements.js';
import { createEmptyInputRows, type TypedColumn } from '../../core/run/dataset.js';
import type { Run } from '../../core/run/run.js';
import type { Database } from '../../core/sql/database.js';
import { identifier, literal } from '../../core/sql/quote.js';
import { parseSelect } from '../../core/sql/select.js';

const TOKEN = /'(?:[^']|'')*'|"(?:[^"]|"")*"|--.*|\/\*[\s\S]*?\*\/|\bcolumns\s*\(|[()]/gi;
const STAR_BEFORE = /([(,[]\s*)\*\s*$/;

/** Rewrites drop rules, which were checked as WHERE clauses, for a CASE over rows that also have our own columns. */
export async function conditionsOf(
  run: Run,
  rules: Record<string, string>,
  columns: TypedColumn[],
): Promise<[name: string, condition: string][]> {
  const conditions: [string, string][] = [];
  if (Object.keys(rules).length === 0) return conditions;
  const db = await run.openDatabase({ threads: 1 });
  await createEmptyInputRows(db, { columns });
  const events = `(SELECT ${columns.map(({ name }) => identifier(name)).join(', ')} FROM input_rows) AS events`;
  for (const [name, rule] of Object.entries(rules)) {
    await expectOwnRow(db, dropCondition(rule), `drop.${name}`, ' Filter in "features" instead.');
    conditions.push([name, await spellOutColumns(db, dropCondition(rule), events)]);
  }
  return conditions;
}

/** Refuses SQL that needs more than the row that is being read. `key` names it in the recipe. */
export async function expectOwnRow(db: Database, expression: string, key: string, remedy = ''): Promise<void> {
  const used = await parseSelect(db, `SELECT ${expression}`, key);
  if (used.tables.size > 0 || [...used.columns].some((column) => column.toLowerCase() === ROW_NUMBER)) {
    throw new RecipeError(`${key} can use only the values of its own row, not ${ROW_NUMBER} or a table.${remedy}`);
  }
  if (used.parameters.size > 0) {
    throw new RecipeError(`${key} cannot use $as_of, which is known only after the rules have been applied.`);
  }
}

/** In a WHERE, a condition on COLUMNS(...) must hold for each of them. */
async function spellOutColumns(db: Database, condition: string, events: string): Promise<string> {
  const parts = splitAtColumns(condition);
  if (parts.length === 1) return condition;
  const namesIn = async (selected: string): Promise<string[]> =>
    (await db.describe(`SELECT ${selected} FROM ${events}`)).map(({ name }) => name);
  const names: string[][] = [];
  for (const [position, part] of parts.entries()) names.push(position % 2 === 1 ? await namesIn(part) : []);
  const count = (await namesIn(condition)).length;

  const forColumn = (index: number): string =>
    parts
      .map((part, position) => {
        // A list that is unpacked with a star is written out: DuckDB refuses it beside another rule's IS NULL.
        if (position % 2 === 0) return position < parts.length - 1 ? part.replace(STAR_BEFORE, '$1') : part;
        if (STAR_BEFORE.test(parts[position - 1])) return names[position].map(identifier).join(', ');
        const unpacked = /\bunpack\s*\(\s*$/i.test(parts[position - 1]);
        const all = unpacked || (count === 1 && names[position].length > 1);
        return all ? `COLUMNS(${literal(names[position])})` : identifier(names[position][index]);
      })
      .join('');
  return `(${Array.from({ length: count }, (_, index) => forColumn(index)).join(' AND ')})`;
}

/** The parts at odd positions are the COLUMNS(...) expressions. */
function splitAtColumns(sql: string): string[] {
  const cuts = [0];
  let depth = 0;
  for (const { 0: token, index } of sql.matchAll(TOKEN)) {
    if (depth === 0 && !/^columns/i.test(token)) continue;
    if (depth === 0) cuts.push(index);
    if (token === '(' || /^columns/i.test(token)) depth++;
    if (token === ')' && --depth === 0) cuts.push(index + 1);
  }
  return cuts.map((cut, position) => sql.slice(cut, cuts[position + 1]));
}

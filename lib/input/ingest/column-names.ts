import { ROW_NUMBER } from '../../core/recipe/schema.js';
import { DROPPED, SLICE, SLICE_ROW } from '../../core/run/dataset.js';
import { WORKING_COLUMNS } from '../../core/run/work-files.js';

export const PARTITION = '_partition';

const RESERVED = [ROW_NUMBER, SLICE, SLICE_ROW, DROPPED, ...Object.values(WORKING_COLUMNS), PARTITION];

export function isReserved(name: string): boolean {
  return RESERVED.includes(name.toLowerCase());
}

/** A column of the whole input. */
export interface NamedColumn {
  name: string;
  /** As the first file that has it writes it. */
  header: string;
}

/** What is left of a name without its case, spaces, underscores, hyphens and dots. */
export function looseName(name: string): string {
  const folded = name.normalize('NFKC').toLowerCase();
  return folded.replace(/[\s_.\u200B\uFEFF-]/g, '') || folded;
}

/**
 * Makes one list of columns from the headers of all files, and gives each field's position in it. A column takes the
 * spelling of the name in `used` that means it.
 */
export function nameColumns(
  headersOfFiles: readonly (readonly string[])[],
  used: readonly string[],
): { columns: NamedColumn[]; positions: number[][] } {
  const found: NamedColumn[] = [];
  const known = new Map<string, number[]>();
  const positions = headersOfFiles.map((headers) => {
    const signature = JSON.stringify(headers);
    const matched = known.get(signature) ?? matchHeaders(found, headers);
    known.set(signature, matched);
    return matched;
  });

  const usable = used.filter((name) => !isReserved(name));
  const chosen = pair(
    found.map(({ name }) => name),
    usable,
    (name) => name.toLowerCase(),
  );
  const wanted = found.map(({ name }, position) => usable[chosen[position]] ?? name);

  // Columns that the recipe names get their names first. Any other whose name is taken by then gets a number.
  const taken = new Set(RESERVED);
  const claim = (name: string): boolean => !taken.has(name.toLowerCase()) && Boolean(taken.add(name.toLowerCase()));
  const served = wanted.map((name, position) => chosen[position] >= 0 && claim(name));
  const columns = wanted
    .map((name, position) => ({ name, free: served[position] || claim(name) }))
    .map(({ name, free }, position) => {
      let number = 2;
      while (!free && !claim(`${name}_${number}`)) number++;
      return { name: free ? name : `${name}_${number}`, header: found[position].header };
    });
  return { columns, positions };
}

/** Adds to `found` the headers that it lacks. */
function matchHeaders(found: NamedColumn[], headers: readonly string[]): number[] {
  const names = headers.map(
    (header, position) => header.replace(/[\s\0]*[\r\n\0]\s*/g, ' ').trim() || `column_${position + 1}`,
  );
  const matches = pair(
    names,
    found.map(({ name }) => name),
  );
  return matches.map((match, i) => (match >= 0 ? match : found.push({ name: names[i], header: headers[i] }) - 1));
}

/**
 * For each name, the position of its partner among `others`, or -1. Exact matches come first, then those in another
 * case, then loose ones. Of others with the same `identity`, only one gets a partner.
 */
function pair(
  names: readonly string[],
  others: readonly string[],
  identity: (name: string, position: number) => unknown = (_, position) => position,
): number[] {
  const partners = names.map(() => -1);
  const paired = new Set<unknown>();
  for (const simplify of [String, (name: string): string => name.toLowerCase(), looseName]) {
    const simple = others.map((other) => simplify(other));
    for (const [position, name] of names.entries()) {
      if (partners[position] >= 0) continue;
      const wanted = simplify(name);
      const partner = simple.findIndex((other, i) => other === wanted && !paired.has(identity(others[i], i)));
      if (partner >= 0) paired.add(identity(others[partner], partner));
      partners[position] = partner;
    }
  }
  return partners;
}

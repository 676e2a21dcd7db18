import { isAbsolute } from 'node:path';
import { InputError, RecipeError } from '../../core/errors.js';
import { recipeNameFor } from '../../core/recipe/names.js';
import { readSavedRecipe } from '../../core/recipe/saved.js';
import type { Recipe } from '../../core/recipe/schema.js';
import { inputToDraftFor } from '../../core/run/request.js';
import { addressIn, isS3Address, splitAddress } from '../../core/storage/address.js';
import { bytesOf, type ObjectStore } from '../../core/storage/object-store.js';
import { didYouMean, listed } from '../../core/wording.js';
import { builtInNames, builtInText, DEMO_RECIPE, MOST_RECIPE_BYTES } from './built-in.js';
import { parseRecipe, parseRecipeText } from './parse.js';

interface RecipeChoice {
  recipe?: string | Record<string, unknown>;
  input?: string;
  scoreWith?: string;
  set?: Record<string, unknown>;
  seed?: number;
}

type OpenFolder = (address: string) => Promise<ObjectStore>;

/**
 * The recipe that a request asks for, with the request's changes laid over it. For an input that is to get a draft, it
 * has only a name and the way to read the files.
 */
export async function loadRecipe(choice: RecipeChoice, open: OpenFolder): Promise<Recipe> {
  const { recipe = DEMO_RECIPE, scoreWith, seed } = choice;
  const set = { ...choice.set, ...(seed !== undefined && { seed }) };
  if (scoreWith !== undefined) {
    if (choice.recipe) throw new InputError('Give either "recipe" or "scoreWith": a saved run has its own recipe.');
    const saved = await readSavedRecipe(await open(scoreWith));
    // The day on which the training data ended would drop all newer rows.
    return parseRecipe({ ...saved.recipe, asOf: undefined }, `The recipe of ${scoreWith}`, set);
  }
  const input = inputToDraftFor(choice);
  if (input !== undefined) {
    const reading = Object.entries(set).filter(([key]) => /^(name|input)(\.|$)/.test(key));
    return parseRecipe({ name: recipeNameFor(input) }, 'The recipe', Object.fromEntries(reading));
  }
  if (typeof recipe !== 'string') return parseRecipe(recipe, 'The recipe', set);

  const builtIn = builtInNames();
  if (builtIn.includes(recipe))
    return parseRecipe(parseRecipeText(builtInText(recipe), recipe), `The recipe ${recipe}`, set);
  if (!/[./\\]/.test(recipe)) {
    throw new RecipeError(
      `There is no built-in recipe "${recipe}".${didYouMean(recipe, builtIn)} There are ${listed(builtIn)}.`,
    );
  }
  const loaded = parseRecipe(parseRecipeText(await readRecipeFile(recipe, open), recipe), recipe, set);
  const tables = Object.entries(loaded.tables ?? {}).map(([name, table]) => ({ key: `tables.${name}`, table }));
  for (const { key, table } of [{ key: 'input', table: loaded.input }, ...tables]) {
    if (table.path !== undefined && !(`${key}.path` in set)) table.path = besideRecipe(table.path, recipe);
  }
  return loaded;
}

async function readRecipeFile(address: string, open: OpenFolder): Promise<string> {
  const { folder, name } = splitAddress(address);
  const store = await open(folder);
  const file = await store.stat(name);
  if (!file) throw new RecipeError(`The recipe ${address} does not exist.`);
  if (file.size > MOST_RECIPE_BYTES)
    throw new RecipeError(`${address} is too large for a recipe. Pass data as the input.`);
  const bytes = await bytesOf(await store.read(name));
  // Windows PowerShell writes UTF-16 when `init` is redirected to a file.
  return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(bytes);
}

/** A relative path in a recipe starts at the recipe's folder, so that it means the same from anywhere. */
function besideRecipe(path: string, recipe: string): string {
  if (isS3Address(path) || isAbsolute(path)) return path;
  return addressIn(splitAddress(recipe).folder, path);
}

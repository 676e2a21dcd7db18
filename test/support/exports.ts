import { resolve } from 'node:path';
import { Command } from 'commander';
import { setOption, splitHints, valuesOf, withDraftFlags } from '../../client/commands/options.js';
import type { Result } from '../../lib/core/result/result.js';
import type { Request } from '../../lib/core/run/request.js';
import { readJson } from './pipeline.js';

/** For `set`: leaves the analyses out that neither the revenue nor the number of customers needs. */
export const SALES_ONLY = {
  models: null,
  segments: null,
  lifetimeValue: null,
  cohorts: null,
  rfm: null,
  queries: null,
};

/** The request that the command line makes of these flags, on top of `set`. */
export async function requestOf(input: string, flags: string[] = [], set: Request['set'] = {}): Promise<Request> {
  const command = withDraftFlags(new Command()).addOption(setOption()).exitOverride();
  // As on a terminal, the later of --amount and --total replaces the other.
  command.on('option:amount', () => command.setOptionValue('total', undefined));
  command.on('option:total', () => command.setOptionValue('amount', undefined));
  const [draft, rest] = splitHints(command.parse(flags, { from: 'user' }).opts());
  return { input, draft, set: { ...set, ...(await valuesOf(rest.set)) } };
}

/** The entries of the expected.json in a folder of test/fixtures, each with its file's name and its path as `input`. */
export function expectedIn(folder: string) {
  const entries = Object.entries(readJson('test/fixtures', folder, 'expected.json'));
  return entries.map(([file, expected]) => ({ file, input: resolve('test/fixtures', folder, file), ...expected }));
}

export function toCents(amount?: number) {
  return amount && Math.round(amount * 100) / 100;
}

/** A result's figures, under the names that they have in an expected.json. */
export function headlineOf(result: Result) {
  return {
    customers: result.entities,
    orders: result.sales?.orders,
    gross: toCents(result.sales?.gross),
    net: toCents(result.sales?.net),
    lastDay: result.input.period?.to.slice(0, 10),
  };
}

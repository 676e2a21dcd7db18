import type { Columns } from '../learner.js';
import { FEATURE_SLOTS, GROUP_ROWS, type Route } from './routes.js';
import { MOST_LEAVES } from './tree.js';

// Scores trees of any size; sift.ts is quicker for small ones. A block of rows goes down one tree after another, four
// rows at a time: no branch depends on a value, and while one row waits for memory the others go on.
const BLOCK_ROWS = 512;
/** A block with many features has fewer rows. */
const BLOCK_SLOTS = 1 << 19;

/**
 * V8 compiles the address and length of a module's unexported constant into the loops that use it. For nested loops it
 * does so only if the arrays are first destructured into local constants.
 */
const scratch = {
  /** The block's values: group after group, feature after feature, row after row, two slots each. */
  slots: new Float64Array(BLOCK_SLOTS),
  /** For each pair of slots, the effect of that feature on that row. */
  moves: new Float64Array(BLOCK_SLOTS / 2),
  /** Copies of the current route's arrays. They are large, but pages that are never written take no memory. */
  links: new Int32Array(4 * MOST_LEAVES),
  numbers: new Float64Array(4 * MOST_LEAVES),
  /** The leaf that each row has reached. */
  leaves: new Int32Array(BLOCK_ROWS),
};

/**
 * Adds the values of the leaves that each row reaches to `outputs`, and writes each feature's effect on the row to
 * `effects`, if given. Both `columns` and `effects` are of the routes' features, in their order.
 */
export function walkRoutes(routes: Route[], columns: Columns, outputs: Float64Array[], effects?: Float64Array[]): void {
  const groupSlots = FEATURE_SLOTS * (columns.length + 1);
  const blockRows = Math.min(BLOCK_ROWS, GROUP_ROWS * Math.floor(BLOCK_SLOTS / groupSlots));
  for (let first = 0; first < outputs[0].length; first += blockRows) {
    const block = (values: Float64Array): Float64Array => values.subarray(first, first + blockRows);
    for (const [at, column] of columns.entries()) fillSlots(block(column), FEATURE_SLOTS * (at + 1), groupSlots);
    walkBlock(routes, outputs.map(block), groupSlots);
    for (const [at, effect] of effects?.entries() ?? []) readMoves(block(effect), FEATURE_SLOTS * (at + 1), groupSlots);
  }
}

function walkBlock(routes: Route[], outputs: Float64Array[], groupSlots: number): void {
  // The last group is walked whole, whatever its spare slots hold.
  const groups = Math.ceil(outputs[0].length / GROUP_ROWS);
  const sums = outputs.map(() => new Float64Array(groups * GROUP_ROWS));
  for (const [at, output] of outputs.entries()) sums[at].set(output);
  scratch.moves.fill(0, 0, (groups * groupSlots) / 2);
  for (const route of routes) {
    descend(route, outputs[0].length, groupSlots);
    for (let at = 0; at < route.values.length; at++) addLeaves(sums[route.output + at], route.values[at]);
  }
  for (const [at, output] of outputs.entries()) output.set(sums[at].subarray(0, output.length));
}

function slotOfRow(row: number, groupSlots: number): number {
  return (row >> 2) * groupSlots + 2 * (row & 3);
}

/** A missing value is NaN in its first slot, which exceeds no threshold, and infinity in its second. */
function fillSlots(values: Float64Array, featureSlot: number, groupSlots: number): void {
  for (let row = 0; row < values.length; row++) {
    const slot = featureSlot + slotOfRow(row, groupSlots);
    const value = values[row];
    scratch.slots[slot] = value;
    scratch.slots[slot + 1] = Number.isNaN(value) ? Number.POSITIVE_INFINITY : value;
  }
}

function readMoves(into: Float64Array, featureSlot: number, groupSlots: number): void {
  for (let row = 0; row < into.length; row++)
    into[row] = scratch.moves[(featureSlot + slotOfRow(row, groupSlots)) >> 1];
}

function addLeaves(sums: Float64Array, values: Float64Array): void {
  const { leaves } = scratch;
  for (let row = 0; row < sums.length; row += 4) {
    sums[row] += values[leaves[row]];
    sums[row + 1] += values[leaves[row + 1]];
    sums[row + 2] += values[leaves[row + 2]];
    sums[row + 3] += values[leaves[row + 3]];
  }
}

/** `a` to `d` are the current nodes of a group's four rows, as indexes into `links` and `numbers`. */
function descend(route: Route, rows: number, groupSlots: number): void {
  const { slots, moves, links, numbers, leaves } = scratch;
  const { depth } = route;
  links.set(route.links);
  numbers.set(route.numbers);
  for (let row = 0, group = 0; row < rows; row += 4, group += groupSlots) {
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    // A child's index is above its parent's, so the sum stops changing only when all four rows are at leaves.
    for (let level = 0, before = -1; level < depth && before !== ((a + b + c + d) | 0); level++) {
      before = (a + b + c + d) | 0;
      let slot = (group + links[a]) | 0;
      a = (links[a | 1] + (+(slots[slot] > numbers[a]) << 1)) | 0;
      moves[slot >> 1] += numbers[a | 1];
      slot = (group + 2 + links[b]) | 0;
      b = (links[b | 1] + (+(slots[slot] > numbers[b]) << 1)) | 0;
      moves[slot >> 1] += numbers[b | 1];
      slot = (group + 4 + links[c]) | 0;
      c = (links[c | 1] + (+(slots[slot] > numbers[c]) << 1)) | 0;
      moves[slot >> 1] += numbers[c | 1];
      slot = (group + 6 + links[d]) | 0;
      d = (links[d | 1] + (+(slots[slot] > numbers[d]) << 1)) | 0;
      moves[slot >> 1] += numbers[d | 1];
    }
    leaves[row] = a >> 1;
    leaves[row + 1] = b >> 1;
    leaves[row + 2] = c >> 1;
    leaves[row + 3] = d >> 1;
  }
}

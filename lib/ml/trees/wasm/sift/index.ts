// The kernel that scores small trees. ../../sift.ts describes the method, and these exports.

/** A block of rows meets a group of trees while both are in the processor's caches. */
const BLOCK_ROWS = 128;
const GROUP_TREES = 8;
/** So many of a row's sums fit in six vector registers. */
const LANES_AT_ONCE = 12;
const EDGES = 256;
/** Bytes are compared as signed numbers, so this stands for bin 0. */
const LOWEST_BIN = -128;
const HIGHEST_BIN = 127;

let features = 0;
let lanes = 0;
let trees = 0;
let mostRows = 0;
// Addresses. The host fills the first five.
/** A column of doubles for each feature, and then one for each lane. */
let columns: usize = 0;
/** For each feature its thresholds in ascending order, and then infinities. */
let edges: usize = 0;
/** Four bytes for each split: its node, its column of `bins`, the last bin that goes left, and its left child. */
let splits: usize = 0;
/** Two integers for each tree, and for one more: the number of splits and of nodes in the trees before it. */
let firsts: usize = 0;
/** For each node, what it adds to each lane. */
let amounts: usize = 0;
/** For each feature two columns of the block: a missing value is in the lowest bin, and then in the highest. */
let bins: usize = 0;
/** For each tree of the group, the address in `amounts` of the leaf that each row of the block has reached. */
let reached: usize = 0;
/** For each row of the block, its lanes. */
let sums: usize = 0;

export function start(featureCount: i32, laneCount: i32, treeCount: i32, splitCount: i32, rows: i32): void {
  heap.reset();
  features = featureCount;
  lanes = laneCount;
  trees = treeCount;
  mostRows = rows;
  columns = heap.alloc(8 * mostRows * (features + lanes));
  edges = heap.alloc(8 * EDGES * features);
  splits = heap.alloc(4 * splitCount);
  firsts = heap.alloc(8 * (trees + 1));
  amounts = heap.alloc(8 * lanes * (2 * splitCount + trees));
  bins = heap.alloc(2 * BLOCK_ROWS * features);
  reached = heap.alloc(4 * BLOCK_ROWS * GROUP_TREES);
  sums = heap.alloc(8 * lanes * BLOCK_ROWS);
}

export function columnAddress(column: i32): usize {
  return columns + 8 * mostRows * column;
}

export function edgesAddress(): usize {
  return edges;
}

export function splitsAddress(): usize {
  return splits;
}

export function firstsAddress(): usize {
  return firsts;
}

export function amountsAddress(): usize {
  return amounts;
}

export function sift(rows: i32): void {
  for (let first = 0; first < rows; first += BLOCK_ROWS) siftBlock(first, min(BLOCK_ROWS, rows - first));
}

function siftBlock(first: i32, rows: i32): void {
  for (let feature = 0; feature < features; feature++) findBins(feature, columnAddress(feature) + 8 * first, rows);
  for (let lane = 0; lane < lanes; lane++) {
    copyDoubles(sums + 8 * lane, 8 * lanes, columnAddress(features + lane) + 8 * first, 8, rows);
  }
  for (let group = 0; group < trees; group += GROUP_TREES) {
    const count = min(GROUP_TREES, trees - group);
    for (let at = 0; at < count; at++) {
      for (let row = 0; row < rows; row += 64) findLeaves(group + at, row, reached + 4 * (BLOCK_ROWS * at + row));
    }
    for (let lane = 0; lane < lanes; lane += LANES_AT_ONCE) addLeaves(count, lane, rows);
  }
  for (let lane = 0; lane < lanes; lane++) {
    copyDoubles(columnAddress(features + lane) + 8 * first, 8, sums + 8 * lane, 8 * lanes, rows);
  }
}

/**
 * A value's bin is the number of thresholds below it. A binary search takes each step for all rows, so that none waits
 * for its last one, and has no branch to mispredict.
 */
function findBins(feature: i32, values: usize, rows: i32): void {
  const own = edges + 8 * EDGES * feature;
  const found = bins + 2 * BLOCK_ROWS * feature;
  memory.fill(found, 0, BLOCK_ROWS);
  for (let step = EDGES / 2; step > 0; step >>= 1) {
    const compared = own + 8 * (step - 1);
    if (load<f64>(compared) === Infinity) continue;
    for (let row = 0; row < rows; row++) {
      const bin = i32(load<u8>(found + row));
      store<u8>(found + row, bin + step * i32(load<f64>(values + 8 * row) > load<f64>(compared + 8 * bin)));
    }
  }
  for (let row = 0; row < rows; row++) {
    const bin = LOWEST_BIN + load<u8>(found + row);
    store<i8>(found + row, bin);
    store<i8>(found + BLOCK_ROWS + row, Number.isNaN(load<f64>(values + 8 * row)) ? HIGHEST_BIN : bin);
  }
}

/** For 64 rows from `row` on. Every split sees all of them, and moves on those that are at its node. */
function findLeaves(tree: i32, row: i32, leaves: usize): void {
  // Each has the nodes of sixteen rows.
  let a = i8x16.splat(0);
  let b = a;
  let c = a;
  let d = a;
  const end = splits + 4 * load<i32>(firsts + 8 * (tree + 1));
  for (let split = splits + 4 * load<i32>(firsts + 8 * tree); split < end; split += 4) {
    const node = v128.load8_splat(split);
    const tested = bins + BLOCK_ROWS * i32(load<u8>(split + 1)) + row;
    const lastLeft = i8x16.add(v128.load8_splat(split + 2), i8x16.splat(i8(LOWEST_BIN)));
    const toLeft = i8x16.sub(v128.load8_splat(split + 3), node);
    a = moved(a, node, toLeft, i8x16.gt_s(v128.load(tested), lastLeft));
    b = moved(b, node, toLeft, i8x16.gt_s(v128.load(tested, 16), lastLeft));
    c = moved(c, node, toLeft, i8x16.gt_s(v128.load(tested, 32), lastLeft));
    d = moved(d, node, toLeft, i8x16.gt_s(v128.load(tested, 48), lastLeft));
  }
  const root = amounts + 8 * lanes * load<i32>(firsts + 8 * tree + 4);
  storeAddresses(leaves, a, root);
  storeAddresses(leaves + 64, b, root);
  storeAddresses(leaves + 128, c, root);
  storeAddresses(leaves + 192, d, root);
}

/** A comparison that holds gives -1, and a right child follows the left one. */
function moved(nodes: v128, node: v128, toLeft: v128, goesRight: v128): v128 {
  return i8x16.add(nodes, v128.and(i8x16.eq(nodes, node), i8x16.sub(toLeft, goesRight)));
}

function storeAddresses(to: usize, nodes: v128, root: usize): void {
  const start = i32x4.splat(i32(root));
  const size = i16x8.splat(i16(8 * lanes));
  const low = i16x8.extend_low_i8x16_u(nodes);
  const high = i16x8.extend_high_i8x16_u(nodes);
  v128.store(to, i32x4.add(start, i32x4.extmul_low_i16x8_u(low, size)));
  v128.store(to, i32x4.add(start, i32x4.extmul_high_i16x8_u(low, size)), 16);
  v128.store(to, i32x4.add(start, i32x4.extmul_low_i16x8_u(high, size)), 32);
  v128.store(to, i32x4.add(start, i32x4.extmul_high_i16x8_u(high, size)), 48);
}

/** Adds to `LANES_AT_ONCE` of each row's sums what its leaves in the group's trees have for them. */
function addLeaves(count: i32, lane: i32, rows: i32): void {
  for (let row = 0; row < rows; row++) {
    const to = sums + 8 * (lanes * row + lane);
    let a = v128.load(to);
    let b = v128.load(to, 16);
    let c = v128.load(to, 32);
    let d = v128.load(to, 48);
    let e = v128.load(to, 64);
    let f = v128.load(to, 80);
    for (let at = reached + 4 * row, end = at + 4 * BLOCK_ROWS * count; at < end; at += 4 * BLOCK_ROWS) {
      const leaf = load<usize>(at) + 8 * lane;
      a = f64x2.add(a, v128.load(leaf));
      b = f64x2.add(b, v128.load(leaf, 16));
      c = f64x2.add(c, v128.load(leaf, 32));
      d = f64x2.add(d, v128.load(leaf, 48));
      e = f64x2.add(e, v128.load(leaf, 64));
      f = f64x2.add(f, v128.load(leaf, 80));
    }
    v128.store(to, a);
    v128.store(to, b, 16);
    v128.store(to, c, 32);
    v128.store(to, d, 48);
    v128.store(to, e, 64);
    v128.store(to, f, 80);
  }
}

function copyDoubles(to: usize, toStep: i32, from: usize, fromStep: i32, count: i32): void {
  for (let at = 0; at < count; at++) store<f64>(to + toStep * at, load<f64>(from + fromStep * at));
}

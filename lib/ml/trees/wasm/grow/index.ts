// The kernel that grows trees. ../../grow.ts describes these exports.
import { FullHistograms } from './full-histograms';
import { Grower } from './grower';
import { Histograms } from './histograms';
import { NO_FEATURE } from './node';
import { SampledHistograms } from './sampled-histograms';
import { SplitChooser } from './split';
import { Feature, SUMS, Table } from './table';

let table!: Table;
let grower!: Grower;
const description: f64[] = [];

export function createTable(rows: i32, outputs: i32): void {
  table = new Table(rows, SUMS + outputs);
}

export function addFeature(bins: i32): StaticArray<u8> {
  const feature = new Feature(new StaticArray<u8>(table.rows), bins);
  table.features.push(feature);
  return feature.bins;
}

export function signalAddress(): StaticArray<f32> {
  return table.signal;
}

export function outputsAddress(): StaticArray<i32> {
  return table.outputOf;
}

export function orderAddress(): StaticArray<i32> {
  return table.order;
}

export function createGrower(leaves: i32, depth: f64, minLeafRows: f64, l2: f64, featuresPerSplit: i32): void {
  for (let at = 0; at < table.features.length; at++) {
    // The host's missing values are in the highest bin there is. Next to the others, they keep a histogram short.
    const feature = table.features[at];
    for (let row = 0; row < table.rows; row++) feature.bins[row] = u8(min<i32>(feature.bins[row], feature.missingBin));
  }
  const histograms: Histograms =
    featuresPerSplit > 0 ? (new SampledHistograms(table, featuresPerSplit) as Histograms) : new FullHistograms(table);
  grower = new Grower(table, histograms, new SplitChooser(table.lanes, minLeafRows, l2), leaves, depth);
}

export function grow(rows: i32): i32 {
  grower.grow(rows);
  return grower.count;
}

export function describeNodes(): usize {
  description.length = 0;
  for (let id = 0; id < grower.count; id++) {
    const node = grower.nodes[id];
    description.push(node.parent);
    description.push(node.start);
    description.push(node.end);
    description.push(node.isDivided ? node.feature : NO_FEATURE);
    description.push(node.bin);
    description.push(f64(node.missingLeft));
    for (let lane = 0; lane < table.lanes; lane++) description.push(node.totals[lane]);
  }
  return description.dataStart;
}

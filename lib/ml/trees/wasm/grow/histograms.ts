import { Node } from './node';
import { SplitChooser } from './split';

/** Where a tree gets its histograms from: the one thing in which a forest's trees and boosted ones differ. */
export interface Histograms {
  /** Starts a tree, and sets its root's totals, which are zero. */
  start(root: Node): void;
  /** Called after a split, before its children are searched. */
  divide(parent: Node, left: Node, right: Node): void;
  search(node: Node, chooser: SplitChooser): void;
}

import { EigenvalueDecomposition } from 'ml-matrix';
import { addScaled, dot } from '../linear-models/vectors.js';
import { meanOf, type Points } from './points.js';

export interface Component {
  /** Each point's position along the component. */
  scores: Float64Array;
  /** The component's share of the variance. */
  explained: number;
}

/** The first principal components, each signed so that its largest loading is positive: a chart then never flips. */
export function principalComponents(points: Points, most: number): Component[] {
  const { count, dimensions } = points;
  const mean = meanOf(points);
  const centred = mean.map((centre, axis) => {
    const column = new Float64Array(count);
    for (let row = 0; row < count; row++) column[row] = points.values[row * dimensions + axis] - centre;
    return column;
  });
  const triangle = centred.map((a, row) => centred.slice(0, row + 1).map((b) => dot(a, b)));
  const scatter = triangle.map((_, a) => triangle.map((_, b) => triangle[Math.max(a, b)][Math.min(a, b)]));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(scatter, { assumeSymmetric: true });
  const total = realEigenvalues.reduce((sum, variance) => sum + variance, 0);
  return realEigenvalues
    .map((variance, index) => ({ variance, loadings: eigenvectorMatrix.getColumn(index) }))
    .sort((a, b) => b.variance - a.variance)
    .slice(0, most)
    .map(({ variance, loadings }) => {
      // With two standardised features the loadings are equally large, and rounding error must not decide the sign.
      const largest = loadings.reduce((best, loading) => (Math.abs(loading) > Math.abs(best) + 1e-9 ? loading : best));
      const scores = new Float64Array(count);
      for (const [axis, column] of centred.entries()) addScaled(scores, column, loadings[axis] * Math.sign(largest));
      return { scores, explained: total > 0 ? Math.max(0, variance / total) : 0 };
    });
}

// A sum of doubles depends on the order of its terms, and its last bit could decide a tie between two centroids. So
// values are summed as whole numbers, which is exact. They are binned by magnitude, a bin for each factor of 2^8. In
// bin b every value is a whole number of units of 2^(8b - 54), and that number has at most 62 bits.
const LOWEST_BIN = -135;
const SMALLEST_UNIT_EXPONENT = 8 * LOWEST_BIN - 54;

/** The values of one bin. Those of several bins and partitions can be put in one list. */
export interface PowerSums {
  bin: number;
  count: number;
  min: number;
  max: number;
  /** Of the whole numbers, then of high², high × low and low²: the square of 62 bits is summed in halves of 31. */
  sums: string[];
}

export interface Moments {
  count: number;
  min: number;
  max: number;
  mean: number;
  /** Of a sample: absent for a single value, and where it is too large for a number. */
  stddev?: number;
  variance?: number;
}

/** A SELECT of the `PowerSums` at each `position` of a table that has a `value`. Each row counts `times` times. */
export function powerSumsSql(table: string, times = '1'): string {
  return `
    WITH given AS (SELECT position, value::DOUBLE AS x, ${times} AS times FROM ${table}),
    binned AS (SELECT *, if(x = 0, 0, floor(log2(abs(x)) / 8))::INTEGER AS bin FROM given),
    scaled AS (SELECT *, (x * root * root)::BIGINT AS whole FROM (SELECT *, 2 ** (27 - 4 * bin) AS root FROM binned)),
    summed AS (
      SELECT position, bin, times, count(x) AS n, min(x) AS least, max(x) AS greatest,
             sum(whole) AS a, sum(high * high) AS b, sum(high * low) AS c, sum(low * low) AS d
      FROM (SELECT *, whole >> 31 AS high, whole & ${2 ** 31 - 1} AS low FROM scaled) GROUP BY position, bin, times
    )
    SELECT position, bin, sum(times * n)::BIGINT AS count, min(least) AS min, max(greatest) AS max,
           [sum(times * a), sum(times * b), sum(times * c), sum(times * d)]::VARCHAR[] AS sums
    FROM summed WHERE times * n > 0 GROUP BY position, bin`;
}

interface Bin extends Pick<PowerSums, 'count' | 'min' | 'max'> {
  /** Multiplying by this twice makes a value a whole number. */
  root: number;
  sum: bigint;
  squares: bigint;
}

/** The same for values that are at hand.  */
export function powerSums(values: Float64Array, times: Float64Array): PowerSums[] {
  const bins = new Map<number, Bin>();
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    const bin = value === 0 ? 0 : Math.floor(Math.log2(Math.abs(value)) / 8);
    let own = bins.get(bin);
    if (!own) {
      own = { root: 2 ** (27 - 4 * bin), count: 0, min: value, max: value, sum: 0n, squares: 0n };
      bins.set(bin, own);
    }
    const whole = BigInt(Math.round(value * own.root * own.root));
    const weighted = times[at] === 1 ? whole : whole * BigInt(times[at]);
    own.count += times[at];
    own.min = Math.min(own.min, value);
    own.max = Math.max(own.max, value);
    own.sum += weighted;
    own.squares += weighted * whole;
  }
  return [...bins].map(([bin, { count, min, max, sum, squares }]) => ({
    bin,
    count,
    min,
    max,
    sums: [sum, 0, 0, squares].map(String),
  }));
}

/** The same to the last bit, however the values were ordered or partitioned. Without values, all is 0. */
export function momentsOf(bins: readonly PowerSums[]): Moments {
  if (bins.length === 0) return { count: 0, min: 0, max: 0, mean: 0 };
  let { min, max } = bins[0];
  let [count, sum, squares] = [0n, 0n, 0n];
  for (const bin of bins) {
    const [whole, high, mixed, low] = bin.sums.map(BigInt);
    const shift = BigInt(8 * (bin.bin - LOWEST_BIN));
    [min, max] = [Math.min(min, bin.min), Math.max(max, bin.max)];
    count += BigInt(bin.count);
    sum += whole << shift;
    squares += ((high << 62n) + (mixed << 32n) + low) << (2n * shift);
  }
  const moments = { count: Number(count), min, max, mean: toNumber(...divide(sum, count, SMALLEST_UNIT_EXPONENT)) };
  if (count === 1n) return moments;
  const [digits, exponent] = divide(count * squares - sum * sum, count * (count - 1n), 2 * SMALLEST_UNIT_EXPONENT);
  const [stddev, variance] = [toNumber(Math.sqrt(digits), exponent / 2), toNumber(digits, exponent)].map((figure) =>
    Number.isFinite(figure) ? figure : undefined,
  );
  return { ...moments, stddev, variance };
}

/** `dividend / divisor × 2^exponent`, as more digits than a number holds and an even exponent of two. */
function divide(dividend: bigint, divisor: bigint, exponent: number): [digits: number, exponent: number] {
  if (dividend === 0n) return [0, 0];
  const shift = 4 * (20 + divisor.toString(16).length - dividend.toString(16).length);
  return [Number((dividend << BigInt(shift)) / divisor), exponent - shift];
}

/** In two steps, since the power alone may be out of range when the product is not. */
function toNumber(digits: number, exponent: number): number {
  return digits * 2 ** Math.floor(exponent / 2) * 2 ** Math.ceil(exponent / 2);
}

import type { SalesChange } from './change-result.js';

interface Totals {
  customers: number;
  orders: number;
  revenue: number;
}

/**
 * Revenue is customers × orders per customer × order value. How much a factor explains depends on the order in which the
 * three are changed, so each gets its mean over the six orders: its Shapley value.
 */
export function factorsOf(before: Totals, after: Totals): SalesChange['factors'] {
  // A period without orders has neither a frequency nor an order value to compare.
  if (before.orders === 0 || after.orders === 0) {
    return { customers: after.revenue - before.revenue, frequency: 0, orderValue: 0 };
  }
  const [from, to] = [before, after].map(({ customers, orders, revenue }) => [
    customers,
    orders / customers,
    revenue / orders,
  ]);
  const [customers, frequency, orderValue] = [0, 1, 2].map((own) => {
    const [a, b] = [(own + 1) % 3, (own + 2) % 3];
    const others = (from[a] * from[b] + to[a] * to[b]) / 3 + (from[a] * to[b] + to[a] * from[b]) / 6;
    return (to[own] - from[own]) * others;
  });
  return { customers, frequency, orderValue };
}

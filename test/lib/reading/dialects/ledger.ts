import { Random } from '../../../../lib/ml/random.js';

export interface Customer {
  number: number;
  firstName: string;
  lastName: string;
  age: number;
  postalCode: number;
  hasNewsletter: boolean;
}

/** All money in a ledger is in cents. */
export interface Line {
  product: { code: string; name: string; price: number; cost: number };
  quantity: number;
}

const MISHAPS = ['refunded', 'failed', 'test', 'deleted', 'chargeback'] as const;
export type Fate = 'paid' | (typeof MISHAPS)[number];

export interface Order {
  customer: Customer;
  /** Bought without signing in. A dialect that has no guests shows the customer all the same. */
  isGuest: boolean;
  time: Date;
  lines: Line[];
  discountPercent: number;
  postage: number;
  /** A dialect that has no way to show this fate writes the order as paid. */
  fate: Fate;
  /** What a column of refunds has given back of a refunded order. */
  refundedShare: number;
  store: string;
  cashier: string;
  paymentMethod: string;
  rating: number;
}

export const DAY = 86_400_000;
const HOUR = 3_600_000;
const OPENING_DAY = Date.UTC(2024, 0, 8);

const FIRST_NAMES = 'Ada Ben Carla Dev Elin Femi Greta Hugo Ines Jon Kira'.split(' ');
const LAST_NAMES = 'Abbott Brandt Costa Dunn Eze Fischer Garcia Holm Ito Jansen Kowal Lund Moreau'.split(' ');
const PRODUCTS = 'Mug Lamp Scarf Kettle Candle Notebook Blanket Vase Apron Basket Clock Tray'.split(' ');

/** What really happened in a small shop over so many days, in order of time. */
export function ledgerOf(seed: number, days: number): Order[] {
  const random = new Random(seed);
  const between = (least: number, most: number) => least + random.below(most - least + 1);
  const oneOf = <T>(values: readonly T[]) => values[between(0, values.length - 1)];

  const ending = oneOf([0, 50, 95, 99]);
  const products = PRODUCTS.flatMap((name) => [`Small ${name}`, `Large ${name}`]).map((name, at) => {
    const price = 100 * between(3, 80) + ending;
    return { code: `P-${310 + 7 * at}`, name, price, cost: Math.round((price * between(35, 65)) / 100) };
  });
  // The two lists' lengths have no common factor, so no two customers have both names in common.
  const customers = Array.from({ length: between(50, 90) }, (_, at) => ({
    number: 1040 + 13 * at + between(0, 12),
    firstName: FIRST_NAMES[at % FIRST_NAMES.length],
    lastName: LAST_NAMES[at % LAST_NAMES.length],
    age: between(18, 79),
    postalCode: 10_115 + 1931 * between(0, 30),
    hasNewsletter: random.next() < 0.3,
  }));

  const basket = (): Line[] => {
    const chosen = new Set(Array.from({ length: oneOf([1, 1, 2, 2, 3, 4]) }, () => oneOf(products)));
    return [...chosen].map((product) => ({ product, quantity: oneOf([1, 1, 1, 2, 2, 3, 4, 6]) }));
  };
  const orderOf = (customer: Customer, isPlain: boolean): Order => ({
    customer,
    isGuest: !isPlain && random.next() < 0.2,
    time: new Date(OPENING_DAY + between(0, days) * DAY + 8 * HOUR + between(0, 12 * 3600) * 1000),
    lines: basket(),
    discountPercent: oneOf([0, 0, 0, 5, 10, 20]),
    postage: oneOf([0, 395, 395, 690]),
    fate: !isPlain && random.next() < 0.35 ? oneOf(MISHAPS) : 'paid',
    refundedShare: oneOf([1, 1, 0.5, 0.2]),
    store: oneOf(['Harbour', 'Old Town', 'Station']),
    cashier: oneOf(['Mia Novak', 'Omar Reed', 'Pia Stone', 'Raj Tan', 'Sue Vogel']),
    paymentMethod: oneOf(['card', 'card', 'cash', 'paypal', 'transfer']),
    rating: oneOf([1, 2, 3, 4, 4, 5, 5]),
  });

  // Everyone has one plain, paid order, so that the number of customers is no matter of convention.
  const plainOrders = customers.map((customer) => orderOf(customer, true));
  const regular = () => customers[Math.floor(random.next() ** 2 * customers.length)];
  const otherOrders = Array.from({ length: between(140, 260) }, () => orderOf(regular(), false));
  return [...plainOrders, ...otherOrders].sort((a, b) => a.time.getTime() - b.time.getTime());
}

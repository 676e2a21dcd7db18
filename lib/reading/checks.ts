import { isRunningTotal, pricedPer } from './evidence/arithmetic.js';
import { agreement, determination, distinctCount, repeatedShare } from './evidence/dependence.js';
import { shareOfRows, type Values } from './evidence/evidence.js';

// What must be true of a reading, whether a name, a known format, the values or a flag proposed it. A check returns its
// objection, in words that follow the column's name, or nothing.

type Objection = string | undefined;

/** The roles that are settled so far. */
export interface Roles {
  day?: Values;
  order?: Values;
  customer?: Values;
}

/** Ids that are drawn at random, or typed by hand, sometimes stand for two things. */
const FEW_REPEATS = 0.1;
const NEARLY_ALWAYS = 0.9;
const MOST_INSTALMENTS = 24;

export function objectionToOrder(order: Values, roles: Roles): Objection {
  if (repeatedShare(order) < FEW_REPEATS) return undefined;
  return idHasManyValues(order) ?? orderHasOneCustomer(order, roles) ?? orderHasOneTime(order, roles);
}

function idHasManyValues(id: Values): Objection {
  const values = distinctCount(id);
  return values <= 12 && repeatedShare(id) > 0.9 ? `has only ${values} values` : undefined;
}

function orderHasOneCustomer(order: Values, { customer }: Roles): Objection {
  return customer && agreement(order, customer).share < NEARLY_ALWAYS ? 'is shared by several customers' : undefined;
}

/** Unless it is paid in parts, which takes one customer and a few payments. */
function orderHasOneTime(order: Values, { day, customer }: Roles): Objection {
  if (!day || !(agreement(order, day).share < NEARLY_ALWAYS)) return undefined;
  const mayBeInParts = customer && repeatedShare(order) < 1 - 1 / MOST_INSTALMENTS;
  return mayBeInParts ? undefined : 'stands on several days';
}

/** `prices` are the amounts that would follow it if it were a product. */
export function objectionToCustomer(customer: Values, roles: Roles, prices: readonly Values[]): Objection {
  return (
    idHasManyValues(customer) ?? customerHoldsForOrder(customer, roles) ?? customerSetsNoPrice(customer, roles, prices)
  );
}

function customerHoldsForOrder(customer: Values, { order }: Roles): Objection {
  return hasLines(order) && agreement(order, customer).share < NEARLY_ALWAYS ? 'changes within an order' : undefined;
}

/** Where orders have lines, a product has shown itself already by changing within them. */
export function customerSetsNoPrice(customer: Values, { day, order }: Roles, prices: readonly Values[]): Objection {
  const setsPrice = prices.some((price) => price !== customer && determination(customer, price, day) > 0.5);
  return setsPrice && !hasLines(order) ? 'sets the price, as a product does' : undefined;
}

export function hasLines(order?: Values): order is Values {
  return order !== undefined && repeatedShare(order) >= FEW_REPEATS;
}

/** What an amount is compared with. */
export interface AmountRoles extends Roles {
  quantity?: Values;
  /** The columns that may name a product. */
  products: readonly Values[];
}

export function priceIsNoTotal(amount: Values, { quantity, products, order, day }: AmountRoles): Objection {
  const followsProduct =
    quantity &&
    products.some((product) => product !== amount && pricedPer(amount, quantity, product, order ?? day) === 'piece');
  return followsProduct ? 'is the same for a product whatever the quantity, as a price per piece is' : undefined;
}

/** `numbers` are all columns of numbers, with no row left out. */
export function balanceIsNoAmount(amount: Values, numbers: readonly Values[]): Objection {
  const isBalance = numbers.some(
    (other) => other !== amount && distinctCount(other) > 10 && isRunningTotal(amount, other),
  );
  return isBalance ? 'is a running balance' : undefined;
}

/** A shop that gets back a third of its sales is rarer than a file that has the shop's own spending in it. */
export function refundsAreFew(amount: Values): Objection {
  return shareOfRows(amount, (value) => (value === 0 ? undefined : value < 0)) > 0.3 ? 'is often negative' : undefined;
}

/** A few orders are free. Where most rows are, they are visits. */
export function ordersOfNothingAreFew(amount: Values): Objection {
  return shareOfRows(amount, (value) => value === 0) > 0.5 ? 'is mostly 0' : undefined;
}

import type { Dated, Period } from '../../page/periods.js';
import type { SalesChange } from './change-result.js';

/**
 * `orders`, `gross`, `refunds` and `net` are over the kept rows, which with an entity are those of known customers.
 * A recipe without an entity has no customers: the figures about them are then 0, and `top` is empty.
 */
export interface SalesResult {
  /** The shop's whole revenue: `net`, and that of `withoutCustomer`. Results of earlier releases lack it. */
  revenue: number;
  orders: number;
  gross: number;
  refunds: number;
  /** `gross` less `refunds`. */
  net: number;
  /** The share of `buyers` who have more than one order. */
  repeatRate: number;
  /** The customers who have an order. */
  buyers: number;
  /** The refunds that `refund` and `orderRefund` give, with or without a customer. The rest are negative amounts. */
  columnRefunds: number;
  /** The part of `refunds` that has no order to go to, and so is in no purchase. */
  refundsWithoutOrder: number;
  /** What all money is in, where the recipe's `currency` and `rates` tell. */
  currency?: string;
  /** Without a `currency` in the recipe, the one sign that stands with the amounts in the input, such as `£`. */
  currencySign?: string;
  /** Absent without times. */
  byPeriod?: RevenueByPeriod;
  /** Absent without an entity, or without two complete periods. */
  change?: SalesChange;
  /** The best 1%, 10% and 20% of `buyers`, where those are five or more. */
  top: TopCustomers[];
  /** Net revenue of the rows that each rule dropped, less what is in `withoutCustomer`. */
  dropped?: Record<string, DroppedRevenue>;
  /** The sales that were dropped only for having no id, or by the rule `guest`. */
  withoutCustomer?: DroppedRevenue & Pick<SalesResult, 'orders' | 'gross' | 'refunds'>;
  /** The file's own sum, then each thing that changes it, and last the revenue. In whole cents, which add up. */
  reconciliation: ReconciliationEntry[];
}

export interface ReconciliationEntry {
  label: string;
  rows: number;
  amount: number;
}

export interface RevenueByPeriod {
  period: Period;
  periods: (Dated & PeriodSales)[];
  /** The orders that have no time, with or without a customer, and so are in no period. */
  undatedOrders: number;
  /** What the periods lack of the whole revenue. */
  undatedRevenue: number;
}

/** A refund counts in the period of its order, or in its own if it has no order to go to. */
export interface PeriodSales {
  /** The whole revenue. With an entity it is `new`, `returning` and `withoutCustomer`, less `refundsWithoutOrder`. */
  revenue: number;
  /** Of the kept rows, as `orders` of the whole result. */
  orders: number;
  /** A customer is new throughout the period of their first order. */
  new: number;
  returning: number;
  withoutCustomer?: number;
  ordersWithoutCustomer?: number;
  /** Refunds to customers who have no order in the data. */
  refundsWithoutOrder?: number;
}

export interface TopCustomers {
  /** Of `buyers`. */
  share: number;
  customers: number;
  revenueShare: number;
}

export interface DroppedRevenue {
  net: number;
  /** Currencies that have no rate. Their rows are not in `net`. */
  unconverted?: string[];
}

/** With those that have no customer. */
export function allOrders({ orders, withoutCustomer }: SalesResult): number {
  return orders + (withoutCustomer?.orders ?? 0);
}

# For Credit Card Dataset for Clustering (Arjun Bhasin, Kaggle).
name: credit-card
title: Credit card holders
description: Balances, purchases and three segments of card holders, from one row each.

input:
  columns:
    CUST_ID: id
    BALANCE: number
    BALANCE_FREQUENCY: number
    PURCHASES: number
    ONEOFF_PURCHASES: number
    INSTALLMENTS_PURCHASES: number
    CASH_ADVANCE: number
    PURCHASES_FREQUENCY: number
    ONEOFF_PURCHASES_FREQUENCY: number
    PURCHASES_INSTALLMENTS_FREQUENCY: number
    CASH_ADVANCE_FREQUENCY: number
    CASH_ADVANCE_TRX: integer
    PURCHASES_TRX: integer
    CREDIT_LIMIT: number
    PAYMENTS: number
    MINIMUM_PAYMENTS: number
    PRC_FULL_PAYMENT: number
    TENURE: integer
entity: CUST_ID
noun: card holders

drop:
  no_credit_limit: CREDIT_LIMIT IS NULL

labels:
  BALANCE: balance
  BALANCE_FREQUENCY: share of months with a balance
  PURCHASES: spend
  ONEOFF_PURCHASES: one-off spend
  INSTALLMENTS_PURCHASES: spend in instalments
  CASH_ADVANCE: cash advanced
  PURCHASES_FREQUENCY: share of months with a purchase
  ONEOFF_PURCHASES_FREQUENCY: share of months with a one-off purchase
  PURCHASES_INSTALLMENTS_FREQUENCY: share of months with instalments
  CASH_ADVANCE_FREQUENCY: share of months with a cash advance
  CASH_ADVANCE_TRX: cash advances
  PURCHASES_TRX: purchases
  CREDIT_LIMIT: credit limit
  PAYMENTS: amount repaid
  MINIMUM_PAYMENTS: minimum payment
  PRC_FULL_PAYMENT: share of months paid in full
  TENURE: months with the card

queries:
  purchases_by_credit_limit:
    title: Purchases by credit limit, most first
    sql: |
      SELECT CREDIT_LIMIT, round(sum(PURCHASES), 2) AS purchases, count(*) AS holders
      FROM customers GROUP BY ALL ORDER BY 2 DESC, 1
    chart: { type: scatter, x: CREDIT_LIMIT, y: purchases }
  highest_balances:
    title: The ten highest balances
    sql: SELECT CUST_ID, BALANCE, CREDIT_LIMIT FROM customers ORDER BY BALANCE DESC, CUST_ID LIMIT 10
    chart: bar
  lowest_balances:
    title: The ten lowest balances
    sql: SELECT CUST_ID, BALANCE, CREDIT_LIMIT FROM customers ORDER BY BALANCE, CUST_ID LIMIT 10
  purchase_outliers:
    title: Purchases more than 1.5 IQR beyond the quartiles
    sql: |
      WITH quartiles AS (
        SELECT quantile_cont(PURCHASES, 0.25) AS q1, quantile_cont(PURCHASES, 0.75) AS q3 FROM customers
      )
      SELECT CUST_ID, PURCHASES, CREDIT_LIMIT FROM customers, quartiles
      WHERE PURCHASES NOT BETWEEN q1 - 1.5 * (q3 - q1) AND q3 + 1.5 * (q3 - q1)
      ORDER BY PURCHASES DESC, CUST_ID
  purchases_by_tenure:
    title: Purchases by months of tenure
    sql: SELECT TENURE, PURCHASES FROM customers ORDER BY ALL
    chart: box
  last_row:
    title: The last row of the file
    perPartition: SELECT * EXCLUDE (_row), _row FROM events ORDER BY _row DESC LIMIT 1
    sql: SELECT * EXCLUDE (_row) FROM partials ORDER BY _row DESC LIMIT 1
  frequent_users:
    title: Frequent users, whose balance changes half a deviation more often than the mean
    sql: |
      SELECT CUST_ID, BALANCE_FREQUENCY, BALANCE, PURCHASES FROM customers
      WHERE BALANCE_FREQUENCY > (SELECT avg(BALANCE_FREQUENCY) + 0.5 * stddev(BALANCE_FREQUENCY) FROM customers)
      ORDER BY BALANCE_FREQUENCY DESC, CUST_ID
  minimum_payments_filled:
    title: Missing minimum payments, and the mean that stands in for them in the segments
    sql: |
      SELECT count(*) - count(MINIMUM_PAYMENTS) AS missing, avg(MINIMUM_PAYMENTS) AS mean FROM customers

value: PURCHASES

segments:
  features:
    - BALANCE
    - BALANCE_FREQUENCY
    - PURCHASES
    - ONEOFF_PURCHASES
    - INSTALLMENTS_PURCHASES
    - CASH_ADVANCE
    - PURCHASES_FREQUENCY
    - ONEOFF_PURCHASES_FREQUENCY
    - PURCHASES_INSTALLMENTS_FREQUENCY
    - CASH_ADVANCE_FREQUENCY
    - CASH_ADVANCE_TRX
    - PURCHASES_TRX
    - CREDIT_LIMIT
    - PAYMENTS
    - MINIMUM_PAYMENTS
    - PRC_FULL_PAYMENT
    - TENURE
  fill: mean
  scale: standard
  k: 3

# The tables are those of The Complete Journey (84.51°, as in Brad Boehmke's R package completejourney), as CSV files.
# Give their folder: cohortline run complete-journey --input FOLDER
name: complete-journey
title: The Complete Journey
description: What a grocer's households buy, the coupons they use, and who is about to leave.

input:
  path: transactions.csv
  columns: { store_id: id, basket_id: id, quantity: number, sales_value: number }
tables:
  products: { path: products.csv, join: product_id, columns: { manufacturer_id: id } }
  demographics:
    path: demographics.csv
    entity: household_id
    columns: { household_size: text, kids_count: text }
  redemptions:
    path: coupon-redemptions.csv
    entity: household_id
    time: redemption_date
    columns: { coupon_upc: id, campaign_id: id }
entity: household_id
noun: households
time: transaction_timestamp

sales: { order: basket_id, amount: sales_value }
cohorts: { period: month }
lifetimeValue: { horizonDays: 90 }

queries:
  sales_by_department:
    title: Sales by department
    perPartition: SELECT department, sum(sales_value) AS sales FROM events GROUP BY ALL
    sql: |
      SELECT coalesce(department, 'Unknown product') AS department, round(sum(sales), 2) AS sales
      FROM partials GROUP BY 1 ORDER BY 2 DESC, 1
    chart: bar
  spending_by_income:
    title: Spending of a household, by income
    perPartition: SELECT income, count(*) AS households, sum(monetary) AS sales FROM customers GROUP BY ALL
    sql: |
      SELECT coalesce(income, 'Not known') AS income, round(sum(sales) / sum(households), 2) AS sales_per_household,
             sum(households) AS households
      FROM partials GROUP BY partials.income
      ORDER BY if(partials.income LIKE 'Under%', 0, TRY_CAST(regexp_extract(partials.income, '\d+') AS INTEGER)) NULLS LAST, 1
    chart: { type: bar, x: income, y: sales_per_household }
  redemptions_by_campaign:
    title: Coupons redeemed, by campaign
    perPartition: |
      SELECT campaign_id, count(*) AS redemptions, count(DISTINCT household_id) AS households
      FROM redemptions GROUP BY ALL
    sql: |
      SELECT campaign_id, sum(redemptions) AS redemptions, sum(households) AS households
      FROM partials GROUP BY ALL ORDER BY 2 DESC, 1
    chart: { type: bar, x: campaign_id, y: redemptions }

features: |
  WITH bought AS (
    SELECT household_id,
           date_diff('day', max(transaction_timestamp), $as_of) AS recency,
           count(DISTINCT basket_id) AS frequency,
           sum(sales_value) AS monetary,
           date_diff('day', min(transaction_timestamp), $as_of) AS tenure,
           count(*) AS transactions,
           count(DISTINCT basket_id) FILTER (date_diff('day', transaction_timestamp, $as_of) <= 90) AS baskets_last_90d,
           count(DISTINCT department) AS departments,
           avg((brand = 'Private')::INTEGER) AS private_label_share
    FROM events GROUP BY household_id
  ), redeemed AS (
    SELECT household_id, count(*) AS coupons FROM redemptions GROUP BY household_id
  )
  SELECT bought.*, coalesce(coupons, 0) AS redemptions, age, income, household_size
  FROM bought LEFT JOIN redeemed USING (household_id) LEFT JOIN demographics USING (household_id)
value: monetary
labels:
  recency: days since the last basket
  frequency: baskets
  monetary: spend
  tenure: days as a customer
  transactions: products bought
  baskets_last_90d: baskets in the last 90 days
  departments: departments bought from
  private_label_share: share of own-brand products
  redemptions: coupons redeemed
  household_size: household size

segments:
  features: [recency, frequency, monetary]
  transform: log
  k: 4
rfm: { recency: recency, frequency: frequency, monetary: monetary }

models:
  churn:
    title: Who will not buy in the next 90 days
    target: { inactiveDays: 90 }
    # The demographics have no time, so nothing says that they were known before the cutoff.
    exclude: [age, income, household_size]

name: mobile-app-usage
title: Mobile AI app usage
description: Who uses the apps and how, who pays for Premium, and who is about to leave.

input:
  generate: { kind: app-usage, rows: 100000, profile: realistic }
  columns:
    session_id: id
    user_id: id
    age: integer
    country: text
    device_os: text
    app_name: text
    usage_minute: number
    usage_time: timestamp
    features_used: text
    user_rating: number
    payment_type: text
    network_type: text
entity: user_id
noun: users
time: usage_time

drop:
  missing_value: >-
    session_id IS NULL OR user_id IS NULL OR age IS NULL OR country IS NULL OR device_os IS NULL OR app_name IS NULL
    OR usage_minute IS NULL OR usage_time IS NULL OR features_used IS NULL OR user_rating IS NULL
    OR payment_type IS NULL OR network_type IS NULL
  age_out_of_range: age NOT BETWEEN 13 AND 60
  minutes_out_of_range: usage_minute NOT BETWEEN 1 AND 120

# Partitions share no user, so counts of distinct users add up. A mean travels as a sum and a count.
queries:
  users_by_country:
    title: Users by country
    perPartition: SELECT country, count(DISTINCT user_id) AS users FROM events GROUP BY ALL
    sql: SELECT country, sum(users) AS users FROM partials GROUP BY ALL ORDER BY 2 DESC, 1
    chart: bar
  minutes_by_app_and_os:
    title: Minutes per session by app and operating system
    perPartition: |
      SELECT app_name, device_os, sum(usage_minute) AS minutes, count(*) AS sessions FROM events GROUP BY ALL
    sql: |
      SELECT app_name, device_os, sum(minutes) / sum(sessions) AS avg_minutes FROM partials GROUP BY ALL ORDER BY 1, 2
    chart: bar
  top_apps:
    title: Top five apps by minutes
    perPartition: SELECT app_name, sum(usage_minute) AS minutes FROM events GROUP BY ALL
    sql: SELECT app_name, sum(minutes) AS total_minutes FROM partials GROUP BY ALL ORDER BY 2 DESC, 1 LIMIT 5
    chart: bar
  premium_by_country:
    title: Users with a Premium session, by country
    perPartition: |
      SELECT country, count_if(premium) AS premium_users, count(*) AS users
      FROM (SELECT country, user_id, bool_or(payment_type = 'Premium') AS premium FROM events GROUP BY ALL)
      GROUP BY ALL
    sql: |
      SELECT country, sum(premium_users) AS premium_users, sum(users) AS users,
             100 * sum(premium_users) / sum(users) AS premium_percent
      FROM partials GROUP BY ALL ORDER BY 4 DESC, 1
    chart: { type: bar, y: premium_percent }
  rating_by_network:
    title: Rating by network
    perPartition: SELECT network_type, sum(user_rating) AS ratings, count(*) AS sessions FROM events GROUP BY ALL
    sql: SELECT network_type, sum(ratings) / sum(sessions) AS avg_rating FROM partials GROUP BY ALL ORDER BY 1
    chart: bar
  apps_by_age_group:
    title: Users by age group and app
    perPartition: |
      SELECT CASE WHEN age <= 17 THEN '13-17' WHEN age <= 25 THEN '18-25' WHEN age <= 35 THEN '26-35'
                  WHEN age <= 50 THEN '36-50' ELSE '51-60' END AS age_group,
             app_name, count(DISTINCT user_id) AS users
      FROM events GROUP BY ALL
    sql: SELECT age_group, app_name, sum(users) AS users FROM partials GROUP BY ALL ORDER BY 1, 3 DESC, 2
    chart: heatmap
  sessions_by_app_and_plan:
    title: Sessions by app and plan
    perPartition: SELECT app_name, payment_type, count(*) AS sessions FROM events GROUP BY ALL
    sql: SELECT app_name, payment_type, sum(sessions) AS sessions FROM partials GROUP BY ALL ORDER BY 1, 2
    chart: { type: bar, stacked: true }
  sessions_by_hour:
    title: Sessions by hour of the day
    perPartition: SELECT hour(usage_time) AS hour, count(*) AS sessions FROM events GROUP BY ALL
    sql: SELECT hour, sum(sessions) AS sessions FROM partials GROUP BY ALL ORDER BY 1
    chart: line
  premium_by_app:
    title: Users with a Premium session, by app
    perPartition: |
      SELECT app_name, count_if(premium) AS premium_users, count(*) AS users
      FROM (SELECT app_name, user_id, bool_or(payment_type = 'Premium') AS premium FROM events GROUP BY ALL)
      GROUP BY ALL
    sql: |
      SELECT app_name, sum(premium_users) AS premium_users, sum(users) AS users,
             100 * sum(premium_users) / sum(users) AS premium_percent
      FROM partials GROUP BY ALL ORDER BY 4 DESC, 1
    chart: { type: bar, y: premium_percent }
  happy_users_by_country:
    title: Users whose mean rating is above 4, by country
    perPartition: |
      -- Rounded, since ratings with a mean of exactly 4 can add up to a hair more in binary.
      SELECT country, count_if(round(rating, 9) > 4) AS happy_users, count(*) AS users
      FROM (SELECT country, user_id, avg(user_rating) AS rating FROM events GROUP BY ALL)
      GROUP BY ALL
    sql: |
      SELECT country, sum(happy_users) AS happy_users, sum(users) AS users,
             100 * sum(happy_users) / sum(users) AS happy_percent
      FROM partials GROUP BY ALL ORDER BY 4 DESC, 1
    chart: { type: bar, y: happy_percent }
  rating_by_session_length:
    title: Rating by length of session
    perPartition: |
      SELECT CASE WHEN usage_minute <= 10 THEN 'short' WHEN usage_minute <= 60 THEN 'medium' ELSE 'long' END
               AS session_length,
             count(*) AS sessions, sum(user_rating) AS ratings, count_if(user_rating >= 4) AS high_ratings
      FROM events GROUP BY ALL
    sql: |
      SELECT session_length, sum(sessions) AS sessions, sum(ratings) / sum(sessions) AS avg_rating,
             100 * sum(high_ratings) / sum(sessions) AS high_rating_percent
      FROM partials GROUP BY session_length ORDER BY list_position(['short', 'medium', 'long'], session_length)
    chart: { type: bar, y: avg_rating }
  rating_by_feature:
    title: Best rated features
    perPartition: |
      -- There are few combinations of features, so they are counted first and split afterwards.
      SELECT features_used, sum(user_rating) AS ratings, count(*) AS sessions FROM events GROUP BY ALL
    sql: |
      SELECT feature, sum(ratings) / sum(sessions) AS avg_rating, sum(sessions) AS sessions
      FROM (
        SELECT unnest(list_distinct([trim(part) FOR part IN string_split(features_used, ',')])) AS feature,
               ratings, sessions
        FROM partials
      )
      WHERE feature <> '' GROUP BY feature HAVING sum(sessions) > 30
      ORDER BY round(avg_rating, 9) DESC, feature LIMIT 10
    chart: { type: bar, y: avg_rating }

features: |
  SELECT user_id,
         avg(usage_minute) AS avg_minute,
         avg(user_rating) AS avg_rating,
         count_if(payment_type = 'Premium') AS n_premium,
         count(DISTINCT app_name) AS num_app_used,
         count(*) AS sessions,
         sum(usage_minute) AS total_minutes,
         max(age) AS age,
         date_diff('day', max(usage_time), $as_of) AS recency,
         date_diff('day', min(usage_time), $as_of) AS tenure
  FROM events GROUP BY ALL
value: total_minutes
labels:
  avg_minute: session length (minutes)
  avg_rating: rating
  n_premium: Premium sessions
  num_app_used: apps used
  total_minutes: minutes of use
  recency: days since the last session
  tenure: days since the first session

cohorts: {}

segments:
  features: [avg_minute, avg_rating, n_premium, num_app_used]
  k: 3

models:
  premium:
    title: Who pays for Premium
    target: { column: n_premium, atLeast: 1 }
    algorithms: [logistic, logistic-weighted, forest, boosting]
  churn:
    title: Who will have no session in the next 30 days
    target: { inactiveDays: 30 }
    algorithms: [logistic, forest, boosting]

name: big-spenders
title: Who will spend most?
description: Predicts a game's big spenders from their first three sessions (Catch the Pink Flamingo, UC San Diego).
input:
  columns:
    userId: id
    userSessionId: integer
    teamLevel: integer
    platformType: text
    count_gameclicks: integer
    count_hits: integer
    count_buyId: integer # missing when nothing was bought
    avg_price: number
entity: userId
noun: players

# Only total_spent looks past the third session, and it is never a feature.
features: |
  WITH sessions AS (
    SELECT *, row_number() OVER (PARTITION BY userId ORDER BY userSessionId, _row) AS place FROM events
  )
  SELECT userId,
         avg(count_gameclicks) FILTER (place <= 3) AS avg_clicks,
         avg(count_hits) FILTER (place <= 3) AS avg_hits,
         sum(coalesce(count_buyId, 0)) FILTER (place <= 3)::BIGINT AS total_early_buys,
         avg(coalesce(avg_price, 0)) FILTER (place <= 3) AS early_avg_price,
         count(*) FILTER (place <= 3) AS session_count,
         max(teamLevel) FILTER (place <= 3) AS max_team_level,
         arg_min(platformType, place) AS platform,
         coalesce(sum(count_buyId * avg_price), 0) AS total_spent
  FROM sessions GROUP BY userId
value: total_spent
labels:
  avg_clicks: clicks in an early session
  avg_hits: hits in an early session
  total_early_buys: early purchases
  early_avg_price: price of early purchases
  session_count: early sessions
  max_team_level: early team level
  total_spent: total spend

models:
  big_spender:
    title: Top 5% of spenders
    target: { column: total_spent, topShare: 0.05 }
  big_spender_cluster:
    title: Upper of two spending groups
    target: { column: total_spent, twoMeans: true }

queries:
  big_spender_share:
    title: Big spenders among all players
    sql: |
      SELECT if(big_spender_label = 1, 'Big spenders', 'Others') AS label, count(*) AS players,
             100 * players / sum(players) OVER () AS percent
      FROM customers GROUP BY label ORDER BY label
    chart: { type: pie, x: label, y: players }

  sessions_by_platform:
    title: Sessions by platform, of big spenders and others
    perPartition: |
      SELECT platformType AS platform, if(big_spender_label = 1, 'Big spenders', 'Others') AS label,
             count(*) AS sessions
      FROM events JOIN customers USING (userId) GROUP BY ALL
    sql: SELECT platform, label, sum(sessions) AS sessions FROM partials GROUP BY ALL ORDER BY platform, label
    chart: { type: bar, x: platform, y: sessions, color: label }

  sessions_by_team_level:
    title: Sessions by team level, of big spenders and others
    perPartition: |
      SELECT teamLevel AS team_level, if(big_spender_label = 1, 'Big spenders', 'Others') AS label,
             count(*) AS sessions
      FROM events JOIN customers USING (userId) GROUP BY ALL
    sql: SELECT team_level, label, sum(sessions) AS sessions FROM partials GROUP BY ALL ORDER BY team_level, label
    chart: { type: bar, x: team_level, y: sessions, color: label }

  price_by_platform:
    title: Price paid by platform, in sessions with a purchase
    perPartition: SELECT platformType AS platform, avg_price AS price FROM events WHERE count_buyId > 0
    sql: SELECT platform, price FROM partials ORDER BY platform, price
    chart: { type: box, x: platform, y: price }

  clicks_by_platform:
    title: Clicks per session by platform
    perPartition: |
      SELECT platformType AS platform, sum(count_gameclicks) AS clicks, count(count_gameclicks) AS sessions
      FROM events GROUP BY ALL
    sql: |
      SELECT platform, sum(clicks) / sum(sessions) AS avg_clicks, sum(clicks) AS total_clicks
      FROM partials GROUP BY platform ORDER BY avg_clicks DESC, platform
    chart: { type: bar, x: platform, y: avg_clicks }

  # The profile's correlations pass over missing values. Here a session without a purchase counts as zero.
  session_correlations:
    title: Correlations between the measures of a session
    perPartition: |
      WITH sessions AS (
        SELECT [teamLevel, count_gameclicks, count_hits, coalesce(count_buyId, 0), coalesce(avg_price, 0)] AS measures
        FROM events
      ), pairs AS (
        SELECT i, j, measures[i] AS x, measures[j] AS y FROM sessions, range(1, 6) AS a(i), range(1, 6) AS b(j)
      )
      SELECT i, j, count(*) AS n, sum(x) AS x, sum(y) AS y, sum(x * x) AS xx, sum(y * y) AS yy, sum(x * y) AS xy
      FROM pairs WHERE x + y IS NOT NULL GROUP BY i, j
    sql: |
      WITH totals AS (
        SELECT i, j, sum(COLUMNS(* EXCLUDE (i, j))) FROM partials GROUP BY i, j
      ), named AS (
        SELECT ['team level', 'clicks', 'hits', 'purchases', 'price'] AS names
      )
      SELECT names[i] AS measure, names[j] AS other_measure,
             (n * xy - x * y) / nullif(sqrt(greatest((n * xx - x * x) * (n * yy - y * y), 0)), 0) AS correlation
      FROM totals, named ORDER BY i, j
    chart: { type: heatmap, x: measure, y: other_measure, color: correlation }

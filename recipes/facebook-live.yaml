# For Facebook Live Sellers in Thailand (Nassim Dehouche, UCI Machine Learning Repository).
name: facebook-live
title: Facebook Live sellers
description: Reactions to sellers' posts, with models of a post's type and of its shares.

input:
  columns:
    status_id: id
    status_type: text
    status_published: { type: timestamp, dateOrder: mdy }
    num_reactions: integer
    num_comments: integer
    num_shares: integer
    num_likes: integer
    num_loves: integer
    num_wows: integer
    num_hahas: integer
    num_sads: integer
    num_angrys: integer
# There is no entity, so posts are numbered: in some copies of the data status_id repeats.
noun: posts
time: status_published

features: |
  SELECT _row, status_id, status_type, num_reactions, num_comments, num_shares,
         num_likes, num_loves, num_wows, num_hahas, num_sads, num_angrys,
         hour(status_published) AS hour
  FROM events
labels:
  status_type: type of post
  num_reactions: reactions
  num_comments: comments
  num_shares: shares
  num_likes: likes
  num_loves: love reactions
  num_wows: wow reactions
  num_hahas: haha reactions
  num_sads: sad reactions
  num_angrys: angry reactions
  hour: hour of posting

queries:
  posts_by_type:
    title: Posts by type
    sql: SELECT status_type, count(*) AS posts FROM customers GROUP BY ALL ORDER BY 2 DESC, 1
    chart: bar
  reactions_by_type:
    title: Kinds of reaction by type of post
    sql: |
      SELECT status_type, sum(num_likes) AS likes, sum(num_loves) AS loves, sum(num_wows) AS wows,
             sum(num_hahas) AS hahas, sum(num_sads) AS sads, sum(num_angrys) AS angrys
      FROM customers GROUP BY ALL ORDER BY 2 DESC, 1
    chart: { type: bar, y: [likes, loves, wows, hahas, sads, angrys], stacked: true }
  engagement_by_type:
    title: Reactions, comments and shares by type of post
    sql: |
      SELECT status_type, sum(num_reactions) AS reactions, sum(num_comments) AS comments, sum(num_shares) AS shares
      FROM customers GROUP BY ALL ORDER BY 2 DESC, 1
    chart: { type: bar, y: [reactions, comments, shares], stacked: true }
  posts_by_hour:
    title: Posts by hour of the day
    sql: SELECT hour, count(*) AS posts FROM customers GROUP BY ALL ORDER BY hour
    chart: bar
  most_and_least_common_hour:
    title: The most and the least common hours, with all that tie
    sql: |
      WITH hours AS (SELECT hour, count(*) AS posts FROM customers WHERE hour IS NOT NULL GROUP BY ALL)
      SELECT 'most common' AS kind, hour, posts FROM hours WHERE posts = (SELECT max(posts) FROM hours)
      UNION ALL
      SELECT 'least common', hour, posts FROM hours WHERE posts = (SELECT min(posts) FROM hours)
      ORDER BY kind DESC, hour
  posts_by_hour_and_type:
    title: When each type is posted
    sql: SELECT hour, status_type, count(*) AS posts FROM customers GROUP BY ALL ORDER BY ALL
    chart: heatmap

models:
  post_type:
    title: The type of a post, from its counts and hour
    target: status_type
    features:
      [num_reactions, num_comments, num_shares, num_likes, num_loves, num_wows, num_hahas, num_sads, num_angrys, hour]
    algorithms: [linear, logistic, forest, boosting]
  shares:
    title: How often a post is shared
    target: num_shares
    task: regression
    features: [num_comments, num_likes, num_loves, num_wows, num_hahas, num_sads, num_angrys, hour]
    algorithms: [linear, forest, boosting]

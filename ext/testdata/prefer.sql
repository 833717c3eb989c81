-- The best weights, not the nearest.

-- # The best ratio
CREATE TABLE t AS WITH RECURSIVE n(i, x) AS (
  SELECT 1, 12345 UNION ALL SELECT i + 1, x * 48271 % 2147483647 FROM n WHERE i < 300)
SELECT i % 3 = 0 AS young, i % 2 AS year, x % 61 + 20 * (i % 3 > 0) AS a, x / 61 % 71 + 8 * (i % 3 > 0) AS b FROM n;
CREATE VIRTUAL TABLE easy USING fair_index(t, (a, b), impact_ratio(EACH young) >= 0.3 IN TOP 60);
CREATE VIRTUAL TABLE hard USING fair_index(t, (a, b), impact_ratio(EACH young) >= 0.95 IN TOP 60);
CREATE VIEW hundredths AS WITH RECURSIVE n(w) AS (SELECT 0 UNION ALL SELECT w + 1 FROM n WHERE w < 100)
SELECT w, json_array(w / 100.0, (100 - w) / 100.0) AS weights FROM n;
CREATE TABLE ratios AS SELECT h.w, min(a.fewest / a.population) / max(a.most / a.population) AS ratio
FROM hundredths h, fair_audit('easy', h.weights) a GROUP BY h.w;
SELECT e.prefer, e.achieved, e.achievable FROM easy(1, 1) e;
-- nearest||
SELECT e.status, e.achieved = e.achievable, e.achieved >= (SELECT max(ratio) - 1e-9 FROM ratios WHERE w % 100 > 0),
  fair_check('easy', e.weights), e.angle - e.lower_bound < 2e-6
FROM easy(1, 1) e WHERE e.prefer = 'best_ratio';
-- adjusted|1|1|1|1
SELECT h.status, h.achieved = e.achieved, h.achievable = e.achieved, fair_check('hard', h.weights)
FROM hard(1, 1) h, easy(1, 1) e WHERE h.prefer = 'best_ratio' AND e.prefer = 'best_ratio';
-- short|1|1|0
SELECT h.reason FROM hard(1, 1) h WHERE h.prefer = 'best_ratio';
-- ...; these weights fall short, with a lowest impact ratio of 0... against the query's 0...
SELECT again.status, again.reason FROM easy(1, 1) e, easy(e.weights) again
WHERE e.prefer = 'best_ratio' AND again.prefer = 'best_ratio';
-- unchanged|
SELECT e.reason FROM easy(1, 3) e WHERE e.prefer = 'best_ratio';
-- the query is satisfactory, but these weights have a lowest impact ratio of 0...
SELECT h.status, abs(h.achieved - (SELECT max(ratio) FROM ratios WHERE w BETWEEN 40 AND 60)) < 1e-9,
  h.achievable = h.achieved
FROM hard(1, 1) h WHERE h.prefer = 'best_ratio' AND h.digits = 2 AND h.max_change = 0.1;
-- short|1|1
SELECT h.status, h.achieved FROM hard(1, 1) h WHERE h.prefer = 'best_ratio' AND h.limits = 'weight(EACH) >= 60%';
-- unsatisfiable|
SELECT h.status, h.weights, h.achievable > h.achieved FROM hard(1, 1) h
WHERE h.prefer = 'best_ratio' AND h.time_limit = 0;
-- short|[1.0,1.0]|1
SELECT a.status, a.achieved = a.achievable, (a.weights ->> 0) + (a.weights ->> 1) FROM fair_answer(fair_policy('t', 'a, b',
  'impact_ratio(EACH young) >= 0.99 WHERE score >= 500 PER year', 'normalize=raw, total=10'), '[5, 5]') a
WHERE a.prefer = 'best_ratio' AND a.weight_step = 1;
-- short|1|10.0
SELECT count(DISTINCT f.weights), min(f.n_selected), min(f.achieved >= f.level) FROM fair_tradeoff('easy', '[1, 1]') f
WHERE f.prefer = 'best_ratio';
-- 1|60|1
SELECT * FROM easy(1, 1) WHERE prefer = 'best';
-- error: ...prefer is 'best': give 'nearest'...
SELECT * FROM easy(1, 1) WHERE prefer = 'best_ratio' AND confidence = 0.9;
-- error: ...confidence cannot be promised for best_ratio...
SELECT * FROM fair_answer(fair_policy('t', 'a, b', 'count(young) >= 5 IN TOP 60'), '[1, 1]') WHERE prefer = 'best_ratio';
-- error: ...best_ratio needs an impact ratio to raise, and the oracle has none: add a rule such as...
SELECT * FROM fair_answer(fair_policy('t', 'a, b', 'impact_ratio(EACH young) >= 0.8 IN TOP 60', 'min_group=250'), '[1, 1]')
WHERE prefer = 'best_ratio';
-- error: ...no impact_ratio binds any group: lower min_group...

-- # The fewest moves and the best outcome
CREATE TABLE t AS WITH RECURSIVE n(i, x) AS (
  SELECT 1, 12345 UNION ALL SELECT i + 1, x * 48271 % 2147483647 FROM n WHERE i < 120)
SELECT i % 3 = 0 AS young, i % 4 AS year, 5 + i % 4 AS seats, x % 11 + 3 * (i % 3 > 0) AS a, x / 11 % 13 AS b,
  CASE WHEN i % 5 > 0 THEN x / 11 % 13 + x / 143 % 9 END AS grade FROM n;
CREATE VIRTUAL TABLE top USING fair_index(t, (a, b), count(young) >= 8 IN TOP 30, outcome=grade);
CREATE TABLE cases(policy);
INSERT INTO cases VALUES ('top'),
  (fair_policy('t', 'a, b', 'count(young) >= 0 IN TOP (seats) PER year AND weight(b) >= 0.6',
    'outcome=grade, eligible=(year > 0)')),
  (fair_policy('t', 'a, b', 'share(young) >= 20% WHERE score >= 7 PER year % 2 AND weight(b) >= 0.4',
    'outcome=grade, normalize=raw')),
  (fair_policy('t', 'a, b', 'share(young) >= 10% IN EVERY PREFIX OF TOP 20 AND weight(b) >= 0.5', 'outcome=grade')),
  (fair_policy('t', 'a, b', 'passes(SELECT sum(young) >= 3 FROM ranking) IN TOP 12', 'outcome=grade'));
SELECT a.status, typeof(a.achieved), a.achieved = a.achievable, fair_check(c.policy, a.weights),
  a.achieved = (SELECT count(*) FROM fair_diff(c.policy, '[0.9, 0.1]', a.weights))
FROM cases c, fair_answer(c.policy, '[0.9, 0.1]') a WHERE a.prefer = 'fewest_moves';
-- adjusted|integer|1|1|1
-- adjusted|integer|1|1|1
-- adjusted|integer|1|1|1
-- adjusted|integer|1|1|1
-- adjusted|integer|1|1|1
SELECT a.achieved = a.achievable, fair_check(c.policy, a.weights), abs(a.achieved - (
  SELECT avg(t.grade) FROM fair_selection(c.policy, a.weights) s JOIN t ON t.rowid = s.key)) < 1e-9
FROM cases c, fair_answer(c.policy, '[0.9, 0.1]') a WHERE a.prefer = 'best_outcome';
-- 1|1|1
-- 1|1|1
-- 1|1|1
-- 1|1|1
-- 1|1|1
CREATE VIEW tenths AS WITH RECURSIVE n(w) AS (SELECT 0 UNION ALL SELECT w + 1 FROM n WHERE w < 10)
SELECT json_array(w / 10.0, (10 - w) / 10.0) AS weights FROM n;
SELECT a.achieved = a.achievable, abs(a.achieved - (SELECT max((
  SELECT avg(t.grade) FROM fair_selection('top', w.weights) s JOIN t ON t.rowid = s.key))
  FROM tenths w WHERE fair_check('top', w.weights))) < 1e-9
FROM top(0.9, 0.1) a WHERE a.prefer = 'best_outcome' AND a.digits = 1;
-- 1|1
SELECT a.reason FROM top(0.9, 0.1) a WHERE a.prefer = 'best_outcome';
-- ...; these weights select a mean outcome of ... against the query's ..., a gain of ...; on other rows expect ...
SELECT a.reason FROM top(0.9, 0.1) a WHERE a.prefer = 'fewest_moves';
-- ...; these weights move ... rows into or out of the selection
SELECT again.status, again.achieved, again.reason FROM top(0.9, 0.1) a, top(a.weights) again
WHERE again.prefer = 'fewest_moves';
-- unchanged|0|
SELECT a.achieved < (SELECT min(f.mean_outcome) FROM fair_tradeoff('top', '[0.9, 0.1]') f WHERE f.prefer = 'best_outcome')
FROM fair_answer(fair_policy('t', 'a, b', 'count(young) >= 0 IN TOP 30', 'outcome=grade ASC, ties=any'), '[1, 1]') a
WHERE a.prefer = 'best_outcome';
-- 1
CREATE VIRTUAL TABLE lax USING fair_index(t, (a, b), count(young) >= 5 IN TOP 30, outcome=grade);
SELECT a.status, a.achieved = a.achievable, a.achieved >= plain.achieved, fair_chance('lax', a.weights) > 0.65
FROM lax(0.9, 0.1) a, lax(0.9, 0.1) plain
WHERE a.prefer = 'fewest_moves' AND a.confidence = 0.7 AND plain.prefer = 'fewest_moves';
-- adjusted|1|1|1
SELECT a.status, a.achieved <= plain.achieved, a.reason LIKE '%on other rows expect%'
FROM lax(0.9, 0.1) a, lax(0.9, 0.1) plain
WHERE a.prefer = 'best_outcome' AND a.confidence = 0.7 AND plain.prefer = 'best_outcome';
-- adjusted|1|1
CREATE TABLE frontier AS SELECT f.level, f.weights, f.mean_outcome, f.validity, f.n_selected, f.achieved
FROM fair_tradeoff('top', '[0.9, 0.1]') f WHERE f.prefer = 'best_outcome';
SELECT count(*) > 2, min(f.n_selected), min(abs(f.mean_outcome - f.achieved) < 1e-9), min(f.achieved = (
  SELECT a.achieved FROM fair_answer(fair_policy('t', 'a, b', 'count(young) >= ' || f.level || ' IN TOP 30',
    'outcome=grade'), '[0.9, 0.1]') a WHERE a.prefer = 'best_outcome'))
FROM frontier f;
-- 1|30|1|1
SELECT min(abs(f.validity * f.validity - (
  SELECT (avg(score * grade) - avg(score) * avg(grade)) * (avg(score * grade) - avg(score) * avg(grade))
    / (avg(score * score) - avg(score) * avg(score)) / (avg(grade * grade) - avg(grade) * avg(grade))
  FROM fair_rank('top', f.weights) r JOIN t ON t.rowid = r.key WHERE grade IS NOT NULL)) < 1e-9), min(f.validity) > 0
FROM frontier f;
-- 1|1
SELECT f.n_selected, f.mean_outcome, f.validity
FROM fair_tradeoff(fair_policy('t', 'a, b', 'count(young) >= 8 IN TOP 30'), '[1, 1]') f LIMIT 1;
-- 30||
SELECT * FROM fair_answer(fair_policy('t', 'a, b', 'count(young) >= 8 IN TOP 30'), '[1, 1]') WHERE prefer = 'best_outcome';
-- error: ...best_outcome needs an outcome to improve: name one with the option outcome...
SELECT * FROM fair_answer(fair_policy('t', 'a, b', 'count(young) >= 8 IN TOP 30', 'outcome=(grade + NULL)'), '[1, 1]')
WHERE prefer = 'best_outcome';
-- error: ...no outcome is known...
SELECT * FROM fair_answer(fair_policy('t', 'a, b', 'weight(a) >= 0.6'), '[1, 1]') WHERE prefer = 'fewest_moves';
-- error: ...selects no rows: add a rule about the ranking...

-- # A trade-off starts with the query, even where that ties at the mark
CREATE TABLE exam(g, a, b);
INSERT INTO exam VALUES ('M', 80, 60), ('M', 60, 80), ('M', 90, 90), ('F', 95, 85), ('F', 50, 40), ('M', 30, 50);
SELECT f.level, f.weights, f.kept, f.n_selected FROM fair_tradeoff(
  fair_policy('exam', 'a, b', 'share(g = ''F'') >= 30% WHERE score >= 70', 'normalize=raw'), '[0.5, 0.5]') f LIMIT 1;
-- 0.25|[0.5,0.5]|4|4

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

-- # A trade-off starts with the query, even where that ties at the mark
CREATE TABLE exam(g, a, b);
INSERT INTO exam VALUES ('M', 80, 60), ('M', 60, 80), ('M', 90, 90), ('F', 95, 85), ('F', 50, 40), ('M', 30, 50);
SELECT f.level, f.weights, f.kept, f.n_selected FROM fair_tradeoff(
  fair_policy('exam', 'a, b', 'share(g = ''F'') >= 30% WHERE score >= 70', 'normalize=raw'), '[0.5, 0.5]') f LIMIT 1;
-- 0.25|[0.5,0.5]|4|4

-- Rules with avg and sum, and the option outcome.

-- # A budget, a floor, and how ties and NULLs count
CREATE TABLE t(id INTEGER PRIMARY KEY, a, b, g, cost, later);
INSERT INTO t VALUES (1, 10, 0, 'm', 90, 3.0), (2, 9, 2, 'm', 70, NULL), (3, 6, 6, 'f', 0.1, 2.0),
  (4, 6, 6, 'f', 50, ''), (5, 2, 9, 'f', 0.2, 3.5), (6, 0, 10, 'm', -20, '1.5');
CREATE VIRTUAL TABLE budget USING fair_index(t, (a, b), sum(cost) <= 75 IN TOP 2, normalize=raw);
SELECT fair_check('budget', 1, 0), fair_check('budget', 1, 1), fair_check('budget', 0, 1);
-- 0|1|1
SELECT status, round(weights ->> 0, 5), angle - lower_bound < 1e-6, reason FROM budget(0.9, 0.1);
-- adjusted|0.6|1|sum(cost) <= 75 IN TOP 2 is broken: the total of the top 2 is 160, but at most 75 allowed
SELECT *, reason FROM fair_audit('budget', '[1, 0]');
-- sum(cost) <= 75 IN TOP 2||2|||||||0|...the total of the top 2 is 160, but at most 75 allowed
SELECT reason FROM fair_audit('budget', '[3, 2]');
-- ...is broken only by ties at the cut: the total of the top 2 is from 70.1 to 160 as they fall, but at most 75...
SELECT weights FROM budget(0.9, 0.1) WHERE digits = 1;
-- [0.5,0.5]
SELECT status, reason FROM budget(0.9, 0.1) WHERE limits = 'weight(a) >= 70%';
-- unsatisfiable|sum(cost) <= 75 IN TOP 2 and weight(a) >= 70% can be met only one at a time, not together
SELECT rule, grp, lowest, highest FROM fair_range('budget');
-- sum(cost) <= 75 IN TOP 2|||
SELECT fair_chance('budget', '[0, 1]') > 0.9, fair_chance('budget', '[1, 0]') < 0.4;
-- 1|1
SELECT status FROM budget(0.9, 0.1) WHERE confidence = 0.9;
-- error: sum(cost) <= 75 IN TOP 2 has no form for a confidence
SELECT level FROM fair_tradeoff('budget', '[0.9, 0.1]');
-- error: sum(cost) <= 75 IN TOP 2 has no single level: a rule with sum is only ever held
SELECT fair_plot('budget', '[0.9, 0.1]');
-- <svg...total of the top 2...at most 75...
SELECT fair_report('budget', '[0.9, 0.1]');
-- ...Under the current weights, the total cost of the top 2 is 160. The rule allows at most 75...
CREATE TEMP VIEW asked(rule, options, weights) AS VALUES
  ('sum(cost) <= 0.1 IN TOP 1', '', '[1, 1]'),
  ('sum(cost) <= 0.1 IN TOP 1', 'ties=any', '[1, 1]'),
  ('sum(cost) <= 0.3 IN TOP 2', 'where=(id IN (1, 3, 5))', '[0, 1]'),
  ('sum(cost) <= 0.2999999999 IN TOP 2', 'where=(id IN (1, 3, 5))', '[0, 1]'),
  ('sum(cost) BETWEEN -20 AND -19.5 IN TOP 2', '', '[0, 1]'),
  ('avg(later) >= 3 IN TOP 2', '', '[1, 0]'),
  ('avg(later) >= 0 IN TOP 1', 'where=(id > 1)', '[1, 0]'),
  ('avg(later) >= 1.2 * population IN TOP 2', '', '[1, 0]'),
  ('avg(later) >= population + 0.1 IN TOP 1', 'eligible=(id <> 1 AND id <> 2)', '[1, 0]'),
  ('avg(later) >= 0 WHERE score >= 11', '', '[1, 1]'),
  ('sum(later) <= 0 WHERE score >= 11', '', '[1, 1]'),
  ('sum(cost) <= 50.1 WHERE score >= 12', 'total=2', '[1, 1]'),
  ('avg(later) >= 2.5 IN TOP (1 + (g = ''m'')) PER g', '', '[1, 0]'),
  ('avg(later) >= 1 IN TOP 1 PER g', 'eligible=(g = ''m'')', '[1, 0]'),
  ('avg(g = ''f'') >= 50% IN TOP 2', '', '[0, 1]'),
  ('avg(cost) >= 70 IN TOP 3', 'na=(0.1)', '[1, 0]');
SELECT a.ok, substr(a.reason, length(a.rule) + 2) FROM asked q,
  fair_audit(fair_policy('t', 'a, b', q.rule, rtrim('normalize=raw, ' || q.options, ', ')), q.weights) a;
-- 1|
-- 0|is broken only by ties at the cut: the total of the top 1 is from 0.1 to 50 as they fall, but at most 0.1...
-- 1|
-- 0|is broken: the total of the top 2 is 0.3, but at most 0.2999999999 allowed
-- 1|
-- 1|
-- 0|is broken: none of the top 1 has a value, so there is no mean
-- 1|
-- 0|is broken: the mean of the top 1 is 2, but at least 2.6 needed
-- 0|is broken: nobody reaches the mark, so there is no mean
-- 1|
-- 1|
-- 0|is broken in the list f: the mean of the top 1 is 2, but at least 2.5 needed
-- 1|
-- 0|is broken in the list f: nobody in that list is eligible, so nobody is selected
-- 1|
-- 1|
-- 1|
SELECT status, reason FROM fair_answer(fair_policy('t', 'a, b', 'avg(later) >= 3.6 IN TOP 2'), '[1, 1]');
-- unsatisfiable|avg(later) >= 3.6 IN TOP 2 cannot be met by any weights...

-- A trade-off holds the floor.
CREATE VIRTUAL TABLE held USING fair_index(t, (a, b), sum(cost) >= 60 IN TOP 2 AND count(g = 'f') >= 1 IN TOP 2,
  normalize=raw);
SELECT level, weights IS NOT NULL FROM fair_tradeoff('held', '[0.9, 0.1]');
-- 0|1
-- 1|1

-- The values are in the fingerprint.
UPDATE t SET later = 4 WHERE id = 2;
SELECT stale FROM budget(0.9, 0.1);
-- 0
UPDATE t SET cost = -15 WHERE id = 2;
SELECT status, stale FROM budget(0.9, 0.1);
-- unchanged|1
CREATE VIRTUAL TABLE known USING fair_index(t, (a, b), count(g = 'f') >= 1 IN TOP 1 PER g = 'x', outcome=later ASC);
UPDATE t SET later = 5 WHERE id = 2;
SELECT stale FROM known(1, 1);
-- 1

-- A column may be called outcome.
CREATE TABLE named AS SELECT a, b, g, later AS outcome FROM t;
CREATE VIRTUAL TABLE by_name USING fair_index(named, (a, b), avg(outcome) >= 1 IN TOP 3 PER g, outcome = 2,
  outcome=outcome);
SELECT count(*) FROM fair_audit('by_name', '[1, 1]');
-- 3
SELECT fair_index('named', 'a, b', 'avg(outcome) >= 1 IN TOP 3', 'outcome=(a - b) DESC');
-- named_fair

-- Errors name the cure.
SELECT fair_index('t', 'a, b', 'avg(g) >= 1 IN TOP 2');
-- error: avg(g) >= 1 IN TOP 2: g, in the row with id 1, holds 'm', which is not a number: ...na=('m')
SELECT fair_index('t', 'a, b', 'count(g = ''f'') >= 1 IN TOP 2', 'outcome=g');
-- error: outcome=g: g, in the row with id 1, holds 'm', which is not a number
SELECT fair_index('t', 'a, b', 'count(g = ''f'') >= 1 IN TOP 2', 'outcome=gpa');
-- error: outcome=gpa: ...no such column: gpa
SELECT fair_index('t', 'a, b', 'count(g = ''f'') >= 1 IN TOP 2', 'outcome=a - b');
-- error: an expression in parentheses
SELECT fair_index('t', 'a, b', 'count(g = ''f'') >= 1 IN TOP 2', 'outcome=(random())');
-- error: outcome=(random()): ...random
SELECT fair_index('t', 'a, b', 'avg(2 * g) >= 1 IN TOP 2');
-- error: avg(2 * g) >= 1 IN TOP 2: ...'m'
SELECT fair_index('t', 'a, b', 'sum(max(cost)) >= 1 IN TOP 2');
-- error: compute it as a column of a view
SELECT fair_index('t', 'a, b', 'sum(cost * 1e300) >= 1 IN TOP 2');
-- error: past the limit of 1e+290
SELECT fair_index('t', 'a, b', 'avg(cost) > 1 IN TOP 2');
-- error: expected >=, <= or BETWEEN
SELECT fair_index('t', 'a, b', 'sum(cost) >= population IN TOP 2');
-- error: avg takes population
SELECT fair_index('t', 'a, b', 'avg(cost) BETWEEN 2 AND -1 IN TOP 2');
-- error: expected the lower bound first
SELECT fair_index('t', 'a, b', 'avg(cost) >= 1 IN EVERY PREFIX OF TOP 2');
-- error: EVERY PREFIX goes only with share
UPDATE t SET cost = '$1,200.50' WHERE id = 1;
SELECT fair_check('budget', 1, 0);
-- error: cost, in the row with id 1, holds '$1,200.50', which is not a number: give the option numbers=point
SELECT reason FROM fair_audit(fair_policy('t', 'a, b', 'sum(cost) <= 75 IN TOP 2', 'numbers=point'), '[1, 0]');
-- ...the total of the top 2 is 1185.5, but at most 75 allowed
SELECT fair_check(fair_policy('t', 'a, b', 'sum(cost) <= 75 IN TOP 2', 'eligible=(id > 1)'), 1, 0);
-- 1
SELECT fair_check(fair_policy('t', 'a, b', 'avg(cost) <= population IN TOP 2', 'eligible=(id > 1)'), 1, 0);
-- error: cost, in the row with id 1, holds '$1,200.50'
UPDATE t SET a = NULL WHERE id = 1;
SELECT reason FROM fair_audit(fair_policy('t', 'a, b', 'sum(cost) >= 0 IN TOP 2', 'missing=skip'), '[1, 0]');
-- ...the total of the top 2 is -14.9, but at least 0 needed

-- # Beside a ratio, in the other functions
CREATE TABLE t AS WITH RECURSIVE n(i, x) AS (
  SELECT 1, 12345 UNION ALL SELECT i + 1, x * 48271 % 2147483647 FROM n WHERE i < 300)
SELECT x % 2 AS g, x / 7 % 100 + 20 * (x % 2) AS a, x / 701 % 100 AS b, x / 70001 % 100 AS c,
  x / 7 % 100 / 50.0 + x / 13 % 10 / 10.0 AS later FROM n;
CREATE VIRTUAL TABLE kept USING fair_index(t, (a, b, c),
  avg(later) >= 1.2 * population IN TOP 20% AND impact_ratio(EACH g) >= 0.8 IN TOP 20%, sample=100);
CREATE TABLE answer AS SELECT k.*, k.reason FROM kept(1, 0.05, 0.05) k WHERE k.time_limit = 600;
SELECT status, angle - lower_bound < 1e-6, fair_check(weights) FROM answer;
-- adjusted|1|1
SELECT avg(later) >= 1.2 * (SELECT avg(later) FROM t) FROM answer, fair_selection('kept', answer.weights) s
JOIN t ON t.rowid = s.key;
-- 1
SELECT DISTINCT rule FROM fair_impact('kept', '[1, 1, 1]');
-- impact_ratio(EACH g) >= 0.8 IN TOP 20%
SELECT min(a.ok) FROM fair_tradeoff('kept', '[1, 0.05, 0.05]') p, fair_audit('kept', p.weights) a WHERE a.grp IS NULL;
-- 1
SELECT count(*), count(lowest) FROM fair_range('kept');
-- 3|2
SELECT fair_report('kept', '[0.05, 1, 1]');
-- ...Among the top 20%, the average later must be at least 1.2 times the average of all candidates...too low...

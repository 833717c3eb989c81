-- Scorecards in points, and weights in steps.

-- # A credit card of 40 points with a pass at 45
CREATE TABLE loans AS WITH RECURSIVE n(i, x) AS (
  SELECT 1, 12345 UNION ALL SELECT i + 1, x * 48271 % 2147483647 FROM n WHERE i < 600)
SELECT 19 + x % 40 AS age, x / 41 % 4 AS checking, x / 167 % 3 AS savings,
  min(x / 503 % 4, (x % 40) / 4) AS employed, x / 2017 % 10 < 3 + (x % 40) / 7 AS owner, x / 20173 % 3 AS short_term
FROM n;
CREATE VIRTUAL TABLE card USING fair_index(loans, (checking, savings, employed, owner, short_term),
  impact_ratio(EACH age <= 25) >= 0.8 WHERE score >= 45, normalize=raw, total=40);
SELECT fair_check(10, 5, 8, 10, 7), fair_info('card') ->> 'total', fair_info('card') ->> 'warnings';
-- 0|40|[]
CREATE TABLE answer AS SELECT c.*, c.coefficients, c.reason FROM card(10, 5, 8, 10, 7) c WHERE c.weight_step = 1;
SELECT status, weights, angle - lower_bound < 1e-6 FROM answer;
-- adjusted|[13.0,3.0,2.0,12.0,10.0]|1
SELECT score_sql, coefficients FROM answer;
-- (13.0 * "checking" + 3.0 * "savings" + ...)|{"checking":13.0,"savings":3.0,...}
SELECT reason FROM answer;
-- ...WHERE score >= 45 is broken for 1: 23 of the 258 that reach the mark, but at least 50 needed
SELECT avg(passes) FILTER (WHERE age <= 25) / avg(passes) FILTER (WHERE age > 25) BETWEEN 0.8 AND 1.25 FROM (
  SELECT age, (weights ->> 0) * checking + (weights ->> 1) * savings + (weights ->> 2) * employed
    + (weights ->> 3) * owner + (weights ->> 4) * short_term >= 45 AS passes FROM loans, answer);
-- 1
SELECT c.status FROM answer a, card(a.weights) c WHERE c.weight_step = 1;
-- unchanged
SELECT c.weights = a.weights FROM answer a, card(10, 5, 8, 10, 7) c WHERE c.digits = 0;
-- 1
SELECT round(sum(value), 9) FROM json_each(fair_closest(10, 5, 8, 10, 7));
-- 40.0
SELECT max(abs(r.score - (10 * checking + 5 * savings + 8 * employed + 10 * owner + 7 * short_term)))
FROM fair_rank('card', '[10, 5, 8, 10, 7]') r JOIN loans ON loans.rowid = r.key;
-- 0.0
SELECT DISTINCT k = (SELECT sum(10 * checking + 5 * savings + 8 * employed + 10 * owner + 7 * short_term >= 45)
  FROM loans) FROM fair_audit('card', '[10, 5, 8, 10, 7]');
-- 1
SELECT max(abs(j.value - '[10, 5, 8, 10, 7]' ->> j.key)) <= 5, sum(j.value)
FROM card(10, 5, 8, 10, 7) c, json_each(c.weights) j WHERE c.weight_step = 0.5 AND c.max_change = 5;
-- 1|40.0
SELECT c.weights ->> 0 <= 8, c.weights ->> 3 >= 6 FROM card(10, 5, 8, 10, 7) c
WHERE c.weight_step = 2 AND c.limits = 'weight(checking) <= 8 AND weight(owner) >= 15%';
-- 1|1
SELECT c.status, sum(j.value), sum(j.value <> round(j.value)) FROM card(10, 5, 8, 10, 7) c, json_each(c.weights) j
WHERE c.weight_step = 1 AND c.confidence = 0.6;
-- adjusted|40.0|0
SELECT DISTINCT sum(j.value), sum(j.value % 5) FROM fair_tradeoff('card', '[10, 5, 8, 10, 7]') t, json_each(t.weights) j
WHERE t.weight_step = 5 AND t.steps = 4 GROUP BY t.level;
-- 40.0|0.0
SELECT fair_plot('card') LIKE '%Query, in points: [8.000, 8.000, 8.000, 8.000, 8.000]%';
-- 1

-- # Every function speaks in points, and refuses another sum
CREATE TABLE t(g, a, b);
INSERT INTO t VALUES ('F', 80, 55), ('F', 60, 85), ('F', 40, 40), ('M', 90, 90), ('M', 75, 75), ('M', 50, 50);
CREATE VIRTUAL TABLE exam USING fair_index(t, (a, b), impact_ratio(EACH g) >= 0.8 WHERE score >= 210,
  normalize=raw, total=3);
SELECT status, weights FROM exam(1.8, 1.2);
-- unchanged|[1.8,1.2]
SELECT weights FROM exam(1.5, 1.5);
-- [1.8,1.2]
SELECT weights FROM exam(1.5, 1.5) WHERE digits = 1;
-- [1.8,1.2]
SELECT status, reason FROM exam(1.5, 1.5) WHERE weight_step = 0.5;
-- too_coarse|no weights in steps of 0.5 are satisfactory, though finer ones are: ask for a smaller weight_step
SELECT round(highest_weights ->> 0, 9), round(highest_weights ->> 1, 9) FROM fair_range('exam') WHERE grp LIKE '%F%';
-- 1.8|1.2
SELECT round(min(bounds ->> '$[0][0]'), 9), round(max(bounds ->> '$[0][1]'), 9) FROM fair_regions('exam');
-- 0.0|3.0
SELECT fair_chance('[1.8, 1.2]') > 0, fair_plot('exam', '[1, 2]') LIKE '%about [1.800, 1.200]%';
-- 1|1
SELECT DISTINCT round(sum(j.value), 9) FROM fair_tradeoff('exam', '[1, 2]') t, json_each(t.weights) j GROUP BY t.level;
-- 3.0
SELECT fair_report('exam', '[1, 2]') LIKE '%score 210 or more%= 1.8 <span>* a%';
-- 1
SELECT fair_check(1.8, 1.200000002);
-- 0
SELECT fair_check(1.8, 1.200000004);
-- error: the weights sum to 3.000000004, but the total is 3
SELECT fair_closest(0.6, 0.4);
-- error: the weights sum to 1, but the total is 3
SELECT * FROM exam(0.6, 0.4) WHERE max_change = 1;
-- error: the weights sum to 1, but the total is 3
SELECT * FROM fair_rank('exam', '[2, 2]');
-- error: the weights sum to 4, but the total is 3
SELECT * FROM fair_audit('exam', '[2, 2]');
-- error: the weights sum to 4, but the total is 3
SELECT * FROM fair_diff('exam', '[2, 1]', '[2, 2]');
-- error: the weights sum to 4, but the total is 3
SELECT * FROM fair_tradeoff('exam', '[2, 2]');
-- error: the weights sum to 4, but the total is 3
SELECT fair_chance('[2, 2]');
-- error: the weights sum to 4, but the total is 3
SELECT fair_plot('exam', '[2, 2]');
-- error: the weights sum to 4, but the total is 3
SELECT fair_report('exam', '[2, 1]', '[2, 2]');
-- error: the weights sum to 4, but the total is 3
SELECT * FROM fair_rank('exam', '[1e308, 1e307]');
-- error: the weights sum to 1.1e+308, but the total is 3

-- # Limits are in points, and a percentage is of the total
CREATE TABLE t(g, a, b, c);
INSERT INTO t VALUES ('F', 1, 2, 3), ('M', 3, 2, 1), ('F', 2, 3, 1);
CREATE VIRTUAL TABLE card USING fair_index(t, (a, b, c), weight(a) <= 10 AND weight(b) >= 25%, total=40);
SELECT fair_check(10, 10, 20), fair_check(10.001, 10, 19.999), fair_check(10, 9.999, 20.001);
-- 1|0|0
SELECT reason FROM fair_audit('card', '[12, 8, 20]');
-- weight(a) <= 10 is broken: weight(a) is 12, but at most 10 allowed
-- weight(b) >= 25% is broken: weight(b) is 8, but at least 10 needed
SELECT weights FROM card(10, 10, 20) WHERE limits = 'weight(a) = 50% * weight(b) AND weight(c) = 2 * 10% + 2';
-- [10.0,20.0,10.0]
SELECT weights FROM card(10, 10, 20) WHERE limits = 'weight(a) = 0 AND weight(b) / 50% = 100% / 2 + 10';
-- [0.0,15.0,25.0]
SELECT reason FROM card(10, 10, 20) WHERE limits = 'weight(c) >= 41';
-- weight(c) >= 41 cannot be met by any weights that sum to 40
SELECT status FROM card(13, 10, 17) WHERE max_change IN (2.9, 3);
-- unsatisfiable
-- adjusted
SELECT reason FROM card(9.5, 10.5, 20) WHERE weight_step = 1;
-- the query is satisfactory, but it is not in steps of 1
SELECT fair_report('card', '[12, 8, 20]') LIKE '%at most 10 points%', length(fair_plot('card', '[12, 8, 20]')) > 0;
-- 1|1

-- # A mark off the card's scale is stated in points
CREATE TABLE t(g, a, b);
INSERT INTO t VALUES ('F', 1, 2), ('M', 3, 2), ('F', 2, 3);
CREATE VIRTUAL TABLE card USING fair_index(t, (a, b), count(g = 'F') >= 1 WHERE score >= 130, normalize=raw, total=40);
SELECT status, reason FROM card(20, 20);
-- unsatisfiable|...the mark of 130, since scores run from 40 to 120...points that add up to 40
SELECT fair_info('card') ->> 'warnings';
-- ...pass mark 130, since with points that add up to 40, scores lie between 40 and 120...

-- # Steps print exactly, and must divide the total
CREATE TABLE t(g, a, b, c);
INSERT INTO t VALUES ('F', 1, 2, 3), ('M', 3, 2, 1), ('F', 2, 3, 1);
CREATE VIRTUAL TABLE plain USING fair_index(t, (a, b, c), count(g = 'F') >= 1 IN TOP 2);
CREATE VIRTUAL TABLE card USING fair_index(t, (a, b, c), count(g = 'F') >= 1 IN TOP 2, total=7.5);
SELECT status, weights, weight_step FROM plain(3, 7, 10) WHERE weight_step IN (0.05, '0.25');
-- unchanged|[0.15,0.35,0.5]|0.05
-- adjusted|[0.25,0.25,0.5]|0.25
SELECT status, weights, weight_step IS NULL FROM plain(3, 7, 10);
-- unchanged|[3.0,7.0,10.0]|1
SELECT status, weights FROM card(0.3, 2.1, 5.1) WHERE weight_step = 0.1;
-- unchanged|[0.3,2.1,5.1]
SELECT weights FROM card(0.3, 2.1, 5.1) WHERE weight_step = 7.5;
-- [0.0,0.0,7.5]
SELECT * FROM plain(3, 7, 10) WHERE weight_step = 0.3;
-- error: weight_step is 0.3, which does not divide the total of 1
SELECT * FROM plain(30, 20, 50) WHERE weight_step = 5;
-- error: weight_step is 5, which does not divide the total of 1...total=
SELECT * FROM card(0.3, 2.1, 5.1) WHERE weight_step = 1;
-- error: weight_step is 1, which does not divide the total of 7.5
SELECT * FROM card(0.3, 2.1, 5.1) WHERE digits = 0;
-- error: digits is 0, a step of 1, which does not divide the total of 7.5
SELECT * FROM card(0.3, 2.1, 5.1) WHERE digits = 15;
-- error: digits is 15...total of 7.5 into more steps than the limit of 1e15
SELECT * FROM plain(3, 7, 10) WHERE weight_step = 0.05 AND digits = 2;
-- error: digits is 2 and weight_step is 0.05: give only one
SELECT * FROM fair_tradeoff('plain', '[3, 7, 10]') WHERE weight_step = 0.05 AND digits = 2;
-- error: digits is 2 and weight_step is 0.05: give only one
SELECT * FROM plain(3, 7, 10) WHERE weight_step = 0;
-- error: weight_step is 0: give a finite number above 0
SELECT * FROM plain(3, 7, 10) WHERE weight_step = -0.05;
-- error: weight_step is -0.05: give a finite number above 0
SELECT * FROM plain(3, 7, 10) WHERE weight_step = 'fine';
-- error: weight_step is 'fine': give a number
SELECT fair_index('t', 'a, b', 'weight(a) <= 5', 'total=0');
-- error: expected a number above 0
SELECT fair_index('t', 'a, b', 'weight(a) <= 5', 'total=-40');
-- error: expected a number above 0

-- # A column may be named total
CREATE TABLE t(g, total, b);
INSERT INTO t VALUES ('F', 1, 2), ('M', 3, 2), ('F', 2, 3), ('M', 1, 1);
CREATE VIRTUAL TABLE scored USING fair_index(t, (total, b),
  weight(total) <= 4 AND count(total = 1) >= 1 IN TOP 2 PER g, total=10);
SELECT round(weights ->> 0, 6), round(weights ->> 1, 6) FROM scored('{"total": 5, "b": 5}');
-- 4.0|6.0
CREATE VIRTUAL TABLE listed USING fair_index(t, (total, b), count(b > 1) >= 0 IN TOP 1 PER g, total, total = b);
SELECT count(*) FROM fair_audit('listed', '[1, 1]');
-- 4
SELECT fair_index('t', 'total, b', 'count(b > 1) >= 0 IN TOP 1 PER g, total = 1');
-- t_fair
SELECT count(*) FROM fair_audit('t_fair', '[1, 1]');
-- 4

-- # Points and steps go with a knock-out, ties, a time limit and a policy
CREATE TABLE t(g, a, b, ok);
INSERT INTO t VALUES ('F', 80, 55, 1), ('F', 60, 85, 1), ('F', 99, 99, 0),
  ('M', 90, 90, 1), ('M', 75, 75, 1), ('M', 50, 50, 1);
CREATE VIRTUAL TABLE exam USING fair_index(t, (a, b),
  impact_ratio(EACH g) >= 0.8 WHERE score >= 700,
  normalize=raw, total=10, eligible=(ok), ties=any);
SELECT weights FROM exam(5, 5) WHERE weight_step = 1 AND time_limit = 60;
-- [6.0,4.0]
SELECT key, score FROM fair_selection('exam', '[6, 4]');
-- 4|900.0
-- 5|750.0
-- 1|700.0
-- 2|700.0
SELECT weights FROM fair_answer(fair_policy('t', 'a, b', 'count(g = ''F'') >= 3 WHERE score >= 700',
  'normalize=raw, total=10'), '[5, 5]') WHERE weight_step = 2;
-- [6.0,4.0]

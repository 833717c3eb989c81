-- # A confidence, and the chance of given weights.
CREATE TABLE t(id INTEGER PRIMARY KEY, sex TEXT, year INTEGER, a REAL, b REAL);
WITH RECURSIVE draw(id, x, y) AS (
  SELECT 1, 22360679, 26457513 UNION ALL SELECT id + 1, x * 48271 % 2147483647, y * 16807 % 2147483647 FROM draw WHERE id < 2000)
INSERT INTO t SELECT id, iif(id % 5 < 2, 'F', 'M'), id % 3, x % 1000 + iif(id % 5 < 2, 0, 150), y % 1000 + iif(id % 5 < 2, 150, 0) FROM draw;
CREATE VIRTUAL TABLE q USING fair_index(t, (a, b), share(sex = 'F') >= 40% IN TOP 200);

-- A higher confidence moves further, holds today, and has a higher chance.
SELECT confidence, status, angle > (SELECT angle FROM q(9, 1)), angle >= lag(angle, 1, 0) OVER (ORDER BY confidence),
       fair_check('q', weights), fair_chance('q', weights) > confidence
FROM q(9, 1) WHERE confidence IN (0.6, 0.8, 0.99);
-- 0.6|adjusted|1|1|1|1
-- 0.8|adjusted|1|1|1|1
-- 0.99|adjusted|1|1|1|1
SELECT reason FROM q(9, 1) WHERE confidence = 0.9;
-- a confidence of 0.9 tightens share(sex = 'F') >= 40% IN TOP 200 to at least 9... of the top 200; in that form, share(sex = 'F') >= 40% IN TOP 200 is broken: ... of the top 200, but at least 9... needed
SELECT status, weights, reason ISNULL FROM q(1, 9) WHERE confidence = 0.9;
-- unchanged|[1.0,9.0]|1
SELECT status, confidence ISNULL FROM q(9, 1) WHERE confidence IS NULL;
-- adjusted|1

-- It combines with the other inputs, and with rows that have changed.
SELECT json_extract(weights, '$[0]') <= 0.35, length(weights) <= 11 FROM q(9, 1) WHERE confidence = 0.9 AND digits = 2 AND limits = 'weight(a) <= 35%';
-- 1|1
SELECT status FROM q(9, 1) WHERE confidence = 0.9 AND effort = 0;
-- adjusted
SELECT status, reason FROM q(9, 1) WHERE confidence = 0.9 AND limits = 'weight(a) >= 49%';
-- unsatisfiable|the rows are too few for a confidence of 0.9, which tightens share(sex = 'F') >= 40% IN TOP 200 to at least 9...weight(a) >= 49%...
DELETE FROM t WHERE id % 7 = 0;
CREATE TABLE asked AS SELECT stale, angle, reason FROM q(9, 1) WHERE confidence = 0.9;
SELECT fair_refresh('q');
-- 1
SELECT asked.stale, abs(asked.angle - q.angle) < 1e-6, asked.reason = q.reason FROM asked, q(9, 1) WHERE q.confidence = 0.9;
-- 1|1|1

-- Too few rows: a narrow range, a tiny group, a ratio, and a bound of none.
CREATE VIRTUAL TABLE narrow USING fair_index(t, (a, b), count(sex = 'F') BETWEEN 78 AND 84 IN TOP 200);
SELECT status, weights ISNULL, reason FROM narrow(9, 1) WHERE confidence = 0.9;
-- unsatisfiable|1|the rows are too few for a confidence of 0.9, which tightens count(sex = 'F') BETWEEN 78 AND 84 IN TOP 200 to at least ... and at most ... of the top 200, and no counts meet that: ask for a lower confidence, or relax the rule
CREATE VIRTUAL TABLE tiny USING fair_index(t, (a, b), count(id % 400 = 1) >= 1 IN TOP 200);
SELECT status, reason FROM tiny(9, 1) WHERE confidence = 0.99;
-- unsatisfiable|the rows are too few for a confidence of 0.99, which tightens count(id % 400 = 1) >= 1 IN TOP 200 to at least ...cannot be met...
CREATE VIRTUAL TABLE ratio USING fair_index(t, (a, b), impact_ratio(EACH sex) >= 0.9 IN TOP 50);
SELECT status, reason FROM ratio(9, 1) WHERE confidence = 0.9;
-- unsatisfiable|the rows are too few for a confidence of 0.9, which tightens impact_ratio(EACH sex) >= 0.9 IN TOP 50 to a ratio of at least 1..., and no counts meet that...
CREATE VIRTUAL TABLE nobody USING fair_index(t, (a, b), count(sex = 'F') = 0 IN TOP 20);
SELECT status, reason FROM nobody(1, 1) WHERE confidence = 0.9;
-- unsatisfiable|the rows are too few for a confidence of 0.9, which tightens count(sex = 'F') = 0 IN TOP 20 to ...

-- A rule that cannot be met as written is not blamed on the confidence.
CREATE VIRTUAL TABLE never USING fair_index(t, (a, b), share(sex = 'F') >= 95% IN TOP 500);
SELECT status, reason FROM never(9, 1) WHERE confidence = 0.9;
-- unsatisfiable|share(sex = 'F') >= 95% IN TOP 500 cannot be met: at most ... of the top 500, 475 needed

-- Limits alone involve no luck, and nor does a list that is taken whole.
CREATE VIRTUAL TABLE limited USING fair_index(t, (a, b), weight(a) <= 50%);
SELECT weights, fair_chance('limited', weights), fair_chance('limited', '[9, 1]') FROM limited(9, 1) WHERE confidence = 0.99;
-- [5.0,5.0]|1.0|0.0
CREATE VIRTUAL TABLE whole USING fair_index(t, (a, b), share(EACH sex) >= population IN TOP 1000 PER year);
SELECT status, fair_chance('whole', weights) FROM whole(9, 1) WHERE confidence = 0.99;
-- unchanged|1.0

-- Rules that are refused by name.
CREATE VIRTUAL TABLE prefix USING fair_index(t, (a, b), share(sex = 'F') >= 20% IN EVERY PREFIX OF TOP 50);
SELECT * FROM prefix(9, 1) WHERE confidence = 0.9;
-- error: share(sex = 'F') >= 20% IN EVERY PREFIX OF TOP 50 has no form for a confidence...
SELECT fair_chance('prefix', '[1, 1]') BETWEEN 0.5 AND 1;
-- 1
CREATE VIRTUAL TABLE box USING fair_index(t, (a, b), passes(SELECT avg(sex = 'F') > 0.3 FROM ranking) IN TOP 50);
SELECT * FROM box(9, 1) WHERE confidence = 0.9;
-- error: passes(SELECT avg(sex = 'F') > 0.3 FROM ranking) IN TOP 50 cannot be tried on other rows...
SELECT fair_chance('box', '[1, 1]');
-- error: passes(SELECT avg(sex = 'F') > 0.3 FROM ranking) IN TOP 50 cannot be tried on other rows...

-- Bad input.
SELECT * FROM q(9, 1) WHERE confidence = 90;
-- error: confidence is 90: give a chance from 0.5 to 0.99, such as 0.9
SELECT * FROM q(9, 1) WHERE confidence = 0.49;
-- error: confidence is 0.49: give a chance from 0.5 to 0.99...
SELECT * FROM q(9, 1) WHERE confidence = 'high';
-- error: confidence is 'high': give a number
SELECT * FROM q(9, 1) WHERE confidence >= 0.9;
-- error: ...confidence...
SELECT fair_chance('q', '[1, 1]', 0);
-- error: rows is 0: give a whole number from 1 to the limit of 2147483647...
SELECT fair_chance('q', '[1, 1]', 2.5);
-- error: rows is 2.5: give a whole number...
SELECT fair_chance('q', '[1, 1]', NULL);
-- error: rows is NULL: give a whole number...
SELECT fair_chance('q', '[1, 1]', 3000000000);
-- error: rows is 3000000000: give a whole number...
SELECT fair_chance('q', '[1, 1]', 5, 5);
-- error: too many arguments: write fair_chance(index, weights [, rows])...
SELECT fair_chance('q', NULL);
-- error: weight 1 is NULL...

-- Extreme sizes and weights.
SELECT fair_chance('q', '[1e308, 1e308]') = fair_chance('q', '{"a": 1e308, "b": 1e308}'), fair_chance('q', '[1e-320, 0]'), fair_chance('whole', '[1, 1]', 2147483647) < 1;
-- 1|0.0|1

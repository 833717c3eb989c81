-- Conditions on hidden columns and on key give the right rows, or an error.

-- # Conditions that do not set an input
$TABLE;
$BUILD;
CREATE TABLE q(places);
INSERT INTO q VALUES (1), (2);
SELECT status FROM c_fair(1, 0) WHERE digits < 3;
-- error: digits is an input, which this condition does not set: write digits = value
SELECT status FROM c_fair(1, 0) WHERE effort BETWEEN 2 AND 3;
-- error: effort is an input
SELECT status FROM c_fair(1, 0) WHERE digits IS NOT NULL;
-- error: digits is an input
SELECT status FROM c_fair(1, 0) WHERE tolerance IS NULL;
-- error: tolerance is an input
SELECT status FROM q, c_fair(1, 0) WHERE digits >= places;
-- error: digits is an input
SELECT status FROM q LEFT JOIN c_fair(1, 0) ON digits >= places;
-- error: digits is an input
SELECT status FROM c_fair(1, 0) WHERE digits = 1 OR digits > 5;
-- error: digits is an input

-- # An OR of settings gives a row for each
$TABLE;
$BUILD;
SELECT digits, effort FROM c_fair(1, 0) WHERE status = 'adjusted' AND (digits = 1 OR effort = 3) ORDER BY 1;
-- |3
-- 1|1.0
SELECT digits, effort FROM c_fair(1, 0) WHERE effort = 1 OR effort = 2 AND digits = 2 ORDER BY 1;
-- |1
-- 2|2
SELECT digits, effort FROM c_fair(1, 0) WHERE tolerance = 0.01 AND max_change = 1
  AND (digits = 1 OR digits = 2 AND effort = 3 OR digits = 3) ORDER BY 1;
-- 1|1.0
-- 2|3
-- 3|1.0
SELECT count(*) FROM c_fair(1, 0) WHERE digits = 2 OR digits IS NULL;
-- 2

-- Both branches here describe the same row.
SELECT count(*) FROM c_fair(1, 0) WHERE effort = 1 OR tolerance = 1e-6;
-- 1
SELECT count(*), count(DISTINCT c.id) FROM c, c_fair(1, c.id) WHERE digits = 1 OR digits = 2 AND effort = 3;
-- 10|5
SELECT count(*), count(digits) FROM c LEFT JOIN c_fair(1, c.id) ON digits = 1 OR effort = 3;
-- 10|5
SELECT count(*) FROM c_fair(1, 0) f JOIN c ON c.x >= f.angle WHERE digits = 1 OR effort = 3;
-- 6
SELECT steps, effort, count(*) FROM fair_tradeoff('c_fair', '[1, 0]') WHERE steps = 2 OR effort = 3 GROUP BY 1, 2;
-- 2|1.0|2
-- 20|3|3
SELECT rowid FROM fair_tradeoff('c_fair', '[1, 0]') WHERE steps = 2;
-- 1
-- 2

-- # Within another expression, an input holds the value used
$TABLE;
$BUILD;
SELECT count(*) FROM c_fair(1, 0) WHERE digits + 0 = 2;
-- 0
SELECT count(*) FROM c_fair(1, 0) WHERE digits NOT IN (1, 2, 3) OR digits LIKE '2' OR abs(effort) = 2;
-- 0
SELECT status FROM c_fair(1, 0) WHERE effort * 2 > 1 ORDER BY angle;
-- adjusted
SELECT count(*), count(*) FILTER (WHERE digits IS NULL) FROM c_fair(1, 0) WHERE coalesce(digits, 0) < 3;
-- 1|1
SELECT status FROM c_fair(1, 0) WHERE digits IS NULL OR digits < 3;
-- adjusted
SELECT status FROM c_fair(1, 0) WHERE digits = 2 OR status = 'adjusted';
-- adjusted

-- # Conditions and results that only read a default
$TABLE;
$BUILD;
SELECT count(*) FROM c_fair(1, 0) WHERE effort > 0 AND digits IS NULL AND tolerance IS NOT NULL;
-- 1
SELECT status FROM c_fair(1, 0) WHERE angle - lower_bound <= tolerance;
-- adjusted
SELECT count(*) FROM c_fair(1, 0) WHERE angle - lower_bound > tolerance;
-- 0
SELECT status FROM c_fair(1, 0) WHERE coalesce(digits, 0) < 3;
-- adjusted
SELECT max(effort), count(digits), max(coalesce(digits, 7)) FROM c_fair(1, 0);
-- 1.0|0|7
SELECT DISTINCT CASE WHEN digits IS NULL THEN effort END FROM c_fair(1, 0) WHERE stale = 0 ORDER BY 1;
-- 1.0
SELECT digits FROM c_fair(1, 0) WHERE digits IN (1, 2, 3) AND digits <> 2;
-- 1
-- 3
SELECT digits FROM c_fair(1, 0) WHERE digits = 1 OR digits = 2;
-- 1
-- 2

-- # Outside its subquery, an input holds the value used
$TABLE;
$BUILD;
CREATE VIEW first AS SELECT status, digits, effort, limits FROM c_fair(1, 0) LIMIT 1;
SELECT count(*) FROM c_fair(1, 0) GROUP BY status HAVING max(effort) > 1;
SELECT count(*) FROM first WHERE digits = 2 OR effort IN (2, 3) OR limits = 'weight(x) >= 10%';
-- 0
SELECT count(*) FROM (SELECT steps FROM fair_tradeoff('c_fair', '[1, 0]') ORDER BY level LIMIT 3) WHERE steps = 20;
-- 3
SELECT status FROM first
WHERE effort = 1 AND effort IN (1, 3) AND effort IN (1, 3, 5, 7) AND effort NOT IN (2, 3, 4, 5);
-- adjusted
SELECT status FROM first WHERE digits IS NULL OR digits = 2;
-- adjusted
SELECT status FROM first WHERE status = 'adjusted' OR effort > 2;
-- adjusted
SELECT status FROM first WHERE coalesce(digits, 0) < 3 AND CASE WHEN status = 'adjusted' THEN 1 ELSE digits END = 1;
-- adjusted
SELECT CASE WHEN digits = 2 THEN 'round' ELSE 'fine' END, digits IS NULL, effort = 2 FROM first;
-- fine|1|0
SELECT status FROM c_fair(1, 0) GROUP BY status
HAVING tolerance = 1e-6 AND count(digits) = 0 AND angle - lower_bound <= tolerance;
-- adjusted
SELECT a.digits, b.digits IS NULL FROM c_fair(1, 0) a, c_fair(1, 0) b WHERE a.digits = 2
GROUP BY a.status HAVING a.digits = 2;
-- 2|1
SELECT c.id FROM c LEFT JOIN first ON c.id > 1 WHERE first.effort IS NULL;
-- 1

-- # Every input beside 16 weights
CREATE TABLE w(g, a, b, c, d, e, f, h, i, j, k, l, m, n, o, p, q);
INSERT INTO w SELECT column1, column1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1 FROM (VALUES (0), (1));
SELECT fair_index('w', 'a, b, c, d, e, f, h, i, j, k, l, m, n, o, p, q', 'count(g) >= 0 IN TOP 1', 'cells=1');
-- w_fair
SELECT status, effort FROM w_fair(1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1)
WHERE tolerance = NULL AND effort = NULL AND digits = NULL AND max_change = NULL AND confidence = NULL
  AND limits = NULL;
-- unchanged|1.0
SELECT status FROM w_fair('1', '1', 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, '1.0', ' 1')
WHERE tolerance = '1e-3' AND effort = '2' AND digits = '4' AND max_change = '0.5' AND limits = 'weight(a) >= 1%';
-- unchanged

-- SQLite lists a condition that it has turned round after the weights, and tests it again.
CREATE TABLE asked(effort, digits);
INSERT INTO asked VALUES (NULL, '4');
SELECT f.status FROM asked a JOIN w_fair(1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1) f
ON a.effort IS f.effort AND a.digits = f.digits;
-- unchanged
SELECT f.status FROM asked a JOIN w_fair(1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1) f ON a.effort = f.effort;
-- error: effort = NULL would lose the row...write effort IS value

-- # NULL and text as the inputs of other tables
$TABLE;
$BUILD;
SELECT count(*), max(steps) FROM fair_tradeoff('c_fair', '[1, 0]')
WHERE rule = NULL AND steps = NULL AND effort = NULL AND digits = NULL AND max_change = NULL AND limits = NULL;
-- 3|20
SELECT count(*) FROM fair_tradeoff('c_fair', '[1, 0]') WHERE rule = '1' AND steps IN ('2', '3');
-- 5
SELECT count(*), max(rule) FROM fair_diff('c_fair', '[1, 0]', '[0, 1]') WHERE rule = NULL;
-- 4|1

-- # An integer key
$TABLE;
$BUILD;
SELECT rank FROM fair_rank('c_fair', '[1, 0]') WHERE key = '2';
-- error: key = '2' would treat the key 2 otherwise than c.id does...write the value as the table holds it
SELECT rank FROM fair_rank('c_fair', '[1, 0]') WHERE key IN (1, '2');
-- error: key = '2'
SELECT rank FROM fair_rank('c_fair', '[1, 0]') WHERE key < '3';
-- error: key < '3'
SELECT rank FROM fair_rank('c_fair', '[1, 0]') WHERE key IN (2.0, 'nobody', 4, 9, NULL);
-- 2
-- 3
SELECT count(*) FROM fair_rank('c_fair', '[1, 0]') WHERE key > 2 AND key IS NOT NULL;
-- 3

-- # A key of text
CREATE TABLE c(id TEXT PRIMARY KEY COLLATE NOCASE, x, y, g);
INSERT INTO c $ROWS;
UPDATE c SET id = 'Ann' WHERE id = 4;
$BUILD;
SELECT rank FROM fair_rank('c_fair', '[1, 0]') WHERE key = 2;
-- error: key = 2 would treat the key '2'
SELECT rank FROM fair_rank('c_fair', '[1, 0]') WHERE key = 'ann';
-- error: the key 'Ann'...add COLLATE
SELECT rank FROM fair_rank('c_fair', '[1, 0]') WHERE key IN ('Ann', '2', 'Bo');
-- 2
-- 3
SELECT rank FROM fair_rank('c_fair', '[1, 0]') WHERE key = 'ann' COLLATE NOCASE;
-- 3

-- A column of numbers makes SQLite convert the key.
CREATE TABLE picks(n INTEGER);
INSERT INTO picks VALUES (2);
SELECT (SELECT rank FROM fair_rank('c_fair', '[1, 0]') WHERE key = n) FROM picks;
-- 2
SELECT rank FROM fair_rank('c_fair', '[1, 0]') WHERE key IN (SELECT n FROM picks);
-- 2

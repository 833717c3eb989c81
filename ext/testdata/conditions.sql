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
SELECT status FROM c_fair(1, 0) WHERE status = 'adjusted' AND (digits = 1 OR effort = 3);
-- error: is an input
SELECT status FROM c_fair(1, 0) WHERE effort = 1 OR effort = 2 AND digits = 2;
-- error: effort is an input
SELECT count(*) FROM c_fair(1, 0) WHERE digits + 0 = 2;
-- error: digits is an input
SELECT * FROM c_fair(1, 0) WHERE digits NOT IN (1, 2, 3);
-- error: digits is an input
SELECT * FROM c_fair(1, 0) WHERE digits LIKE '2';
-- error: digits is an input
SELECT * FROM c_fair(1, 0) WHERE digits;
-- error: digits is an input
SELECT status FROM q, c_fair(1, 0) WHERE digits >= places;
-- error: digits is an input
SELECT status FROM q LEFT JOIN c_fair(1, 0) ON digits >= places;
-- error: digits is an input
CREATE VIEW v AS SELECT status FROM c_fair(1, 0) WHERE abs(effort) = 2;
SELECT * FROM v;
-- error: effort is an input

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

-- # Conditions that come too late to set an input
$TABLE;
$BUILD;
CREATE VIEW first AS SELECT status, digits, effort, limits FROM c_fair(1, 0) LIMIT 1;
SELECT status FROM c_fair(1, 0) GROUP BY status HAVING digits = 2;
-- error: digits is an input, which this condition does not set
SELECT count(*) FROM c_fair(1, 0) HAVING max(effort) > 1;
-- error: effort is an input
SELECT status FROM first WHERE digits = 2;
-- error: digits is an input
SELECT count(*) FROM first WHERE limits = 'weight(x) >= 10%';
-- error: limits is an input
SELECT status FROM first WHERE effort IN (2, 3) ORDER BY 1;
-- error: effort is an input
SELECT status FROM first WHERE effort IN (2, 3, 4, 5);
-- error: effort is an input
SELECT status FROM first WHERE status = 'unchanged' OR digits = 2;
-- error: digits is an input
WITH m AS MATERIALIZED (SELECT status, confidence FROM c_fair(1, 0)) SELECT status FROM m WHERE confidence = 0.9;
-- error: confidence is an input
SELECT place FROM (SELECT tolerance, row_number() OVER () AS place FROM c_fair(1, 0)) WHERE tolerance = 0.01;
-- error: tolerance is an input
SELECT level FROM (SELECT level, steps FROM fair_tradeoff('c_fair', '[1, 0]') ORDER BY level LIMIT 3) WHERE steps = 5;
-- error: steps is an input

-- Those that the default meets, or need not meet, keep their rows.
SELECT status FROM first WHERE effort = 1 AND effort IN (1, 3) AND effort IN (1, 3, 5, 7) AND effort NOT IN (2, 3, 4, 5);
-- adjusted
SELECT status FROM first WHERE digits IS NULL OR digits = 2;
-- adjusted
SELECT status FROM first WHERE status = 'adjusted' OR effort > 2;
-- adjusted
SELECT status FROM first WHERE coalesce(digits, 0) < 3 AND CASE WHEN status = 'adjusted' THEN 1 ELSE digits END = 1;
-- adjusted
SELECT CASE WHEN digits = 2 THEN 'round' ELSE 'fine' END, digits IS NULL, effort = 2 FROM first;
-- fine|1|0
SELECT status FROM c_fair(1, 0) GROUP BY status HAVING tolerance = 1e-6 AND count(digits) = 0 AND angle - lower_bound <= tolerance;
-- adjusted
SELECT a.digits, b.digits IS NULL FROM c_fair(1, 0) a, c_fair(1, 0) b WHERE a.digits = 2 GROUP BY a.status HAVING a.digits = 2;
-- 2|1
SELECT c.id FROM c LEFT JOIN first ON c.id > 1 WHERE first.effort IS NULL;
-- 1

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

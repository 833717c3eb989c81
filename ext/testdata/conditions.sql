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

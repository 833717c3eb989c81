-- The warnings of fair_info.

-- # Each warning comes and goes with its cause
CREATE TABLE c AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 40)
SELECT i * 37 % 101 AS x, i * 11 % 41 / 10.0 AS y, iif(i % 2, 'F', 'M') AS g FROM n;
CREATE VIEW warnings AS SELECT json_array_length(fair_info('i'), '$.warnings'), fair_info('i') ->> '$.warnings[0]';
CREATE VIRTUAL TABLE i USING fair_index(c, (x, y), count(EACH g) >= 1 IN TOP 5, missing=skip);
SELECT fair_info('i') -> 'warnings';
-- []

BEGIN;
UPDATE c SET g = 'F';
SELECT * FROM warnings;
-- 1|In count(EACH g) >= 1 IN TOP 5, the group 'F' matches every row...
ROLLBACK;

BEGIN;
UPDATE c SET g = ' ' WHERE rowid < 3;
SELECT * FROM warnings;
-- 1|...EACH is blank in 2 of the 40 rows, and the blank counts as a group...
UPDATE c SET g = NULL WHERE rowid < 4;
SELECT * FROM warnings;
-- 1|...EACH is blank (NULL) in 3 of the 40 rows, which are in no group...
ROLLBACK;

BEGIN;
UPDATE c SET y = 999999 WHERE rowid IN (7, 9);
SELECT * FROM warnings;
-- 1|Column y, in the row with rowid 7, holds 999999, while the rest run from 0.1 to 4, so it squeezes the rest together: if it means a missing value, use na=('999999').
UPDATE c SET y = -999998.5 WHERE rowid = 8;
UPDATE c SET y = 999998 WHERE rowid = 10;
SELECT * FROM warnings;
-- 3|...holds -999998.5...na=('-999998.5').
ROLLBACK;

-- Nines need not be as far off as other values.
BEGIN;
UPDATE c SET x = '999' WHERE rowid = 7;
SELECT * FROM warnings;
-- 1|...holds '999'...
UPDATE c SET x = 998 WHERE rowid = 7;
SELECT * FROM warnings;
-- 0|
ROLLBACK;

BEGIN;
INSERT INTO c SELECT sum(x), sum(y), 'F' FROM c;
SELECT * FROM warnings;
-- 1|The row with rowid 41 holds the other rows' sums...use where=(rowid <> 41).
DELETE FROM c WHERE rowid = 41;
UPDATE c SET y = NULL WHERE rowid IN (1, 2);
INSERT INTO c SELECT sum(x), sum(y), 'F' FROM c;
SELECT * FROM warnings;
-- 1|The row with rowid 41 holds the other rows' sums...
ROLLBACK;

BEGIN;
UPDATE c SET y = NULL WHERE rowid <= 12;
SELECT * FROM warnings;
-- 0|
UPDATE c SET y = 1 WHERE rowid IN (2, 4, 6, 8, 10, 12);
SELECT * FROM warnings;
-- 1|...6 of the 6 skipped rows are in the group 'F', against 50% of all rows...missing=worst.
SELECT fair_index('c', 'x, y', 'count(g = ''M'') <= 4 IN TOP 5', 'name=i, missing=skip');
-- i
SELECT * FROM warnings;
-- 1|...6 of the 6 skipped rows are outside the group g = 'M', against 50% of all rows...
ROLLBACK;
SELECT * FROM warnings;
-- 0|

-- # Rows with no score at all count among the skipped, but against nobody
CREATE TABLE c AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 60)
SELECT iif(i > 20, i, NULL) AS x, iif(i > 20, 99 - i, NULL) AS y, iif(i % 2, 'F', 'M') AS g FROM n;
SELECT fair_index('c', 'x, y', $RULE, 'missing=skip'), fair_info('c_fair') -> 'warnings';
-- c_fair|[]
UPDATE c SET g = 'a footnote' WHERE x IS NULL;
SELECT fair_info('c_fair') -> 'warnings';
-- []

-- # A group of everybody, and the cures that warnings name
$TABLE;
SELECT fair_index('c', 'x, y', 'count(g <> ''W'') >= 1 IN TOP 2 PER note'), fair_info('c_fair') -> 'warnings';
-- c_fair|["In count(g <> 'W') >= 1 IN TOP 2 PER note, the group g <> 'W' matches every row, so no weights can change its count: correct the group."]
INSERT INTO c VALUES (6, 999.999, 3, 'M', NULL), (7, 2, '9.999,00 €', 'M', NULL);
SELECT fair_index('c', 'x, y', $RULE, 'numbers=comma'), fair_info('c_fair') -> 'warnings';
-- c_fair|[...use na=('999,999'), missing=skip."...use na=('9.999,00 €'), missing=skip."]
SELECT fair_index('c', 'x, y', $RULE, 'numbers=comma, na=("999,999", "9.999,00 €"), missing=skip'), fair_info('c_fair') -> 'warnings';
-- c_fair|[]
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0

-- A range that the definition fixes is squeezed by nothing, but does not clip.
SELECT fair_index('c', 'x BETWEEN 0 AND 1000, y BETWEEN 0 AND 10', $RULE, 'numbers=comma'), fair_info('c_fair') -> 'warnings';
-- c_fair|["Column y...outweighs all else...missing=skip."]

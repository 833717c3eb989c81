-- Tables from spreadsheets.

-- # Numbers as text, blank rows, and names in another case
CREATE TABLE c(ID TEXT, X TEXT, " Y " TEXT, G TEXT);
INSERT INTO c VALUES (1, ' 10 ', '0', 'M'), ('', ' ', '', NULL), (2, '9.0', '+1', 'M'), (3, '-0', '1E1', 'F'), (4, '1.', '.8e1', 'F'), (5, 0, 0, 'M');
$BUILD;
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0
SELECT fair_info('c_fair') ->> 'rows';
-- 5
UPDATE c SET x = '3,5' WHERE id = 4;
$ASK c_fair(0.8, 0.2);
-- error: column X, in the row with rowid 5, holds '3,5', which is not a number in the style of the others: numbers=comma would read it, but not the '9.0' in X
UPDATE c SET x = '1,200' WHERE id = 4;
SELECT fair_refresh('c_fair');
-- error: holds '1,200'
UPDATE c SET x = '12%' WHERE id = 4;
SELECT fair_index('c', 'x, y', $RULE, 'missing=skip');
-- error: holds '12%'
UPDATE c SET x = 'n/a' WHERE id = 4;
SELECT fair_index('c', 'x, y', $RULE, 'missing=worst');
-- error: holds 'n/a'
UPDATE c SET x = '1e999' WHERE id = 4;
SELECT fair_check(1, 1);
-- error: infinite

-- # Blank cells
$TABLE;
INSERT INTO c VALUES (6, 10, ' ', 'F', NULL), (7, NULL, 3, 'M', NULL);
$BUILD;
-- error: column y, in the row with id 6, holds ' ', which is blank...missing=skip or missing=worst
SELECT fair_index('c', 'x, y', $RULE, 'missing=skip'), fair_info('c_fair') ->> 'skipped';
-- c_fair|2
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0
SELECT fair_index('c', 'x, y', $RULE, 'missing=worst'), fair_info('c_fair') ->> 'rows';
-- c_fair|7
$ASK c_fair(0.8, 0.2);
-- unchanged|0.800|0

-- # Groups that would not mean what they seem to
CREATE TABLE c(id TEXT, x, y, g);
INSERT INTO c $ROWS;
SELECT fair_index('c', 'x, y', 'count(id <= 3) >= 1 IN TOP 2');
-- error: column id, in the row with rowid 1, holds '1', which would compare as text...CAST(id AS REAL)
SELECT fair_index('c', 'x, y', 'count(CAST(id AS REAL) BETWEEN 3 AND 4) >= 1 IN TOP 2.0');
-- c_fair
UPDATE c SET g = 'f' WHERE id = 3;
SELECT fair_index('c', 'x, y', $RULE);
-- error: column g, in the row with rowid 3, holds 'f'...upper(trim(g))
UPDATE c SET g = 'F ' WHERE id = 3;
SELECT fair_index('c', 'x, y', 'count(g IN (''F'', ''X'')) >= 1 IN TOP 2');
-- error: holds 'F '
SELECT fair_index('c', 'x, y', 'count(EACH g) >= 1 IN TOP 2');
-- error: would be two groups
SELECT fair_index('c', 'x, y', 'count(upper(trim(g)) = ''F'') >= 1 IN TOP 2');
-- c_fair
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0

-- # An untidy value that comes later
$TABLE;
$BUILD;
UPDATE c SET g = 'f' WHERE id = 5;
$ASK c_fair(0.8, 0.2);
-- error: holds 'f'

-- # Groups of nobody, and of more than one row
$TABLE;
SELECT fair_index('c', 'x, y', 'count(g = ''Female'') <= 1 IN TOP 2');
-- error: matches no row...g holds 'M', 'F'
SELECT fair_index('c', 'x, y', 'count("gg" <> ''F'') <= 1 IN TOP 2');
-- error: no such column: gg; c has the columns id, x, y, g, note
SELECT fair_index('c', 'x, y', 'count(random() > 0) <= 1 IN TOP 2');
-- error: not deterministic...view
SELECT fair_index('c', 'x, y', 'count(date(''now'') > g) <= 1 IN TOP 2');
-- error: not deterministic...view
SELECT fair_index('c', 'x, y', 'count(x > (SELECT avg(x) FROM c)) <= 1 IN TOP 2');
-- error: other rows or tables...view
SELECT fair_index('c', 'x, y', 'count(x = max(x)) <= 1 IN TOP 2');
-- error: view
SELECT fair_index('c', 'x, y', 'count(x > avg(x)) <= 1 IN TOP 2');
-- error: other rows...view

-- # Extreme values
$TABLE;
CREATE TABLE e AS SELECT g, x, y, 7 AS same, -x AS minus, x * 1e-300 AS tiny, (y - 5) * 1e300 AS huge, x + 9007199254740990 AS long FROM c;
INSERT INTO e SELECT * FROM e WHERE x = 0;
SELECT fair_index('e', 'tiny, huge', $RULE), printf('%.3f', fair_closest(0.8, 0.2) ->> 0);
-- e_fair|0.500
SELECT fair_index('e', 'long, y', $RULE), printf('%.3f', fair_closest(0.8, 0.2) ->> 0);
-- e_fair|0.500
SELECT fair_index('e', 'x, y, same', $RULE), printf('%.3f', fair_closest(0.8, 0.2, 0) ->> 0);
-- e_fair|0.500
SELECT fair_index('e', 'x, y', $RULE), fair_index('e', 'minus ASC, y', $RULE, 'name=m'), fair_closest('e_fair', 3, 1) = fair_closest('m', 3, 1);
-- e_fair|m|1
UPDATE e SET x = -9e999 WHERE rowid = 2;
SELECT fair_refresh('e_fair');
-- error: column x, in the row with rowid 2, holds -Inf, which is infinite

-- # Keys
$TABLE;
SELECT fair_index('c', 'x, y', $RULE, 'key=note');
-- error: the key note is NULL
SELECT fair_index('c', 'x, y', $RULE, 'key=g');
-- error: the key g is not unique: 2 rows hold 'F'

-- # Headers that an import has mangled
CREATE TABLE c(id, x, y, " g");
INSERT INTO c $ROWS;
$BUILD;
-- error: c has the columns id, x, y, " g": write the spaces too
CREATE TABLE d("x;y;g");
SELECT fair_index('d', 'x, y', $RULE);
-- error: set the file's own separator

-- # A long table with gaps in its rowids, blank rows and NULL groups
CREATE TABLE c AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 3000)
SELECT i * 37 % 3001 AS x, i % 7 AS y, nullif(i % 3, 2) AS g FROM n;
DELETE FROM c WHERE rowid IN (900, 2500);
UPDATE c SET x = ' ', y = NULL, g = '' WHERE rowid = 1500;
UPDATE c SET x = ' ' || x WHERE rowid = 2000;
CREATE VIRTUAL TABLE i USING fair_index(c, (x, y), count(g = 1) >= 1 IN TOP 1000);
-- @later
SELECT count(*), sum(abs(score * 2999 + 1 - x) < 1e-6) FROM fair_rank('i', '[1, 0]') JOIN c ON c.rowid = key;
-- 2997|2997
SELECT count = (SELECT total(g) FROM (SELECT g FROM c ORDER BY x + 0 DESC LIMIT 1000)), nulls FROM fair_audit('i', '[1, 0]');
-- 1|1000

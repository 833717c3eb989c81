-- The options where, na and numbers.

-- # where follows the rows that enter and leave it
$TABLE;
INSERT INTO c VALUES (6, 99, 99, 'f', 'old'), (7, 'n/a', NULL, '', 'old');
CREATE VIRTUAL TABLE c_fair USING fair_index(c, (x, y), count(g = 'F') >= 1 IN TOP 2, where=(note IS NOT 'old'));
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0
SELECT fair_info('c_fair') ->> 'rows', fair_info('c_fair') ->> 'skipped', fair_info('c_fair') -> 'columns' -> 0 -> 'range';
-- 5|0|[0,10]
-- @plain
UPDATE c SET x = 1000 WHERE id = 6;
-- @later
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0
UPDATE c SET note = 'old' WHERE id = 2;
$ASK c_fair(0.8, 0.2);
-- unchanged|0.800|1
SELECT fair_refresh('c_fair'), fair_refresh('c_fair');
-- 1|0
BEGIN;
UPDATE c SET note = NULL WHERE id = 7;
$ASK c_fair(0.8, 0.2);
-- error: holds 'n/a'...where=(note IS NOT 'old'), na=('n/a'), missing=skip
UPDATE c SET note = 'old';
$ASK c_fair(0.8, 0.2);
-- error: where=(note IS NOT 'old') leaves no row of c...note holds 'old'
ROLLBACK;
$ASK c_fair(0.8, 0.2);
-- unchanged|0.800|0
ALTER TABLE c RENAME note TO remark;
$ASK c_fair(0.8, 0.2);
-- error: where=(note IS NOT 'old'): no such column: note

-- # where is held to the rules of a group
$TABLE;
UPDATE c SET note = '2016';
SELECT fair_index('c', 'x, y', $RULE, 'where=(random() > 0)');
-- error: where=(random() > 0): random() is not deterministic
SELECT fair_index('c', 'x, y', $RULE, 'where=(date(''now'') > note)');
-- error: reads the clock
SELECT fair_index('c', 'x, y', $RULE, 'where=(date(''n'' || ''ow'') > g)');
-- error: where=...not deterministic
SELECT fair_index('c', 'x, y', $RULE, 'where=(x > avg(x))');
-- error: other rows
SELECT fair_index('c', 'x, y', $RULE, 'where=(x IN c)');
-- error: other rows or tables
SELECT fair_index('c', 'x, y', $RULE, 'where=(fair_check(1, 1))');
-- error: call back into an index
SELECT fair_index('c', 'x, y', $RULE, 'where=(1 OR fair_refuse(''x''))');
-- error: call back into an index
SELECT fair_index('c', 'x, y', $RULE, 'where=("yaer" <> 1)');
-- error: no such column: yaer
SELECT fair_index('c', 'x, y', $RULE, 'where=(note = 2016)');
-- error: where=(note = 2016): column note, in the row with id 1, holds '2016', which does not equal 2016
SELECT fair_index('c', 'x, y', $RULE, 'where=(note > 2000), numbers=comma');
-- error: would compare as text, not as a number: write fair_number(note, 'comma')
SELECT fair_index('c', 'x, y', $RULE, 'where=(g)');
-- error: which as a condition is false
SELECT fair_index('c', 'x, y', $RULE, 'where=(NULL)');
-- error: where=(NULL) leaves no row
SELECT fair_index('c', 'x, y', $RULE, 'where=(fair_number(c.note) = 2016)');
-- c_fair
DELETE FROM c;
$ASK c_fair(0.8, 0.2);
-- error: c is empty

-- # A row that where leaves out by a misreading is noticed
$TABLE;
UPDATE c SET note = 'US';
SELECT fair_index('c', 'x, y', $RULE, 'where=(note = ''US'')');
-- c_fair
INSERT INTO c VALUES (6, 10, 10, 'F', 'us');
$ASK c_fair(0.8, 0.2);
-- error: where=(note = 'US'): column note, in the row with id 6, holds 'us'...upper(trim(note))
UPDATE c SET note = 'UK' WHERE id = 6;
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0

-- # where follows the connection
$TABLE;
UPDATE c SET note = iif(id = 2, 'Ab', 'ab');
SELECT fair_index('c', 'x, y', $RULE, 'where=(note LIKE ''a%'')');
-- c_fair
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0
PRAGMA case_sensitive_like = ON;
$ASK c_fair(0.8, 0.2);
-- unchanged|0.800|1

-- # Groups do not run on the rows that where leaves out, nor where on blank rows
CREATE TABLE c(x, y, g, note);
INSERT INTO c SELECT column2, column3, json_quote(column4), '1' FROM ($ROWS);
INSERT INTO c VALUES (5, 5, '{', '0'), ('', '', '', '');
SELECT fair_index('c', 'x, y', 'count(g ->> ''$'' = ''F'') >= 1 IN TOP 2', 'where=(note ->> ''$'' = 1)');
-- c_fair
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0

-- # A key need be unique only among the candidates
CREATE TABLE years(id, x, y, g, year);
INSERT INTO years SELECT column1, column2, column3, 'F', 1 FROM ($ROWS);
INSERT INTO years SELECT *, 2 FROM ($ROWS);
CREATE VIEW c AS SELECT id, iif(year = 2, x, NULL) AS x, y, g, year FROM years;
CREATE VIRTUAL TABLE i USING fair_index(c, (x, y), passes(SELECT max(g = 'F') FROM ranking) IN TOP 2, key=id, where=(c.year = 2));
CREATE VIRTUAL TABLE j USING fair_index(c, (x, y), passes(SELECT max(g = 'F') FROM ranking) IN TOP 2, key=id, missing=skip);
$ASK i(0.8, 0.2) UNION ALL $ASK j(0.8, 0.2);
-- adjusted|0.500|0
-- adjusted|0.500|0

-- # na is for scoring columns, and takes numbers too
$TABLE;
INSERT INTO c VALUES (6, 999, 1, 'M', NULL), (7, 999.0, 1, 'M', NULL), (8, ' 999 ', 1, 'M', NULL), (9, 1, -1.5, '-', NULL), (10, '-', 1, 'M', '-');
SELECT fair_index('c', 'x, y', $RULE, 'na=(999, -1.5, ''-'')');
-- error: holds 999, which is blank (4 such cells)...holds -1.5, which is blank...na=(999, -1.5, '-'), missing=skip
SELECT fair_index('c', 'x, y', $RULE, 'na=(999, -1.5, "-"), missing=skip'), fair_info('c_fair') ->> 'skipped';
-- c_fair|5
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0
SELECT fair_index('c', 'x, y', 'count(g = ''-'') >= 1 IN TOP 10', 'na=(999, -1.5, "-"), missing=worst'), fair_check(1, 1);
-- c_fair|1
SELECT fair_index('c', 'x, y', $RULE, 'na=('-')');
-- error: double each quote

-- # What no option reads
$TABLE;
UPDATE c SET x = '1,200' WHERE id = 1;
$BUILD;
-- error: numbers=point reads '1,200' as 1200, and numbers=comma as 1.2. Use these options: numbers=point
UPDATE c SET x = '1,2' WHERE id = 1;
SELECT fair_index('c', 'x, y', $RULE, 'numbers=point, cells=9');
-- error: holds '1,2', which is not a number under numbers=point. Use these options: cells=9, numbers=comma
UPDATE c SET x = '601-800', y = x'00' WHERE id = 1;
SELECT fair_index('c', 'x, y', $RULE, 'numbers=point');
-- error: holds '601-800'...is a blob...No style reads '601-800'...For the rest, use these options: numbers=point, na=('601-800'), missing=skip
SELECT fair_index('c', 'g, note', $RULE);
-- error: holds 'M', which is not a number (5 such cells): the column has no number at all...column note...no number at all
UPDATE c SET x = 'x', y = 1 WHERE id = 1;
$BUILD;
-- error: the header again...--skip 1
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 30) INSERT INTO c(x, y) SELECT '=' || i, i FROM n;
$BUILD;
-- error: (31 such cells): no option reads these texts

-- # Blanks in every row
$TABLE;
UPDATE c SET x = iif(id < 3, '-', x), y = iif(id < 3, y, '');
$BUILD;
-- error: missing=skip would leave none. Use these options: na=('-'), missing=worst

-- # A title line above the header, as the shell imports it
CREATE TABLE padded("Results of 2016" TEXT, "?_2" TEXT, "?_3" TEXT);
INSERT INTO padded VALUES ('g', 'x', 'y'), ('F', 1, 2);
SELECT fair_index('padded', 'x, y', $RULE);
-- error: no such column: x...title line...import --skip 1
INSERT INTO padded(rowid, "Results of 2016") VALUES (0, '');
SELECT fair_index('padded', 'x, y', $RULE);
-- error: .import --skip 2
CREATE TABLE bare(Results TEXT);
INSERT INTO bare VALUES ('g'), ('F');
SELECT fair_index('bare', 'x, y', $RULE);
-- error: title line...import --skip 1
CREATE TABLE split("Exam results" TEXT, " 2016" TEXT);
SELECT fair_index('split', 'x, y', $RULE);
-- error: title line...import --skip 1
CREATE TABLE both("sep=;" TEXT);
INSERT INTO both VALUES ('g;x;y');
SELECT fair_index('both', 'x, y', $RULE);
-- error: .import --skip 1...separator ;

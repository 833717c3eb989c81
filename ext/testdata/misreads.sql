-- Values that SQL would misread without a word.

-- # Text as a condition
$TABLE;
UPDATE c SET note = iif(g = 'F', 'yes', 'no');
SELECT fair_index('c', 'x, y', 'count(note) >= 1 IN TOP 2');
-- error: note, in the row with id 3, holds 'yes', which as a condition is false...compare it
SELECT fair_index('c', 'x, y', 'count(x < 5 AND NOT c.note) >= 1 IN TOP 2');
-- error: c.note, in the row with id 3, holds 'yes'
SELECT fair_index('c', 'x, y', 'count(id = 1 OR (upper(note))) >= 1 IN TOP 2');
-- error: holds 'YES'
SELECT fair_index('c', 'x, y', 'count(id = 1 OR note AND trim(note)) >= 1 IN TOP 2');
-- error: holds 'yes'
SELECT fair_index('c', 'x, y', 'count(EACH CASE WHEN note THEN 1 ELSE 2 END) >= 1 IN TOP 2');
-- error: holds 'yes'
SELECT fair_index('c', 'x, y', 'count(EACH iif(note, 1, 2)) >= 1 IN TOP 2');
-- error: holds 'yes'
SELECT fair_index('c', 'x, y', 'count(note IS NOT TRUE) >= 1 IN TOP 2');
-- error: holds 'yes'
SELECT fair_index('c', 'x, y', 'count(id = 1 OR TRUE = note) >= 1 IN TOP 2');
-- error: holds 'yes', which does not equal 1
SELECT fair_index('c', 'x, y', 'count(note <> 1) >= 1 IN TOP 2');
-- error: holds 'yes', which does not equal 1
SELECT fair_index('c', 'x, y', 'passes(SELECT count(*) FROM ranking r WHERE r.note) IN TOP 2');
-- error: r.note holds 'yes', which as a condition
SELECT fair_index('c', 'x, y', 'passes(SELECT count(*) FILTER (WHERE note) FROM ranking) IN TOP 2');
-- error: holds 'yes'
SELECT fair_index('c', 'x, y', 'passes(SELECT sum(note) > 0 FROM ranking) IN TOP 2');
-- error: holds 'yes', which would be misread as a number

-- # Conditions that read what they seem to
CREATE TABLE c(id, x, y, g, flag TEXT);
INSERT INTO c(id, x, y, g) $ROWS;
UPDATE c SET flag = CASE id WHEN 3 THEN '1' WHEN 4 THEN ' 1.0' WHEN 5 THEN '' ELSE '0' END;
SELECT fair_index('c', 'x, y', 'count(flag) >= 1 IN TOP 2 AND count(NOT flag) <= 1 IN TOP 2');
-- c_fair
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0
SELECT fair_index('c', 'x, y', 'passes(SELECT count(*) FROM ranking WHERE flag = TRUE AND id <> 4) IN TOP 2', 'name=box');
-- error: holds ' 1.0', which does not equal 1
UPDATE c SET flag = '1' WHERE id = 4;
SELECT fair_index('c', 'x, y', 'passes(SELECT count(*) FROM ranking WHERE flag = TRUE) IN TOP 2', 'name=box');
-- box
$ASK box(0.8, 0.2);
-- adjusted|0.500|0
UPDATE c SET flag = 'True' WHERE id = 4;
$ASK c_fair(0.8, 0.2);
-- error: holds 'True'
SELECT fair_index('c', 'x, y', 'count(flag = ''True'' OR flag) >= 1 IN TOP 2');
-- c_fair
SELECT fair_index('c', 'x, y', 'count(g BETWEEN ''A'' AND g AND g NOT LIKE ''M'' AND CASE g WHEN g THEN 1 END AND g IS NOT flag) >= 1 IN TOP 2');
-- c_fair
SELECT fair_index('c', 'x, y', 'passes(SELECT max(g = ''F'') AS found FROM ranking WHERE g NOTNULL AND g IN (g) ORDER BY g DESC) IN TOP 2');
-- c_fair
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0

-- # CAST of what is no number
$TABLE;
UPDATE c SET note = CASE id WHEN 1 THEN 'N/A' WHEN 2 THEN '40' WHEN 3 THEN '3 years' WHEN 4 THEN '2' ELSE '' END;
SELECT fair_index('c', 'x, y', 'count(CAST(note AS INTEGER) < 5) >= 1 IN TOP 2');
-- error: note, in the row with id 1, holds 'N/A', which would be misread as a number: write fair_number(note)
SELECT fair_index('c', 'x, y', 'count(CAST(nullif(note, ''N/A'') AS DECIMAL(4, 1)) < 5) >= 1 IN TOP 2');
-- error: in the row with id 5, holds ''
SELECT fair_index('c', 'x, y', 'count(EACH CAST(trim(note) AS REAL) > 9) >= 1 IN TOP 2');
-- error: holds 'N/A'
SELECT fair_index('c', 'x, y', 'count(trim(note) + 0 < 5) >= 1 IN TOP 2');
-- error: holds 'N/A'
SELECT fair_index('c', 'x, y', 'passes(SELECT avg(CAST(note AS REAL)) < 9 FROM ranking) IN TOP 2');
-- error: holds 'N/A'
SELECT fair_index('c', 'x, y', 'count(note < 5) >= 1 IN TOP 2');
-- error: holds 'N/A', which would compare as text, not as a number: write fair_number(note)

-- Where the zero changes nothing, or is kept away, CAST is fine.
SELECT fair_index('c', 'x, y', 'count(CAST(note AS REAL) BETWEEN 1 AND 5) >= 1 IN TOP 2');
-- c_fair
SELECT fair_index('c', 'x, y', 'count(note NOT IN (''N/A'', '''') AND CAST(note AS REAL) < 5) >= 1 IN TOP 2');
-- c_fair
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0
SELECT fair_index('c', 'x, y', 'passes(SELECT total(CAST(note AS REAL) < 5) FROM ranking WHERE note NOT IN (''N/A'', '''')) IN TOP 2');
-- c_fair
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0
UPDATE c SET note = '$1,200' WHERE id = 1;
SELECT fair_index('c', 'x, y', 'count(CAST(note AS REAL) > 10) >= 1 IN TOP 2');
-- error: holds '$1,200'
SELECT fair_index('c', 'x, y', 'count(fair_number(note) > 10) <= 1 IN TOP 2');
-- c_fair
-- @later
PRAGMA trusted_schema = OFF;
SELECT count, nulls FROM fair_audit('c_fair', '[1, 0]');
-- 2|2

-- # fair_number
SELECT fair_number('$1,200.50'), fair_number('1.200,5 €', 'Comma'), fair_number(' 12 ', 'plain'), fair_number(2.5), typeof(fair_number('12%'));
-- 1200.5|1200.5|12|2.5|integer
SELECT count(coalesce(fair_number('N/A'), fair_number(NULL), fair_number(x'31'), fair_number(9e999), fair_number('12%', 'plain')));
-- 0
SELECT fair_number('1', 'dot');
-- error: the style of fair_number is 'dot'
SELECT fair_number();
-- error: write fair_number(value [, style])

-- # Rules that read the clock
$TABLE;
UPDATE c SET note = '2001-02-03';
SELECT fair_index('c', 'x, y', 'count(strftime(''%s'', ''subsec'') > note) >= 1 IN TOP 2');
-- error: not deterministic
SELECT fair_index('c', 'x, y', 'count(date(*) > note) >= 1 IN TOP 2');
-- error: not deterministic
SELECT fair_index('c', 'x, y', 'count(date(''n'' || ''ow'') > note) >= 1 IN TOP 2');
-- error: holds 'now'...not deterministic
SELECT fair_index('c', 'x, y', 'passes(SELECT max(date(note, lower(''LOCAL'' || ''time''))) > ''2'' FROM ranking) IN TOP 2');
-- error: holds 'localtime'...not deterministic
SELECT fair_index('c', 'x, y', 'count(g = ''F'' AND date(note, ''+1 day'') > ''2001'') >= 1 IN TOP 2');
-- c_fair
UPDATE c SET note = 'NOW' WHERE id = 3;
$ASK c_fair(0.8, 0.2);
-- error: note, in the row with id 3, holds 'NOW'

-- # A group that missing=skip leaves empty
$TABLE;
INSERT INTO c VALUES (6, NULL, 1, 'f', NULL), (7, NULL, NULL, '', 'Source: a survey');
SELECT fair_index('c', 'x, y', 'count(EACH g) >= 1 IN TOP 2', 'missing=skip');
-- c_fair
INSERT INTO c VALUES (8, 3, NULL, 'X', NULL);
$ASK c_fair(0.8, 0.2);
-- error: missing=skip leaves nobody of the group 'X'...missing=worst
SELECT fair_index('c', 'x, y', 'impact_ratio(EACH g, id > 0) >= 0.1 IN TOP 2', 'missing=skip');
-- error: the group 'X' with 1
SELECT fair_index('c', 'x, y', 'count(g = ''X'') <= 1 IN TOP 2', 'missing=skip');
-- error: count(g = 'X') <= 1 IN TOP 2: the group matches no row once missing=skip
SELECT fair_index('c', 'x, y', $RULE, 'missing=skip');
-- c_fair

-- # Rows of totals
$TABLE;
$BUILD;
INSERT INTO c VALUES (0, '20', 19.02, NULL, 'GRAND TOTAL:');
$ASK c_fair(0.8, 0.2);
-- error: the row with id 0 is labelled 'GRAND TOTAL:' and holds the other rows' sums...delete it
UPDATE c SET y = 3.8 WHERE id = 0;
$ASK c_fair(0.8, 0.2);
-- error: labelled
UPDATE c SET y = 19 WHERE id = 0;
INSERT INTO c VALUES (6, 19, 1, NULL, 'Subtotal M'), (7, 1, 18, NULL, 'Subtotal F');
$ASK c_fair(0.8, 0.2);
-- error: id 0 is labelled

-- A name alone, or sums alone, are no total.
DELETE FROM c WHERE id > 5;
UPDATE c SET note = 'Totally Ltd' WHERE id = 0;
SELECT fair_refresh('c_fair');
-- 1
UPDATE c SET note = 'Total', y = 7 WHERE id = 0;
SELECT fair_refresh('c_fair');
-- 1

-- # Extreme weights
$TABLE;
UPDATE c SET x = x * 1e9, y = y * 1e9;
SELECT fair_index('c', 'x, y', $RULE, 'normalize=none'), fair_index('c', 'x, y', $RULE, 'name=small');
-- c_fair|small
SELECT score_sql FROM c_fair(1e290, 3e290);
-- (1e+290 * ...
SELECT score_sql NOT LIKE '%e+%' FROM c_fair(1e300, 3e300);
-- 1
SELECT group_concat(key, '') FROM (SELECT key FROM fair_rank('c_fair', '[1e300, 3e300]') ORDER BY score DESC, key DESC);
-- 34215
SELECT group_concat(key, '') FROM (SELECT key FROM fair_rank('small', '[5e-324, 1.5e-323]') ORDER BY score DESC, key);
-- 34215

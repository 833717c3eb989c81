-- The options eligible and min_group, TOP (expression), and fair_selection.

-- # A cut-off as where hides what it does, and as eligible shows it
CREATE TABLE law(race, lsat, gpa);
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 99)
INSERT INTO law SELECT 'A', 150 + i % 20, 2 + i / 50.0 FROM n
UNION ALL SELECT 'B', CASE WHEN i % 10 = 3 THEN 160 ELSE 140 END, 2.01 + i / 50.0 FROM n;
CREATE VIRTUAL TABLE hidden USING fair_index(law, (lsat, gpa), impact_ratio(EACH race) >= 0.8 IN TOP 55, where=(lsat >= 150));
SELECT status FROM hidden(0, 1);
-- unchanged
SELECT fair_info('hidden') ->> '$.warnings[0]';
-- In where=(lsat >= 150), a scoring column is tested (lsat), and the rows that fail count in no group and no rate: ...the option eligible...
CREATE VIRTUAL TABLE shown USING fair_index(law, (lsat, gpa), impact_ratio(EACH race) >= 0.8 IN TOP 55, eligible=(lsat >= 150));
SELECT grp, k, count, population, ok FROM fair_audit('shown', '[0, 1]');
-- A|55|50|0.5|1
-- B|55|5|0.5|0
SELECT reason FROM fair_audit('shown', '[0, 1]') WHERE NOT ok;
-- ...for B: 5 of the top 55, but at least 25 needed, and only 10 of its 100 rows are eligible
SELECT status FROM shown(0, 1);
-- unsatisfiable
SELECT fair_info('shown') ->> 'rows', fair_info('shown') ->> 'ineligible', fair_info('shown') -> '$.columns[0].range';
-- 110|90|[150,169]
SELECT count(*) FROM fair_rank('shown', '[1, 1]');
-- 110
SELECT instr(fair_report('shown', '[0, 1]'), 'No change is needed'), instr(fair_report('shown', '[0, 1]'), '200 candidates') > 0;
-- 0|1

-- # Ineligible rows make an index stale, but their scores do not
CREATE TABLE t(g, x, y, eligible);
INSERT INTO t VALUES ('F', 1, 9, 1), ('F', 'absent', NULL, 0), ('M', 9, 1, 1), ('M', 5, 6, 1), ('F', NULL, 2, NULL);
CREATE VIRTUAL TABLE ix USING fair_index(t, (x, y), share(g = 'F') >= 0.5 * population IN TOP 50%, eligible=(eligible));
SELECT k, population FROM fair_audit('ix', '[1, 1]');
-- 2|0.6
SELECT score_sql FROM ix(0, 1);
-- (CASE WHEN (...eligible...) THEN (...) END)
UPDATE t SET x = 1000 WHERE rowid = 2;
SELECT stale FROM ix(1, 1);
-- 0
UPDATE t SET g = 'M' WHERE rowid = 2;
SELECT stale, (SELECT population FROM fair_audit('ix', '[1, 1]')) FROM ix(1, 1);
-- 1|0.4
SELECT fair_refresh('ix');
-- 1
INSERT INTO t VALUES ('M', NULL, NULL, 0);
SELECT stale FROM ix(1, 1);
-- 1
SELECT count(*) FROM fair_selection(fair_policy('t', 'x, y', 'count(g = ''F'') >= 1 IN TOP 50', 'eligible=(eligible)'), '[1, 1]');
-- 3
UPDATE t SET eligible = 0;
SELECT status FROM ix(1, 1);
-- error: eligible=(eligible) leaves no row of t to rank

-- # The condition is vetted, and goes with where and missing
CREATE TABLE t(g, x, y, age, year);
INSERT INTO t VALUES ('F', 1, 9, 20, 1), ('F', NULL, 1, 20, 1), ('F', NULL, 1, 10, 1), ('M', 9, 1, 30, 1), ('M', 5, 5, 'n/a', 2);
SELECT fair_index('t', 'x, y', 'count(g = ''F'') >= 1 IN TOP 1', 'eligible=(random() > 0)');
-- error: random
SELECT fair_index('t', 'x, y', 'count(g = ''F'') >= 1 IN TOP 1', 'eligible=(agee > 0)');
-- error: no such column: agee
SELECT fair_index('t', 'x, y', 'count(g = ''F'') >= 1 IN TOP 1', 'eligible=age');
-- error: a condition in parentheses, as in eligible=(age >= 18)
SELECT fair_index('t', 'x, y', 'count(g = ''F'') >= 1 IN TOP 1', 'eligible=(age >= 18), missing=skip');
-- error: 'n/a'
SELECT fair_index('t', 'x, y', 'count(g = ''F'') >= 1 IN TOP 1', 'eligible=(age >= 18), where=(year = 1)');
-- error: missing=skip
SELECT fair_index('t', 'x, y', 'share(g = ''F'') >= 10% IN TOP 1', 'eligible=(age >= 18), where=(year = 1), missing=skip');
-- t_fair
SELECT fair_info('t_fair') ->> 'rows', fair_info('t_fair') ->> 'skipped', fair_info('t_fair') ->> 'ineligible';
-- 2|1|1
SELECT round(population, 3) FROM fair_audit('t_fair', '[1, 2]');
-- 0.667

-- # A list with nobody eligible selects nobody
CREATE TABLE t(id TEXT PRIMARY KEY, g, dept, x, y, ok);
INSERT INTO t VALUES ('a', 'F', 'art', 1, 9, 1), ('b', 'M', 'art', 9, 1, 1), ('c', 'F', 'law', '?', 5, 0), ('d', 'M', 'law', 5, 5, 0);
CREATE VIRTUAL TABLE cap USING fair_index(t, (x, y), count(g = 'M') <= 0 IN TOP 1 PER dept, eligible=(ok));
SELECT list, k, count, ok FROM fair_audit('cap', '[1, 2]');
-- art|1|0|1
-- law|0|0|1
CREATE VIRTUAL TABLE floor USING fair_index(t, (x, y), share(g = 'F') >= 40% IN TOP 1 PER dept, eligible=(ok));
SELECT status, reason FROM floor(1, 2);
-- unsatisfiable|...in the list of law, cannot be met by any ranking: nobody in that list is eligible, so nobody is selected
SELECT fair_check('floor', 1, 2), (SELECT status FROM floor(1, 2) WHERE weight_step = 0.1), (SELECT status FROM floor(1, 2) WHERE effort = 0);
-- 0|unsatisfiable|unsatisfiable
CREATE VIRTUAL TABLE asked USING fair_index(t, (x, y), passes(SELECT total(x) < 5 FROM ranking) IN TOP 1 PER dept, eligible=(ok));
SELECT status FROM asked(2, 1);
-- adjusted
SELECT list, k, ok FROM fair_audit('asked', '[1, 2]');
-- art|1|1
-- law|0|1
CREATE VIRTUAL TABLE full USING fair_index(t, (x, y), passes(SELECT count(*) = 1 FROM ranking) IN TOP 1 PER dept, eligible=(ok));
SELECT status FROM "full"(2, 1);
-- unsatisfiable
SELECT length(fair_report('full', '[2, 1]')) > 0, length(fair_report('asked', '[2, 1]')) > 0;
-- 1|1

-- # Small groups are shown, and bind nothing
CREATE TABLE t(g, x, y);
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 40)
INSERT INTO t SELECT CASE i % 2 WHEN 0 THEN 'a' ELSE 'c' END, i, i FROM n UNION ALL SELECT 'b', 99, 99;
SELECT fair_info(fair_index('t', 'x, y', 'impact_ratio(EACH g) >= 0.8 IN TOP 11')) ->> '$.warnings';
-- ...as tiny as 'b' (1 of 41 rows)...min_group...
SELECT fair_check('t_fair', 1, 1);
-- 0
SELECT fair_info(fair_index('t', 'x, y', 'impact_ratio(EACH g) >= 0.8 IN TOP 11', 'min_group=5%')) ->> '$.warnings' LIKE '%tiny%';
-- 0
SELECT grp, count, at_least, at_most, ok FROM fair_audit('t_fair', '[1, 1]');
-- a|5|4|11|1
-- b|1|0|11|1
-- c|5|4|11|1
SELECT fair_check(fair_policy('t', 'x, y', 'impact_ratio(EACH g) >= 0.8 WHERE score >= 2', 'min_group=21'), 1, 1);
-- 1
SELECT fair_check(fair_policy('t', 'x, y', 'impact_ratio(EACH g) >= 0.8 WHERE score >= 2', 'min_group=20'), 1, 1);
-- 0
SELECT fair_check(fair_policy('t', 'x, y', 'count(g = ''b'') <= 0 IN TOP 5', 'min_group=20'), 1, 1);
-- 0
SELECT fair_index('t', 'x, y', 'count(EACH g) >= 1 IN TOP 5', 'min_group=0.02');
-- error: a whole number of rows, or a percentage

-- # Each list has its own places
CREATE TABLE t(g, dept, seats, x, y, eligible, min_group);
INSERT INTO t VALUES ('F', 20, '1', 1, 9, 1, 1), ('M', 20, 1.0, 9, 1, 1, 1), ('F', 100, 2, 2, 2, 1, 1), ('M', 100, 2, 5, 5, 1, 1), ('M', 100, 2, 1, 1, 1, 1);
CREATE VIRTUAL TABLE ix USING fair_index(t, (x, y), share(g = 'F') >= 40% IN TOP (seats) PER dept, normalize=raw, total=10);
SELECT * FROM fair_selection('ix', '[4, 6]');
-- 20|1|1|58.0
-- 100|1|4|50.0
-- 100|2|3|20.0
SELECT key, change, list FROM fair_diff('ix', '[6, 4]', '[4, 6]');
-- 1|in|20
-- 2|out|20
SELECT v.column1, count(*) FROM (VALUES (3), (4)) v CROSS JOIN fair_selection('ix', '[4, 6]') s WHERE s.list < v.column1 GROUP BY 1;
-- 3|3
-- 4|3
SELECT count(*) FROM fair_selection('ix', '[4, 6]') WHERE rule = 2;
-- error: from 1 to 1
SELECT count(*) FROM fair_selection(fair_policy('t', 'x, y', 'count(g = ''F'') >= 1 IN TOP (2) AND passes(SELECT 1) IN TOP (dept / 20 + 1) PER dept'), '[1, 1]') WHERE rule = 2;
-- 5
CREATE VIRTUAL TABLE named USING fair_index(t, (x, y), count(g = 'F') >= 1 IN TOP 2 PER dept, eligible = 1, min_group = eligible);
SELECT DISTINCT list FROM fair_selection('named', '[1, 1]');
-- 20, 1, 1
-- 100, 1, 1
SELECT fair_index('t', 'x, y', 'count(g = ''F'') >= 1 IN TOP (seats)');
-- error: k is both '1' and 2: make seats the same in every row of a list, and name the lists with PER
SELECT fair_index('t', 'x, y', 'count(g = ''F'') >= 1 IN TOP (x / 2.0) PER dept');
-- error: k is 0.5 in the list '20': make x / 2.0 a whole number, 1 or more, in every row
SELECT fair_index('t', 'x, y', 'count(g = ''F'') >= 1 IN TOP (abs(random())) PER dept');
-- error: random
SELECT fair_index('t', 'x, y', 'count(g = ''F'') >= 1 IN TOP (max(x)) PER dept');
-- error: misuse of
UPDATE t SET seats = 3 WHERE dept = 100;
SELECT stale, (SELECT count(*) FROM fair_selection('ix', '[4, 6]')) FROM ix(4, 6);
-- 1|4
UPDATE t SET seats = 4 WHERE rowid = 5;
SELECT status FROM ix(4, 6);
-- error: k is both 3 and 4 in the list '100'

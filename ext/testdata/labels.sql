-- fair_range works out only the rows that a statement may keep, and gives what a whole scan would.

-- # Conditions on the labels of fair_range
CREATE TABLE t AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 60)
SELECT CASE i % 4 WHEN 0 THEN 'Ab' WHEN 1 THEN 7 WHEN 2 THEN 2.5 ELSE '' END AS g, i % 3 AS l,
  i * 7 % 23 AS a, i * 11 % 19 AS b FROM n;
SELECT fair_index('t', 'a, b', 'count(EACH g) >= 1 IN TOP 8 PER l AND count(a > 9) >= 1 IN TOP 5');
-- t_fair
CREATE TABLE whole(n, rule TEXT, grp TEXT, list TEXT, lowest, highest);
INSERT INTO whole SELECT rowid, rule, grp, list, lowest, highest FROM fair_range('t_fair');
CREATE VIEW asked AS SELECT rowid AS n, rule, grp, list, lowest, highest FROM fair_range('t_fair');
CREATE TABLE wanted(name, number REAL);
INSERT INTO wanted VALUES ('Ab', 7), ('2.5', 2.5), ('Ab', 7), (NULL, NULL);
SELECT count(*) FROM asked NATURAL JOIN whole;
-- 12
SELECT count(*), sum(w.lowest = a.lowest AND w.highest = a.highest) FROM asked a JOIN whole w USING (n) WHERE a.grp = 7;
-- 3|3
SELECT count(*) FROM asked WHERE grp IN ('7', '', 'none') AND list = 1;
-- 2
SELECT count(*) FROM asked WHERE grp = 'ab' COLLATE NOCASE;
-- 3
SELECT count(*) FROM asked WHERE grp = 'ab';
-- 0
SELECT count(*) FROM asked WHERE grp = '7' OR list = '0';
-- 6
SELECT grp FROM asked WHERE list IS NULL;
-- a > 9
SELECT count(*) FROM asked WHERE rule = 'count(a > 9) >= 1 IN TOP 5' AND grp <> '7';
-- 1
SELECT count(*) FROM wanted w CROSS JOIN asked a ON a.grp = w.name;
-- 9
SELECT count(*) FROM wanted w CROSS JOIN asked a ON a.grp = w.number;
-- 9

-- # The index's name may be left out
$TABLE;
$BUILD;
SELECT fair_chance('[1, 1]', 100) = fair_chance('c_fair', '[1, 1]', 100);
-- 1
SELECT fair_report('[1, 0]', '[0, 1]') = fair_report('c_fair', '[1, 0]', '[0, 1]');
-- 1

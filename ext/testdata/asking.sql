-- The main job, and wrong calls. script_test.go explains the notation.

-- # Every way to ask
$TABLE;
SELECT fair_index('c', 'x, y', $RULE);
-- c_fair
-- @later
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0
$ASK c_fair('[8, 2]');
-- adjusted|5.000|0
$ASK c_fair('{"Y": 0.2, "x": 0.8}') WHERE effort = 0;
-- adjusted|0.500|0
SELECT printf('%.6f %.6f', angle, lower_bound), printf('%.0e', tolerance), effort, digits FROM c_fair(1, 0);
-- 0.785398 0.785398|1e-06|1.0|
SELECT status, weights, angle, lower_bound, score_sql FROM c_fair(1, 3);
-- unchanged|[1.0,3.0]|0.0|0.0|(1.0 * (("x" - 0.0) / 10.0) + 3.0 * (("y" - 0.0) / 10.0))
SELECT fair_closest(0.1, 0.9), fair_closest('c_fair', '{"y": 2}'), fair_closest('main.C_FAIR', '0.1', 0.9);
-- [0.1,0.9]|[0.0,2.0]|[0.1,0.9]
SELECT fair_check(0.8, 0.2), fair_check(0.5, 0.5), fair_check(fair_closest(0.8, 0.2)), fair_check('c_fair', 0, 1);
-- 0|0|1|1
SELECT rank, key, printf('%.2f', score) FROM fair_rank('c_fair', '[0, 2]');
-- 1|3|2.00
-- 2|4|1.60
-- 3|2|0.20
-- 4|1|0.00
-- 5|5|0.00
SELECT fair_info('c_fair');
-- {"rows":5,"skipped":0,"columns":[{"name":"x","direction":"DESC","range":[0,10]},...],"oracle":"count(g = 'F') >= 1 IN TOP 2","cells":2,"stale":0,"format":1,...}
SELECT fair_version() GLOB '[0-9]*.[0-9]*.[0-9]*';
-- 1
DROP TABLE c_fair;
SELECT name FROM sqlite_master;
-- c

-- # Scales
$TABLE;
UPDATE c SET y = 2 * y;
CREATE VIRTUAL TABLE unscaled USING fair_index(c, (x, y), count(g = 'F') >= 1 IN TOP 2, normalize=none);
$ASK unscaled(0.8, 0.2);
-- adjusted|0.667|0
CREATE VIRTUAL TABLE fixed USING fair_index(c, (x BETWEEN 0 AND 5, y BETWEEN 10 AND 40), count(g = 'F') >= 1 IN TOP 2);
$ASK fixed(0.8, 0.2);
-- adjusted|0.250|0

-- The deviations are sqrt(20.4) and sqrt(74.24).
SELECT fair_index('c', 'x, y', $RULE, 'normalize=zscore, name=z, cells=50');
-- z
$ASK z(0.8, 0.2);
-- adjusted|0.512|0
SELECT fair_closest(1, 1);
-- error: several indexes (unscaled, fixed, z)

-- # One column
$TABLE;
SELECT fair_index('c', 'x', $RULE), fair_index('c', 'y', $RULE, 'name=good');
-- c_fair|good
SELECT a.status, b.status, b.weights FROM c_fair(2) a, good(2) b;
-- unsatisfiable|unchanged|[2.0]

-- # Exact ties go by the key, and near-ties either way
CREATE TABLE t(name TEXT PRIMARY KEY COLLATE NOCASE, x, y, g);
INSERT INTO t VALUES ('B', 1, 1, 'M'), ('a', 1, 1, 'F'), ('c', 0, 0, 'M');
SELECT fair_index('t', 'x, y', 'count(g = ''F'') = 1 IN TOP 1'), fair_check(1, 1);
-- t_fair|1
SELECT fair_index('t', 'x, y', 'count(g = ''F'') = 1 IN TOP 1', 'key=rowid'), fair_check(1, 1);
-- t_fair|0
SELECT fair_index('t', 'x, y', 'count(g = ''F'') = 1 IN TOP 1', 'ties=any'), fair_check(1, 1);
-- t_fair|0
UPDATE t SET x = 1 + 1e-13 WHERE name = 'a';
SELECT fair_index('t', 'x, y', 'count(g = ''F'') = 1 IN TOP 1'), fair_check(1, 1), fair_check(0, 1);
-- t_fair|0|1
UPDATE t SET x = 1 + 1e-11 WHERE name = 'a';
SELECT fair_check(1, 1), fair_check(1, 100);
-- 1|0

-- # Wrong builds leave nothing
$TABLE;
CREATE TABLE nobody(x, y, g);
SELECT fair_index('d', 'x, y', $RULE);
-- error: no such table: d
SELECT fair_index('c', 'x, z', $RULE);
-- error: no such column: z; c has the columns id, x, y, g, note
SELECT fair_index('c', 'x, X', $RULE);
-- error: listed twice
SELECT fair_index('nobody', 'x, y', $RULE);
-- error: nobody is empty
SELECT fair_index('c', 'x, y', 'count(g = ''F'') >= 1 IN TOP 0');
-- error: k is 0
CREATE VIRTUAL TABLE i USING fair_index(c, (x, y), count(g = 'F') >= 1 IN TOP 6);
-- error: k is 6, above the number of rows
SELECT fair_index('c', 'x, g', $RULE);
-- error: column g, in the row with id 1, holds 'M', which is not a number
SELECT fair_index('c', 'x, y', 'share(g = ''F'') >= IN TOP 2');
-- error: character 19: expected a bound...>= <<here>>IN TOP 2
SELECT fair_index('c', 'x, y', $RULE, 'name=nobody');
-- error: nobody is already a table
SELECT fair_index('c', 'x, y', NULL);
-- error: the oracle argument of fair_index is NULL
SELECT fair_index('c', 'x, y');
-- error: got 2 arguments
CREATE TABLE c_fair_functions(mine);
SELECT fair_index('c', 'x, y', $RULE);
-- error: c_fair_functions...already exists
SELECT name FROM sqlite_master;
-- c
-- nobody
-- c_fair_functions
SELECT fair_closest(1, 1);
-- error: there is no index

-- # A failed replacement keeps the old index
$TABLE;
$BUILD;
SELECT fair_index('c', 'x, y', 'count(g = ''X'') >= 1 IN TOP 2');
-- error: matches no row
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0

-- # Wrong weights
$TABLE;
$BUILD;
SELECT fair_closest(1, 2, 3);
-- error: 3 weights for 2 scoring columns
SELECT * FROM c_fair(1, 2, 0.5);
-- error: 3 weights for 2 scoring columns
SELECT * FROM c_fair(1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1);
-- error: over 16 weights
SELECT count(*) FROM c_fair;
-- 0
SELECT fair_closest(1, -1);
-- error: the weight of y is negative
SELECT fair_closest(NULL, 1);
-- error: weight 1 is NULL
SELECT * FROM c_fair(1, NULL);
-- error: weight 2 is NULL
SELECT fair_check(1, 9e999);
-- error: infinite
SELECT fair_closest(1, 'much');
-- error: weight 2 is 'much', which is not a number
SELECT fair_closest(0, 0);
-- error: all weights are zero
SELECT fair_closest('[1, null]');
-- error: weight 2 is NULL or not a number
SELECT fair_closest('{"z": 1}');
-- error: "z" is not a scoring column
SELECT fair_closest('[1, 2');
-- error: malformed JSON
SELECT fair_closest('c', 1, 1);
-- error: no such index: 'c'
SELECT * FROM c_fair(1, 1) WHERE effort = -1;
-- error: effort is -1
SELECT * FROM c_fair(1, 1) WHERE digits = 1.5;
-- error: digits is 1.5
INSERT INTO c_fair(status) VALUES ('x');
-- error: cannot be written to

-- # Limits
CREATE TABLE wide AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1025) SELECT i, i AS x FROM n;
SELECT fair_index('wide', 'x', 'count(EACH i) <= 1 IN TOP 2');
-- error: limit of 1024
SELECT fair_index('wide', 'x', 'count(EACH i % 1024) <= 1 IN TOP 2'), fair_check(1);
-- wide_fair|1
SELECT fair_index('wide', 'x', 'count(i = 1) <= 1 IN TOP 2', 'cells=10000001');
-- error: limit of 10000000
SELECT fair_index('wide', 'x', 'count(i = 1) <= 1 IN TOP 2' || printf('%.*c', 65536, ' '));
-- error: limit of 64 KiB
SELECT fair_index('wide', 'x', 'count(' || printf('%.*c', 101, '(') || 'i = 1' || printf('%.*c', 101, ')') || ') <= 1 IN TOP 2');
-- error: limit of 100
SELECT fair_index('wide', 'x', 'count(' || printf('%.*c', 100, '(') || 'i = 1' || printf('%.*c', 100, ')') || ') <= 1 IN TOP 2');
-- wide_fair
SELECT fair_index('wide', 'a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q', 'count(i = 1) <= 1 IN TOP 2');
-- error: limit of 16

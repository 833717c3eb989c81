-- A policy is an index's definition as one text, with nothing stored.

-- # Every function takes a policy, and answers as an index does
$TABLE;
$BUILD;
CREATE VIEW v AS SELECT fair_policy('c', 'x, y', $RULE) AS p;
SELECT p FROM v;
-- fair_policy('c', 'x, y', 'count(g = ''F'') >= 1 IN TOP 2', '')
$ASK v, fair_answer(v.p, '[0.8, 0.2]');
-- adjusted|0.500|0
$ASK fair_answer('c_fair', '{"x": 0.8, "y": 0.2}');
-- adjusted|0.500|0
$ASK fair_answer('[0.8, 0.2]');
-- adjusted|0.500|0
SELECT a.weights, a.score_sql = b.score_sql, a.reason = b.reason, a.coefficients = b.coefficients, a.effort
FROM v, fair_answer(v.p, '[0.8, 0.2]') a, c_fair(0.8, 0.2) b WHERE a.digits = 2 AND b.digits = 2;
-- [0.49,0.51]|1|1|1|1.0
SELECT fair_check(p, 0.8, 0.2), fair_check(p, '[0.2, 0.8]'), round(fair_closest(p, 0.8, 0.2) ->> 0, 3) FROM v;
-- 0|1|0.5
SELECT fair_chance(p, '[1, 2]') = fair_chance('c_fair', '[1, 2]'), fair_plot(p) LIKE '<svg%',
  fair_report(p, '[0.8, 0.2]') LIKE '%</html>%', fair_info(p) ->> 'rows', fair_info(p) ->> 'stale' FROM v;
-- 1|1|1|5|0
SELECT group_concat(key) FROM v, fair_rank(v.p, '[0.8, 0.2]');
-- 1,2,4,3,5
SELECT count, ok FROM v, fair_audit(v.p, '[0.8, 0.2]');
-- 0|0
SELECT count(*) FROM v, fair_diff(v.p, '[1, 0]', '[0, 1]');
-- 4
SELECT lowest, highest FROM v, fair_range(v.p);
-- 0|2
SELECT (SELECT group_concat(state) FROM fair_regions(p)) = (SELECT group_concat(state) FROM fair_regions('c_fair')) FROM v;
-- 1
SELECT group_concat(level) FROM v, fair_tradeoff(v.p, '[0.8, 0.2]');
-- 0,1,2
SELECT fair_refresh(p) FROM v;
-- error: a policy stores nothing

-- # It writes nothing
$TABLE;
PRAGMA query_only = ON;
$ASK fair_answer(fair_policy('c', 'x, y', $RULE), '[0.8, 0.2]');
-- adjusted|0.500|0
$ASK fair_answer(fair_policy('c', 'x, y', 'passes(SELECT max(g = ''F'') FROM ranking) IN TOP 2'), '[0.8, 0.2]');
-- adjusted|0.500|0
SELECT count(*), (SELECT count(*) FROM sqlite_temp_master) FROM sqlite_master;
-- 1|0
-- @readonly
$ASK fair_answer(fair_policy('c', 'x, y', $RULE, 'where=(id < 5)'), '[0.8, 0.2]');
-- adjusted|0.500|0
ATTACH 'file:$DIR/test.db?immutable=1' AS frozen;
$ASK fair_answer(fair_policy('frozen.c', 'x, y', $RULE), '[0.8, 0.2]');
-- adjusted|0.500|0

-- # It follows the rows, and the table that its name means
$TABLE;
CREATE TABLE saved AS SELECT fair_policy('c', 'x, y', $RULE) AS p;
CREATE VIEW asked AS $ASK saved, fair_answer(saved.p, '[0.8, 0.2]');
BEGIN;
$CHANGE;
SELECT * FROM asked;
-- adjusted|0.750|0
ROLLBACK;
SELECT * FROM asked;
-- adjusted|0.500|0
-- @other
$CHANGE;
-- @
SELECT * FROM asked;
-- adjusted|0.750|0
CREATE TEMP TABLE c(id INTEGER PRIMARY KEY, x, y, g);
INSERT INTO temp.c $ROWS;
SELECT * FROM asked;
-- adjusted|0.500|0
DROP TABLE temp.c;
SELECT * FROM asked;
-- adjusted|0.750|0
ALTER TABLE c RENAME COLUMN x TO z;
SELECT * FROM asked;
-- error: x
DROP TABLE c;
SELECT * FROM asked;
-- error: no such table: c

-- # A trigger sees each write
$TABLE;
CREATE TABLE log(ok);
CREATE TRIGGER watch AFTER UPDATE ON c BEGIN
  INSERT INTO log SELECT fair_check(fair_policy('c', 'x, y', $RULE), 0.7, 0.3); END;
UPDATE c SET x = iif(id = 3, 6, x);
SELECT group_concat(ok, '') FROM log;
-- 00111

-- # More policies than a connection remembers
$TABLE;
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 59)
SELECT sum(fair_check(fair_policy('c', 'x, y', printf('count(g = ''F'' AND %d) >= %d IN TOP 3', 1 + i % 20, i % 4)), 0.8, 0.2)
  = (i % 4 <= 1)) FROM n;
-- 60

-- # An index of that very name comes first
$TABLE;
CREATE VIRTUAL TABLE "fair_policy('c', 'x, y', 'count(x) >= 1 IN TOP 2', '')"
  USING fair_index(c, (x, y), count(x) >= 2 IN TOP 3);
SELECT fair_info(fair_policy('c', 'x, y', 'count(x) >= 1 IN TOP 2')) ->> 'oracle';
-- count(x) >= 2 IN TOP 3

-- # Bad input
$TABLE;
SELECT fair_policy('c', 'x, y');
-- error: write fair_policy(table, columns, oracle [, options])
SELECT fair_policy('c', 'x, y', NULL);
-- error: the oracle argument of fair_policy is NULL
SELECT fair_policy('c', 'x, y', $RULE, 'name=n');
-- error: the option name is about a stored index
SELECT fair_policy('c', 'x, y', $RULE, 'cells=10');
-- error: the option cells is about a stored index
SELECT fair_policy('c', 'x, y', $RULE, 'sample=3');
-- error: the option sample is about a stored index
SELECT fair_check('fair_policy(''c'', ''x, y'')', 1, 1);
-- error: not a text that fair_policy gave
SELECT fair_check('fair_policy(''c'', ''x, y'', ''count(random()) >= 1 IN TOP 2'', '''')', 1, 1);
-- error: random() is not deterministic
SELECT fair_check('fair_policy(''c'', ''x, y'', ''count(fair_index(1, 2, 3)) >= 1 IN TOP 2'', '''')', 1, 1);
-- error: fair_index
SELECT * FROM fair_answer(fair_policy('c', 'x, y', $RULE), 0.8, 0.2);
-- error: too many arguments: write fair_answer(index, weights)
SELECT * FROM fair_answer(fair_policy('c', 'x, y', $RULE), '[1, 1]') WHERE time_limit = -1;
-- error: time_limit is -1: give 0 or more seconds
SELECT * FROM fair_expiry(0);
-- error: fair_expiry is internal

-- # A view cannot make policies call each other without end
$TABLE;
CREATE VIEW same AS SELECT id, x, g, y + fair_check(fair_policy('same', 'x, y', $RULE, 'key=id'), 1, 1) AS y FROM c;
SELECT count(y) FROM same;
-- error: must not call back into it
CREATE VIEW ever AS SELECT id, x, g,
  y + fair_check(fair_policy('ever', 'x, y', 'count(x < ' || random() || ') >= 0 IN TOP 2', 'key=id'), 1, 1) AS y FROM c;
SELECT count(y) FROM ever;
-- error: over 16 deep

-- # With no time to search, an answer is still true
$TABLE;
$BUILD;
$ASK c_fair(0.8, 0.2) WHERE time_limit = 0;
-- adjusted|0.500|0
SELECT status, weights, lower_bound < 0.54, reason
FROM fair_answer(fair_policy('c', 'x, y', $RULE), '[0.8, 0.2]') WHERE time_limit = 0;
-- unknown||1|...time_limit...
$ASK fair_answer(fair_policy('c', 'x, y', $RULE), '[0.2, 0.8]') WHERE time_limit = 0;
-- unchanged|0.200|0
$ASK fair_answer(fair_policy('c', 'x, y', $RULE), '[0.8, 0.2]') WHERE time_limit = 1e999;
-- adjusted|0.500|0
SELECT level, round(angle, 2) FROM fair_tradeoff('c_fair', '[0.8, 0.2]') WHERE time_limit = 0;
-- 0|0.0
-- 1|0.54
SELECT status, weights, lower_bound, reason FROM c_fair(0.8, 0.2) WHERE time_limit = 0 AND confidence = 0.9;
-- unknown||0.0|...time_limit

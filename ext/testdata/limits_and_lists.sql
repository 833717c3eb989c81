-- Limits on the weights, several lists, pass marks, raw scores and reasons.

-- # Limits in the oracle
$TABLE;
CREATE VIRTUAL TABLE c_fair USING fair_index(c, (x, y), weight(X) BETWEEN 20% AND 40% AND count(g = 'F') >= 1 IN TOP 2);
$ASK c_fair(0.8, 0.2);
-- adjusted|0.400|0
$ASK c_fair(0, 2);
-- adjusted|0.400|0
SELECT fair_check(0.4, 0.6), fair_check(4, 6), fair_check(0.400001, 0.599999), fair_check(0.1, 0.9);
-- 1|1|0|0
SELECT *, quote(list), reason FROM fair_audit('c_fair', '[0.45, 0.55]');
-- weight(X) BETWEEN 20% AND 40%|||||||||0|NULL|weight(X) BETWEEN 20% AND 40% is broken: weight(x) is 0.45, but at most 0.4 allowed
-- count(g = 'F') >= 1 IN TOP 2|g = 'F'|2|2|1.0|0.4|1|2|0|1|NULL|
SELECT rule, lowest, highest, lowest_weights ->> 0 BETWEEN 0.2 - 1e-12 AND 0.4 + 1e-12, lowest_proved FROM fair_range('c_fair');
-- count(g = 'F') >= 1 IN TOP 2|2|2|1|1
SELECT count(*) > 0, min(bounds ->> '$[0][0]') > 0.2 - 1e-9, max(bounds ->> '$[0][1]') < 0.4 + 1e-9 FROM fair_regions('c_fair') WHERE state = 'satisfactory';
-- 1|1|1
SELECT min(fair_check(weights)) FROM fair_regions('c_fair');
-- 1
$CHANGE;
-- @later
$ASK c_fair(0.8, 0.2);
-- adjusted|0.400|1

-- # Limits alone
$TABLE;
SELECT fair_index('c', 'x, y, id', 'weight(EACH) >= 10% AND weight(x) >= 2 * weight(y)');
-- c_fair
SELECT status, weights FROM c_fair(0.5, 0.25, 0.25);
-- unchanged|[0.5,0.25,0.25]
SELECT weights FROM c_fair(1, 0, 0) WHERE digits = 2;
-- [0.8,0.1,0.1]
SELECT rule, ok, reason FROM fair_audit('c_fair', '[0.5, 0.45, 0.05]');
-- weight(EACH) >= 10%|0|weight(EACH) >= 10% is broken: weight(id) is 0.05, but at least 0.1 needed
-- weight(x) >= 2 * weight(y)|0|weight(x) >= 2 * weight(y) is broken: weight(x) - 2 * weight(y) is -0.4, but at least 0 needed
SELECT count(*) FROM fair_range('c_fair');
-- 0
SELECT fair_index('c', 'x, y, id', 'weight(id) = 0 AND 30% = weight(x) AND weight(EACH) <= weight(y)');
-- c_fair
SELECT round(weights ->> 0, 12), round(weights ->> 1, 12), weights ->> 2, reason FROM c_fair(0.5, 0.5, 0);
-- 0.3|0.7|0.0|30% = weight(x) is broken: weight(x) is 0.5, but at most 0.3 allowed

-- # Limits that clash
$TABLE;
SELECT fair_index('c', 'x, y, id', 'weight(x) >= 60% AND weight(id) <= 90% AND count(g = ''F'') <= 2 IN TOP 2 AND weight(y) >= 50%');
-- c_fair
SELECT status, reason, reason LIKE '%weight(id)%' OR reason LIKE '%count%' FROM c_fair(1, 1, 1);
-- unsatisfiable|...weight(x) >= 60%...weight(y) >= 50%...|0
SELECT fair_closest(1, 1, 1);
-- error: weight(x) >= 60%
SELECT quote(lowest), quote(highest_weights) FROM fair_range('c_fair');
-- NULL|NULL
SELECT fair_plot('c_fair', '[1, 1, 1]') LIKE '%outside the limits%';
-- 1

-- # Limits for one query
$TABLE;
$BUILD;
$ASK c_fair(0.8, 0.2) WHERE limits = 'weight(y) >= 70%';
-- adjusted|0.300|0
SELECT reason FROM c_fair(0.4, 0.6) WHERE limits = 'weight(y) >= 70%';
-- weight(y) >= 70% is broken: weight(y) is 0.6, but at least 0.7 needed
SELECT status, reason FROM c_fair(0.8, 0.2) WHERE limits = 'weight(x) >= 70%';
-- unsatisfiable|...weight(x) >= 70%...
SELECT max_change, status, reason LIKE '%max_change = 0.1%' FROM c_fair(8, 2) WHERE max_change IN (0.1, 0.31, 9e999) ORDER BY 1 LIMIT 2;
-- 0.1|unsatisfiable|1
-- 0.31|adjusted|0
SELECT status FROM c_fair(0.3, 0.7) WHERE max_change = 0;
-- unchanged
SELECT weights FROM c_fair(0.8, 0.2) WHERE max_change = 0.5 AND limits = 'weight(x) <= 0.38' AND digits = 1;
-- [0.3,0.7]
SELECT a.status, a.reason FROM c_fair(0.8, 0.2) a WHERE a.limits = 'weight(x) >= 41%' AND a.digits = 0;
-- too_coarse|no weights with 0 decimals are satisfactory, though finer ones are: ask for more digits
SELECT q.column1, printf('%.3f', a.weights ->> 0) FROM (VALUES ('weight(x) = 0.25'), (NULL), ('')) q LEFT JOIN c_fair(0.8, 0.2) a ON a.limits = q.column1;
-- weight(x) = 0.25|0.250
-- |0.500
-- |0.500
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0
$CHANGE;
$ASK c_fair(0.8, 0.2) WHERE limits = 'weight(x) <= 0.7';
-- adjusted|0.700|1

-- # Bad limits for one query
$TABLE;
$BUILD;
$ASK c_fair(0.8, 0.2) WHERE limits = 'weight(g) >= 10%';
-- error: in limits at character 8: g is not a scoring column; expected EACH or one of x, y: weight(<<here>>g)
$ASK c_fair(0.8, 0.2) WHERE limits = 'weight(x) * weight(y) >= 10%';
-- error: at character 11: this is not linear
$ASK c_fair(0.8, 0.2) WHERE limits = 'count(g) > 1 IN TOP 2';
-- error: rules about the ranking go in the oracle
$ASK c_fair(0.8, 0.2) WHERE limits = 5;
-- error: limits is 5: give text
$ASK c_fair(0.8, 0.2) WHERE limits = replace(hex(zeroblob(255)), '00', 'weight(EACH) >= 0 AND ') || 'weight(x) <= 0.3';
-- adjusted|0.300|0
$ASK c_fair(0.8, 0.2) WHERE limits = replace(hex(zeroblob(256)), '00', 'weight(x) >= 0 AND ') || 'weight(x) <= 1';
-- error: limit of 256
$ASK c_fair(0.8, 0.2) WHERE max_change = -0.1;
-- error: max_change is -0.1: give 0 or more
$ASK c_fair(0.8, 0.2) WHERE max_change = '5%';
-- error: max_change is '5%': give a number
$ASK c_fair(0.8, 0.2) WHERE max_change < 0.1;
-- error: max_change is an input
$ASK c_fair(0.8, 0.2) WHERE limits LIKE 'weight%';
-- error: limits is an input
$ASK c_fair(0, 0) WHERE max_change = 0.1;
-- error: all weights are zero
$ASK c_fair(1, 1, 1) WHERE max_change = 0.1;
-- error: 3 weights for 2 scoring columns
$ASK c_fair(1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1);
-- error: over 16 weights

-- # Hidden outputs
$TABLE;
$BUILD;
SELECT group_concat(name) FROM pragma_table_info('c_fair');
-- status,weights,angle,lower_bound,score_sql,stale
SELECT reason FROM c_fair(0.8, 0.2);
-- count(g = 'F') >= 1 IN TOP 2 is broken: 0 of the top 2, but at least 1 needed
SELECT quote(reason) FROM c_fair(0.2, 0.8);
-- NULL
SELECT reason FROM c_fair(0.25, 0.75) WHERE digits = 1;
-- the query is satisfactory, but...1 decimal...
SELECT q.column1 FROM (VALUES (0.2), (0.8)) q, c_fair(q.column1, 1 - q.column1) WHERE reason IS NULL;
-- 0.2
SELECT q.column1 FROM (VALUES (0.2), (0.8)) q, c_fair(q.column1, 1 - q.column1) WHERE reason LIKE '%broken%' OR status = 'unknown';
-- 0.8
SELECT count(*) FROM c_fair(0.8, 0.2) WHERE reason = 'another';
-- 0
SELECT count(*) FROM (SELECT reason AS why FROM c_fair(0.8, 0.2)) JOIN fair_audit('c_fair', '[0.8, 0.2]') a ON a.reason = why;
-- 1
SELECT count(reason) FROM c_fair;
-- 0
SELECT * FROM fair_audit('c_fair', '[0.8, 0.2]', 'x');
-- error: too many arguments
SELECT * FROM fair_range('c_fair', 'x');
-- error: too many arguments

-- # Ties at the cut
CREATE TABLE t(x, y, g);
INSERT INTO t VALUES (2, 2, 0), (1, 0, 1), (0, 1, 0), (0, 0, 1);
SELECT fair_index('t', 'x, y', 'count(g) >= 1 IN TOP 2');
-- t_fair
SELECT status, reason FROM t_fair(1, 1);
-- adjusted|count(g) >= 1 IN TOP 2 is broken only by ties at the cut: from 0 to 1 of the top 2 as they fall, but at least 1 needed; ...ask the index with digits...
SELECT reason FROM t_fair(1, 2);
-- count(g) >= 1 IN TOP 2 is broken: 0 of the top 2, but at least 1 needed
INSERT INTO t VALUES (1, 0, 0);
SELECT fair_index('t', 'x, y', 'count(g) >= 1 IN TOP 2', 'ties=any');
-- t_fair
SELECT count, ok, reason FROM fair_audit('t_fair', '[2, 1]');
-- 1|0|...only by ties at the cut...

-- # Several lists
$TABLE;
UPDATE c SET note = 2011;
INSERT INTO c(x, y, g, note) SELECT iif(id = 3, 6, x), y, g, NULL FROM c WHERE id < 4;
INSERT INTO c(x, y, g, note) VALUES (1, 1, 'F', 'short'), (1, 1, NULL, 'short');
CREATE VIRTUAL TABLE c_fair USING fair_index(c, (x, y), count(g = 'F') >= 1 IN TOP 2 PER note);
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0
SELECT reason FROM c_fair(0.8, 0.2);
-- count(g = 'F') >= 1 IN TOP 2 PER note is broken in the list 2011: 0 of the top 2, but at least 1 needed (1 more check fails too)
SELECT list, k, count, round(population, 2), nulls, ok FROM fair_audit('c_fair', '[0.6, 0.4]');
-- 2011|2|0|0.4|0|0
-- short|2|1|0.5|1|1
-- NULL|2|1|0.33|0|1
SELECT list, lowest, highest FROM fair_range('c_fair') WHERE list = 2011;
-- 2011|0|2
UPDATE c SET note = 'gone' WHERE id = 2;
SELECT status, stale, reason FROM c_fair(0.8, 0.2);
-- unsatisfiable|1|...gone...
DELETE FROM c WHERE id = 2;
$ASK c_fair(0.8, 0.2);
-- adjusted|0.750|1
SELECT fair_refresh('c_fair');
-- 1
SELECT fair_index('c', 'x, y', 'share(EACH g) >= population - 20% IN TOP 50% PER note AND count(g = ''M'') <= 3 IN TOP 100 PER note, id > 5');
-- c_fair
SELECT list, grp, k, at_least FROM fair_audit('c_fair', '[1, 1]');
-- 2011|F|2|1
-- 2011|M|2|1
-- short|F|1|1
-- NULL|F|2|1
-- NULL|M|2|1
-- 2011, 0|g = 'M'|4|0
-- short, 1|g = 'M'|2|0
-- NULL, 1|g = 'M'|3|0

-- # Every kind of rule in lists
$TABLE;
UPDATE c SET note = 1;
INSERT INTO c(x, y, g, note) SELECT iif(id = 3, 6, x), y, g, 2 FROM c;
CREATE VIRTUAL TABLE own USING fair_index(c, (x, y), passes(SELECT max(g = 'F') AND max(rank) = 2 AND min(note) = max(note) FROM ranking) IN TOP 2 PER note, id > 0, cells=50);
$ASK own(0.8, 0.2);
-- adjusted|0.500|0
SELECT list, k, ok, reason FROM fair_audit('own', '[0.6, 0.4]');
-- 1, 1|2|0|passes(...) IN TOP 2 PER note, id > 0 is broken in the list 1, 1: its query is not true of the top 2...
-- 2, 1|2|1|
CREATE VIRTUAL TABLE whole USING fair_index(c, (x, y), passes(SELECT count(*) = 5 FROM ranking) PER note);
SELECT fair_check('whole', 0.7, 0.31);
-- 1
CREATE VIRTUAL TABLE prefix USING fair_index(c, (x, y), share(g = 'F') >= 50% IN EVERY PREFIX OF TOP 2 PER note);
$ASK prefix(0.8, 0.2);
-- adjusted|0.500|0
CREATE VIRTUAL TABLE star USING fair_index(c, (x, y), fair_star(g = 'F', 0.7, 0.1) IN TOP 2 PER note);
-- @later
$ASK star(0.8, 0.2);
-- adjusted|0.500|0
SELECT fair_refresh('star');
-- 0
INSERT INTO c(x, y, g, note) VALUES (1, 1, 'M', 3), (1, 1, NULL, 4);
CREATE VIRTUAL TABLE ratio USING fair_index(c, (x, y), impact_ratio(EACH g) >= 0.6 IN TOP 2 PER note);
$ASK ratio(0.8, 0.2);
-- adjusted|0.500|0
SELECT reason FROM ratio(0.6, 0.4);
-- impact_ratio(EACH g) >= 0.6 IN TOP 2 PER note is broken for F in the list 1: 0 of the top 2, but at least 1 needed, beside a highest rate that rests on few rows: 2 of the 3 in M

-- # Lists are vetted as groups are
$TABLE;
SELECT fair_index('c', 'x, y', $RULE || ' PER random()');
-- error: deterministic
SELECT fair_index('c', 'x, y', $RULE || ' PER max(id)');
-- error: over one row
SELECT fair_index('c', 'x, y', $RULE || ' PER "yaer"');
-- error: no such column: yaer
SELECT fair_index('c', 'x, y', 'passes(SELECT 1) PER (SELECT 1)');
-- error: reads other rows
UPDATE c SET note = iif(id < 3, 'North', 'north ');
SELECT fair_index('c', 'x, y', $RULE || ' PER note');
-- error: which would be two lists: write PER upper(trim(note))
SELECT fair_index('c', 'x, y', $RULE || ' PER CAST(note AS INTEGER)');
-- error: misread as a number
WITH RECURSIVE n(i) AS (SELECT 6 UNION ALL SELECT i + 1 FROM n WHERE i < 1024) INSERT INTO c(x, y, g) SELECT i % 7, i % 11, 'F' FROM n;
SELECT fair_index('c', 'x, y', 'share(EACH id) >= 50% IN TOP 1 PER id');
-- c_fair
SELECT count(*), sum(ok), count(DISTINCT list) FROM fair_audit('c_fair', '[1, 1]');
-- 1024|1024|1024
INSERT INTO c(x, y) VALUES (1, 1);
SELECT fair_index('c', 'x, y', $RULE || ' PER id');
-- error: more lists than the limit of 1024

-- # Lists with blank scores
$TABLE;
UPDATE c SET note = 1;
INSERT INTO c(x, y, g, note) VALUES (NULL, 10, 'F', 1), (NULL, 1, 'F', 2);
SELECT fair_index('c', 'x, y', $RULE || ' PER note', 'missing=skip');
-- c_fair
SELECT list, population FROM fair_audit('c_fair', '[1, 1]');
-- 1|0.4
SELECT fair_index('c', 'x, y', $RULE || ' PER note', 'missing=worst');
-- c_fair
SELECT list, population FROM fair_audit('c_fair', '[1, 1]');
-- 1|0.5
-- 2|1.0

-- # Pass marks
$TABLE;
CREATE VIRTUAL TABLE c_fair USING fair_index(c, (x, y), count(g = 'F') >= 1 WHERE score >= 6, normalize=raw);
$ASK c_fair(0.8, 0.2);
-- adjusted|0.400|0
$ASK c_fair(8, 2);
-- adjusted|4.000|0
SELECT k, count, share, at_least, ok, reason FROM fair_audit('c_fair', '[8, 2]');
-- 2|0|0.0|1|0|count(g = 'F') >= 1 WHERE score >= 6 is broken: 0 of the 2 that reach the mark, but at least 1 needed
SELECT status, fewest, most FROM c_fair(0.4, 0.6), fair_audit('c_fair', '[0.4, 0.6]');
-- unchanged|1|1
SELECT lowest, highest, highest_proved FROM fair_range('c_fair');
-- 0|2|1
SELECT weights FROM c_fair(0.8, 0.2) WHERE digits = 1;
-- [0.4,0.6]
INSERT INTO c(x, y, g) VALUES (6, 6, 'F');
$ASK c_fair(0.7, 0.3);
-- unchanged|0.700|1
SELECT fair_index('c', 'x, y', 'share(g = ''F'') <= 1 WHERE score >= 11 AND impact_ratio(EACH g) >= 0 WHERE score >= 11 AND count(g = ''F'') <= 1 WHERE score >= 11', 'normalize=raw');
-- c_fair
SELECT k, quote(share), ok, reason FROM fair_audit('c_fair', '[1, 1]');
-- 0|NULL|0|share(g = 'F') <= 1 WHERE score >= 11 is broken: nobody reaches the mark
-- 0|NULL|0|impact_ratio(EACH g) >= 0 WHERE score >= 11 is broken: nobody reaches the mark
-- 0|NULL|0|impact_ratio(EACH g) >= 0 WHERE score >= 11 is broken: nobody reaches the mark
-- 0|NULL|1|
SELECT status FROM c_fair(1, 1);
-- unsatisfiable
SELECT fair_index('c', 'x, y', 'share(EACH g) BETWEEN population - 60% AND population + 60% WHERE score >= 0.7');
-- c_fair
SELECT fair_check(1, 0.01), fair_check(1, 1);
-- 1|0

-- # The formula as published
CREATE TABLE t(a, b TEXT, same, big, g);
INSERT INTO t VALUES (10, '-3', 4, 9007199254740993, 0), (NULL, ' 5', 4, 9007199254740995, 1), (7, '2', 4, 9007199254740997, 1);
SELECT fair_index('t', 'a, b ASC, same', 'count(g) >= 0 IN TOP 1', 'normalize=raw, missing=worst');
-- t_fair
SELECT score_sql FROM t_fair(0.5, 0.25, 2);
-- (0.5 * coalesce("a", 7.0) + 0.25 * (-coalesce(CAST("b" AS NUMERIC), 5.0)) + 2.0 * coalesce("same", 4.0))
SELECT key, score FROM fair_rank('t_fair', '[0.5, 0.25, 2]');
-- 1|13.75
-- 3|11.0
-- 2|10.25
SELECT fair_info('t_fair') -> 'columns';
-- [{"name":"a","direction":"DESC","range":[7,10]},{"name":"b","direction":"ASC","range":[-3,5]},{"name":"same","direction":"DESC","range":[4,4]}]
SELECT fair_index('t', 'big, same', 'count(g) = 2 WHERE score >= 4e15', 'normalize=raw');
-- t_fair
SELECT status, score_sql FROM t_fair(0.5, 0.5);
-- unchanged|(0.5 * "big" + 0.5 * "same")

-- # Columns with the names of keywords and hidden columns
CREATE TABLE t(weight, score, "each", per, limits, reason, list, max_change);
INSERT INTO t SELECT column2, column3, 0, 1, column4, column4, 2, 3 FROM ($ROWS);
CREATE VIRTUAL TABLE t_fair USING fair_index(t, (weight, score, "each"),
  count(limits = 'F' AND score > 0 AND weight >= 0) >= 1 IN TOP 2 PER per, list AND weight("each") = 0 AND weight(weight) <= weight(score) - 10%
  AND count(reason = 'F') >= 1 WHERE score >= 0.5 PER max_change AND passes(SELECT max(per) FROM ranking WHERE score >= 0) IN TOP 1);
$ASK t_fair(0.8, 0.2, 0);
-- adjusted|0.450|0
SELECT printf('%.3f', a.weights ->> 0), a.reason LIKE '%broken%', t.reason FROM t, t_fair('{"weight": 0.8, "score": 0.2}') a WHERE a.limits = 'weight(score) >= 0.7' AND t.score = 10;
-- 0.300|1|F

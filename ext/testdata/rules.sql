-- Every kind of rule, and the ways to look at one.

-- # Audits
$TABLE;
UPDATE c SET g = NULL WHERE id = 5;
CREATE VIRTUAL TABLE i USING fair_index(c, (x, y),
  share(EACH g) >= population - 10% IN TOP 40% AND impact_ratio(EACH g) >= 0.5 IN TOP 3
  AND share(g = 'F') >= 50% IN EVERY PREFIX OF TOP 4 AND passes(SELECT sum(y) > 5 FROM ranking) IN TOP 2);
SELECT substr(rule, 1, 6), grp, k, count, printf('%.2f %.2f', share, population), at_least, at_most, nulls, ok FROM fair_audit('i', '[0.8, 0.2]');
-- share(|F|2|0|0.00 0.40|1|2|1|0
-- share(|M|2|2|1.00 0.40|1|2|1|1
-- impact|F|3|1|0.33 0.40|1|3|1|1
-- impact|M|3|2|0.67 0.40|1|3|1|1
-- share(|g = 'F'|2|0|0.00 0.40|1|2|1|0
-- passes||2||0.00 0.00||||0
$ASK i(0.8, 0.2);
-- adjusted|0.500|0

-- # Ranges, regions and round weights
$TABLE;
$BUILD;
SELECT grp, lowest, highest, lowest_proved, highest_proved, fair_check(lowest_weights), fair_check(highest_weights) FROM fair_range('c_fair');
-- g = 'F'|0|2|1|1|0|1
SELECT state, printf('%.3f %.3f', bounds ->> '$[0][0]', bounds ->> '$[0][1]'), fair_check(weights) FROM fair_regions('c_fair');
-- violating|0.500 1.000|1
-- satisfactory|0.000 0.500|1
SELECT status, weights, angle - lower_bound < 1e-9 FROM c_fair(8, 2) WHERE digits = 3;
-- adjusted|[0.499,0.501]|1
SELECT status, weights FROM c_fair(1, 3) WHERE digits = 2;
-- unchanged|[0.25,0.75]
SELECT status, weights FROM c_fair(1, 2) WHERE digits = 2;
-- adjusted|[0.33,0.67]

-- Exactly one woman takes a first weight from 0.467 to 0.5.
SELECT fair_index('c', 'x, y', 'count(g = ''F'') = 1 IN TOP 2');
-- c_fair
SELECT status, weights FROM c_fair(1, 0) WHERE digits IN (1, 2);
-- too_coarse|
-- adjusted|[0.49,0.51]

-- # Why an oracle is unsatisfiable
$TABLE;
SELECT fair_index('c', 'x, y', 'count(id >= 4) >= 2 IN TOP 2'), fair_closest(1, 1);
-- error: count(id >= 4) >= 2 IN TOP 2 cannot be met: at most 1 of the top 2, 2 needed
SELECT status, weights, angle, score_sql FROM c_fair(1, 1);
-- unsatisfiable|||
SELECT fair_index('c', 'x, y', 'count(id = 1) = 1 IN TOP 1 AND count(id = 4) = 1 IN TOP 2'), fair_closest(1, 1);
-- error: only one at a time
SELECT fair_index('c', 'x, y', 'count(id = 1) >= 1 IN TOP 2 AND count(id = 2) >= 1 IN TOP 2 AND count(g = ''F'') >= 1 IN TOP 2'), fair_closest(1, 1);
-- error: unsatisfiable: count(id = 1) >= 1 IN TOP 2 and count(g = 'F') >= 1 IN TOP 2 can be met only one at a time
SELECT fair_index('c', 'x, y', 'count(id = 1) >= 1 IN TOP 1 AND count(g = ''F'') >= 1 IN TOP 1'), fair_closest(1, 1);
-- error: by arithmetic alone

-- # What a passes query sees
$TABLE;
SELECT fair_index('c', 'x, y', 'passes(SELECT min(rank) <= 2 AND (SELECT count(*) FROM ranking) = 5 FROM ranking WHERE g = ''F'')');
-- c_fair
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0
$CHANGE;
$ASK c_fair(0.8, 0.2);
-- adjusted|0.750|1
ALTER TABLE c RENAME COLUMN note TO rank;
UPDATE c SET rank = id;
SELECT fair_index('c', 'x, y', 'passes(SELECT rank = 3 FROM ranking WHERE fair_rank = 1) IN TOP 3');
-- c_fair
$ASK c_fair(0.8, 0.2);
-- adjusted|0.714|0
UPDATE c SET rank = 3;
$ASK c_fair(0.8, 0.2);
-- unchanged|0.800|1

-- # Wrong passes queries
$TABLE;
$BUILD;
SELECT fair_index('c', 'x, y', 'passes(SELECT 1 FROM ranking WHERE 0) IN TOP 2');
-- error: returned no row
SELECT fair_index('c', 'x, y', 'passes(SELECT 1 FROM ranking) IN TOP 2');
-- error: returned several rows
SELECT fair_index('c', 'x, y', 'passes(SELECT max(note) FROM ranking) IN TOP 2');
-- error: returned NULL
SELECT fair_index('c', 'x, y', 'passes(SELECT 1, 2) IN TOP 2');
-- error: returns 2 columns
SELECT fair_index('c', 'x, y', 'passes(SELECT max(json(g)) FROM ranking) IN TOP 2');
-- error: the query failed: malformed JSON
SELECT fair_index('c', 'x, y', 'passes(SELECT max(z) FROM ranking) IN TOP 2');
-- error: no such column: z; ranking has the columns
SELECT fair_index('c', 'x, y', 'passes(DELETE FROM c) IN TOP 2');
-- error: never write
SELECT fair_index('c', 'x, y', 'passes(WITH a AS (SELECT 1) DELETE FROM c RETURNING 1) IN TOP 2');
-- error: never write
SELECT fair_index('c', 'x, y', 'passes(SELECT fair_check(1, 1)) IN TOP 2');
-- error: call back
SELECT fair_index('c', 'x, y', 'passes(SELECT stale FROM c_fair(1, 1)) IN TOP 2');
-- error: back into an index
SELECT fair_index('c', 'x, y', 'passes(SELECT count(*) FROM c) IN TOP 2');
-- error: reads another table
SELECT fair_index('c', 'x, y', 'passes(SELECT random()) IN TOP 2');
-- error: not deterministic
SELECT fair_index('c', 'x, y', 'passes(SELECT 1) IN TOP 2', 'ties=any');
-- error: ties=any cannot be used
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0

-- # A source that calls its own index
$TABLE;
CREATE VIEW v AS SELECT * FROM c;
SELECT fair_index('v', 'x, y', $RULE, 'key=id');
-- v_fair
DROP VIEW v;
CREATE VIEW v AS SELECT * FROM c WHERE fair_check('v_fair', 1, x);
SELECT fair_closest(1, 1);
-- error: must not call back

-- fair_tradeoff, fair_diff, look-ups by key, coefficients, and ties at the cut.

-- # A trade-off
$TABLE;
$BUILD;
SELECT level, printf('%.3f', weights ->> 0), angle - lower_bound < 1e-6, kept, printf('%.3f', utility) FROM fair_tradeoff('c_fair', '[0.8, 0.2]');
-- 0|0.800|1|2|1.000
-- 1|0.500|1|1|0.610
-- 2|0.467|1|0|0.286
SELECT level, weights, rule, steps, effort, digits FROM fair_tradeoff('{"x": 4, "y": 1}') WHERE steps = 2 AND digits = 1;
-- 0|[0.8,0.2]|1|2|1.0|1
-- 2|[0.4,0.6]|1|2|1.0|1
SELECT steps, count(*) FROM fair_tradeoff('c_fair', '[0.8, 0.2]') WHERE steps IN (2, 1000000) GROUP BY 1;
-- 2|2
-- 1000000|3
SELECT max(level) FROM fair_tradeoff('c_fair', '[0.8, 0.2]') WHERE max_change = 0.32 AND effort = 0;
-- 1

-- Limits that keep all weights from the query's own level leave the strictest that they allow.
SELECT level, printf('%.3f', weights ->> 0) FROM fair_tradeoff('c_fair', '[0, 1]') WHERE limits = 'weight(x) >= 48%';
-- 1|0.480
SELECT level, quote(weights), quote(kept), lower_bound > 1.57, reason FROM fair_tradeoff('c_fair', '[0, 1]') WHERE limits = 'weight(EACH) >= 60%';
-- 2|NULL|NULL|1|...weight(EACH) >= 60%...

-- # What a level is
$TABLE;
SELECT fair_index('c', 'x, y', 'share(g = ''F'') >= population IN TOP 2 AND share(g = ''F'') >= 1 * population IN TOP 2 AND share(g = ''M'') <= 0.9 IN TOP 3 AND share(g = ''F'') > 0 IN TOP 2 AND impact_ratio(EACH g) >= 0 IN TOP 2');
-- c_fair
SELECT rule, group_concat(level, ' ') FROM fair_tradeoff('c_fair', '[0.8, 0.2]') WHERE rule IN (1, 2, 3, 4, 5) GROUP BY 1;
-- 1|-0.4 0.1 0.6
-- 2|0.0 1.25 2.5
-- 3|0.666666667 0.333333334
-- 4|0.499999999 0.999999999
-- 5|0.0 0.666666666

-- # Which rule is varied
$TABLE;
SELECT fair_index('c', 'x, y', 'weight(x) >= 1% AND count(g = ''M'') <= 3 IN TOP 3 AND passes(SELECT 1) AND count(g = ''F'') >= 1 IN TOP 2');
-- c_fair
SELECT DISTINCT rule FROM fair_tradeoff('c_fair', '[0.8, 0.2]');
-- 4
SELECT DISTINCT rule FROM fair_tradeoff('c_fair', '[0.2, 0.8]');
-- 2
SELECT a.rule, max(t.level) FROM fair_audit('c_fair', '[0.8, 0.2]') a, fair_tradeoff('c_fair', '[0.8, 0.2]') t WHERE NOT a.ok AND t.rule = a.rule;
-- count(g = 'F') >= 1 IN TOP 2|2
SELECT * FROM fair_tradeoff('c_fair', '[0.8, 0.2]') WHERE rule = 1;
-- error: weight(x) >= 1% has no single level: it limits the weights...or choose another, as in WHERE rule = 2
SELECT * FROM fair_tradeoff('c_fair', '[0.8, 0.2]') WHERE rule = 3;
-- error: passes(SELECT 1) has no single level: ...state it as a share, count or impact_ratio
SELECT fair_index('c', 'x, y', 'count(g = ''F'') BETWEEN 1 AND 2 IN TOP 2 AND count(x > 0) = 1 IN TOP 2 AND fair_star(g = ''F'', 0.4, 0.1) IN TOP 2 AND share(g = ''F'') >= 0.5 * population + 1% IN TOP 2');
-- c_fair
SELECT * FROM fair_tradeoff('c_fair', '[0.8, 0.2]');
-- error: count(g = 'F') BETWEEN 1 AND 2 IN TOP 2 has no single level: it has two bounds, so write it as two rules
SELECT * FROM fair_tradeoff('c_fair', '[0.8, 0.2]') WHERE rule = 2;
-- error: it has two bounds
SELECT * FROM fair_tradeoff('c_fair', '[0.8, 0.2]') WHERE rule = 3;
-- error: fair_star(g = 'F', 0.4, 0.1) IN TOP 2 has no single level
SELECT * FROM fair_tradeoff('c_fair', '[0.8, 0.2]') WHERE rule = 4;
-- error: both a factor and an offset

-- # Utility where the query's own selection scores nothing
$TABLE;
SELECT fair_index('c', 'x ASC, y ASC', $RULE, 'normalize=raw');
-- c_fair
SELECT DISTINCT quote(utility) FROM fair_tradeoff('c_fair', '[0.2, 0.8]');
-- NULL
SELECT fair_index('c', 'x, y', 'share(g = ''F'') >= 50% WHERE score >= 9', 'normalize=raw');
-- c_fair
SELECT level, kept, quote(utility) FROM fair_tradeoff('c_fair', '[0.6, 0.4]');
-- 0.0|0|NULL
-- ...
-- 1.0|0|NULL

-- # Wrong calls of fair_tradeoff
$TABLE;
$BUILD;
SELECT * FROM fair_tradeoff('c_fair', '[1, 0]', 1);
-- error: too many arguments: write fair_tradeoff(index, weights)
SELECT * FROM fair_tradeoff('c_fair');
-- error: 0 weights for 2 scoring columns
SELECT * FROM fair_tradeoff('c_fair', '[-1, 1]');
-- error: the weight of x is negative
SELECT * FROM fair_tradeoff('c_fair', '[1, 0]') WHERE steps = 1;
-- error: steps is 1: give a whole number from 2
SELECT * FROM fair_tradeoff('c_fair', '[1, 0]') WHERE steps = 2.5;
-- error: steps is 2.5
SELECT * FROM fair_tradeoff('c_fair', '[1, 0]') WHERE steps = 1e99;
-- error: to the limit of 1000000
SELECT * FROM fair_tradeoff('c_fair', '[1, 0]') WHERE steps > 30;
-- error: steps is an input
SELECT * FROM fair_tradeoff('c_fair', '[1, 0]') WHERE rule = 0;
-- error: rule is 0: give the number of one of the oracle's rules, from 1 to 1
SELECT * FROM fair_tradeoff('c_fair', '[1, 0]') WHERE rule = 'quota';
-- error: rule is 'quota'
SELECT * FROM fair_tradeoff('c_fair', '[1, 0]') WHERE effort = -1;
-- error: effort is -1
SELECT * FROM fair_tradeoff('c_fair', '[1, 0]') WHERE digits = 16;
-- error: digits is 16

-- # Who moves
$TABLE;
SELECT fair_index('c', 'x, y', 'weight(x) >= 1% AND count(g = ''F'') >= 1 IN TOP 2 AND count(g = ''F'') >= 0 IN TOP 1 PER id % 2 AND passes(SELECT 1)');
-- c_fair
SELECT *, rule, quote(list) FROM fair_diff('c_fair', '[0.8, 0.2]', '{"y": 1}');
-- 3|in|4|1|2|NULL
-- 4|in|3|2|2|NULL
-- 1|out|1|4|2|NULL
-- 2|out|2|3|2|NULL
SELECT *, list FROM fair_diff('[0.8, 0.2]', '[0, 1]') WHERE rule = 3 AND list = 1;
-- 3|in|2|1|1
-- 1|out|1|2|1
SELECT count(*) FROM fair_diff('c_fair', '[0.8, 0.2]', '[0, 1]') WHERE rule = 4;
-- 0
SELECT count(*) FROM fair_diff('c_fair', '[0.8, 0.2]', '[8e307, 2e307]');
-- 0
SELECT group_concat(coalesce(d.change, '-'), ' ') FROM c LEFT JOIN fair_diff('c_fair', '[0.8, 0.2]', '[0, 1]') d ON d.key = c.id;
-- out out in in -
SELECT * FROM fair_diff('c_fair', '[0.8, 0.2]', '[0, 1]') WHERE key = '3';
-- error: write the value as the table holds it
SELECT * FROM fair_diff('c_fair', '[0.8, 0.2]', '[0, 1]') WHERE rule = 1;
-- error: weight(x) >= 1% limits the weights, and so selects no rows
SELECT * FROM fair_diff('c_fair', '[0.8, 0.2]', '[0, 1]') WHERE rule = 5;
-- error: from 1 to 4
SELECT * FROM fair_diff('c_fair', '[0.8, 0.2]');
-- error: too few arguments: write fair_diff(index, before, after)
SELECT * FROM fair_diff('c_fair', '[1, 0]', '[0, 1]', 2);
-- error: too many arguments
SELECT * FROM fair_diff('c_fair', '[1, 0]', '[0, 0]');
-- error: in the weights after: all weights are zero
SELECT * FROM fair_diff('c_fair', '[1, 0]', NULL);
-- error: is NULL
SELECT fair_index('c', 'x, y', 'weight(x) >= 1%');
-- c_fair
SELECT * FROM fair_diff('c_fair', '[1, 0]', '[0, 1]');
-- error: the oracle only limits the weights

-- # Look-ups
$TABLE;
$BUILD;
SELECT group_concat(b.rank, '') FROM fair_rank('c_fair', '[0.8, 0.2]') a JOIN fair_rank('c_fair', fair_closest(0.8, 0.2)) b USING (key);
-- 32415
SELECT group_concat(r.rank, '') FROM c CROSS JOIN fair_rank('c_fair', json_array(c.x, c.y + 1)) r ON r.key = c.id;
-- 12125
UPDATE c SET note = (SELECT r.rank FROM fair_rank('c_fair', '[0, 1]') r WHERE r.key = c.id);
SELECT group_concat(note, '') FROM c;
-- 43125
SELECT rank FROM fair_rank('c_fair', '[0.7, 0.3]') WHERE key = 3;
-- 4
$CHANGE;
SELECT rank FROM fair_rank('c_fair', '[0.7, 0.3]') WHERE key = 3;
-- 1
SELECT count(*) FROM fair_rank('c_fair', '[0.7, 0.3]') WHERE key = 1 AND key IN (2, 3);
-- 0

-- # Coefficients
$TABLE;
SELECT fair_index('c', 'x BETWEEN 0 AND 20, y ASC', 'count(g = ''F'') <= 1 IN TOP 2');
-- c_fair
SELECT coefficients FROM c_fair(0.5, 0.5);
-- {"x":0.025,"y":-0.05}
SELECT coefficients FROM c_fair(1, 0);
-- {"x":0.05,"y":0.0}
SELECT status, quote(coefficients) FROM c_fair(1, 0) WHERE limits = 'weight(EACH) >= 60%';
-- unsatisfiable|NULL

-- # Ties that the counts do not show
CREATE TABLE t(x, y, g);
INSERT INTO t VALUES (2, 2, 0), (1, 0, 0), (0, 1, 1), (0, 0, 1);
SELECT fair_index('t', 'x, y', 'impact_ratio(EACH g) >= 1 IN TOP 2 AND passes(SELECT max(g) FROM ranking) IN TOP 2 AND weight(x) >= 0');
-- t_fair
SELECT count, fewest, most FROM fair_audit('t_fair', '[1, 1]');
-- 2|1|2
-- 0|0|1
-- ||
-- ||
SELECT reason FROM t_fair(1, 1);
-- ...; ties at the cut decide, and the answer only settles them: ...ask the index with digits...
SELECT reason LIKE '%digits%' FROM t_fair(1, 1) WHERE digits = 1;
-- 0
SELECT reason LIKE '%ties%digits%' FROM t_fair(0.29999999, 0.70000001) WHERE limits = 'weight(x) >= 30%';
-- 0
SELECT fair_index('t', 'x, y', 'share(g) >= 50% WHERE score >= 0.5', 'normalize=raw');
-- t_fair
SELECT reason FROM t_fair(1, 1);
-- ...the answer passes only by parting rows that tie at the mark: it fails 1 row...weight_step = 0.05
SELECT fair_index('t', 'x, y', 'share(g) >= 75% IN EVERY PREFIX OF TOP 3');
-- t_fair
SELECT k, reason FROM fair_audit('t_fair', '[1, 1]');
-- 2|...is broken: 0 of the top 2, but at least 1 needed

-- # A wide tolerance does not end a search for round weights before it has found any
$TABLE;
SELECT fair_index('c', 'x, y', 'count(g = ''F'') = 1 IN TOP 2 AND count(g = ''F'') = 1 IN TOP 1');
-- c_fair
SELECT group_concat(status) FROM c_fair(1, 0) WHERE digits = 1 AND tolerance IN (0, 3);
-- too_coarse,too_coarse

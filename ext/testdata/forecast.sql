-- # Confidences near the edge of reach, rules with no room for a margin, and FA*IR's correction.
CREATE TABLE t(id INTEGER PRIMARY KEY, sex TEXT, year INTEGER, a REAL, b REAL);
WITH RECURSIVE draw(id, x, y) AS (
  SELECT 1, 22360679, 26457513
  UNION ALL SELECT id + 1, x * 48271 % 2147483647, y * 16807 % 2147483647 FROM draw WHERE id < 2000)
INSERT INTO t
SELECT id, iif(id % 5 < 2, 'F', 'M'), id % 3, x % 1000 + iif(id % 5 < 2, 0, 150), y % 1000 + iif(id % 5 < 2, 150, 0)
FROM draw;

-- The caution comes with an adjusted answer, and with an unchanged one.
CREATE VIRTUAL TABLE edge USING fair_index(t, (a, b), share(sex = 'F') >= 40% IN TOP 200);
SELECT status, reason FROM edge(9, 1) WHERE confidence = 0.9 AND limits = 'weight(a) >= 37%';
-- adjusted|a confidence of 0.9 tightens ...; a confidence of 0.9 is barely within reach: ...
SELECT status, reason FROM edge(37, 63) WHERE confidence = 0.9 AND limits = 'weight(a) >= 37%';
-- unchanged|a confidence of 0.9 is barely within reach: ...
SELECT status, reason LIKE '%barely%' FROM edge(9, 1) WHERE confidence = 0.9;
-- adjusted|0

-- Weights that meet an exact share today seldom meet it again, and so are no answer.
CREATE VIRTUAL TABLE exact USING fair_index(t, (a, b), share(sex = 'F') = 50% IN TOP 200);
CREATE TABLE nearest AS SELECT weights FROM exact(1, 1);
SELECT fair_check('exact', n.weights), fair_chance('exact', n.weights) < 0.2 FROM nearest n;
-- 1|1
SELECT e.status IN ('unknown', 'unsatisfiable'), e.weights ISNULL, e.reason NOTNULL
FROM nearest n, exact(n.weights) e WHERE e.confidence = 0.5;
-- 1|1|1

-- A drawn table has its own top and its own FA*IR minimums. Women trail in a, and lead in b.
CREATE VIRTUAL TABLE star USING fair_index(t, (a, b), fair_star(sex = 'F', 0.3, 0.1) IN TOP 30% PER year);
SELECT fair_chance('star', '[1, 0]'), fair_chance('star', '[0, 1]');
-- 0.0|1.0

-- The uncorrected test lets a top of 20 have nobody of a tenth, and so the corrected one does.
CREATE VIRTUAL TABLE tenth USING fair_index(t, (a, b), fair_star(a < 100, 0.1, 0.1) IN TOP 20);
SELECT a.count, a.at_least, a.ok FROM fair_audit('tenth', '[1, 0]') a;
-- 0|0|1

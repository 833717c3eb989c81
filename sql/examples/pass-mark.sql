-- A promotion exam with a pass mark of 70, scored by the formula as published. Run it with:
--   sqlite3 -cmd '.load dist/fair' < sql/examples/pass-mark.sql
-- The comments right after a statement are what it prints.

-- 300 made-up candidates, marked out of 100. Those on the night shift do less well in writing.
CREATE TABLE exam(id INTEGER PRIMARY KEY, shift TEXT, written INTEGER, oral REAL);
WITH RECURSIVE draw(id, a, b) AS (
  SELECT 1, 14142135, 17320508
  UNION ALL SELECT id + 1, a * 48271 % 2147483647, b * 16807 % 2147483647 FROM draw WHERE id < 300)
INSERT INTO exam
SELECT id, iif(id % 3, 'day', 'night'), 44 + a % 23 + a / 23 % 23 + iif(id % 3, 10, 0),
       46 + b % 251 / 10.0 + b / 251 % 251 / 10.0 + iif(id % 3, 0, 3)
FROM draw;

-- With normalize=raw the score is 0.6 * written + 0.4 * oral itself, so 70 means 70.
CREATE VIRTUAL TABLE promotion USING fair_index(
  exam, (written, oral), impact_ratio(EACH shift) >= 0.8 WHERE score >= 70, normalize=raw);

-- Who passes under the published weights.
SELECT a.grp, a.count, a.k, a.at_least, a.ok FROM fair_audit('promotion', '[0.6, 0.4]') a;
-- day|151|203|84|1
-- night|52|203|61|0

SELECT p.reason FROM promotion(0.6, 0.4) p;
-- impact_ratio(EACH shift) >= 0.8 WHERE score >= 70 is broken for night: 52 of the 203 that reach the mark, but at least 61 needed

-- The nearest whole percentages that meet the four-fifths rule.
SELECT p.status, p.score_sql FROM promotion(0.6, 0.4) p WHERE p.digits = 2;
-- adjusted|(0.33 * "written" + 0.67 * "oral")

-- Anyone can check that, with no extension.
SELECT shift, round(avg(0.33 * written + 0.67 * oral >= 70), 3) FROM exam GROUP BY shift;
-- day|0.715
-- night|0.6

-- Would moving no weight by more than two points do?
SELECT p.status, p.reason FROM promotion(0.6, 0.4) p WHERE p.max_change = 0.02;
-- unsatisfiable|impact_ratio(EACH shift) >= 0.8 WHERE score >= 70 and max_change = 0.02 can be met only one at a time, not together

-- A rule of your own: any SELECT over the top of the ranking. Run it with:
--   sqlite3 -cmd '.load dist/fair' < sql/examples/custom.sql
-- The comments right after a statement are what it prints.

-- 800 made-up applicants for a scholarship. Exam scores rise with family income.
CREATE TABLE students(id INTEGER PRIMARY KEY, school TEXT, income INTEGER, exam INTEGER, essay INTEGER);
WITH RECURSIVE draw(id, a, b) AS (
  SELECT 1, 16180339, 14142135
  UNION ALL SELECT id + 1, a * 48271 % 2147483647, b * 16807 % 2147483647 FROM draw WHERE id < 800)
INSERT INTO students
SELECT id, 'school ' || (id % 12), 1000 * (20 + a % 101), a % 101 * 3 + a / 101 % 401, b % 499 + b / 499 % 499
FROM draw;

-- The 40 winners have a mean family income under 80,000, and no school has more than 7.
CREATE VIRTUAL TABLE awards USING fair_index(
  students, (exam, essay),
  passes(SELECT avg(income) < 80000 FROM ranking) IN TOP 40
  AND passes(SELECT max(n) <= 7 FROM (SELECT count(*) AS n FROM ranking GROUP BY school)) IN TOP 40);

SELECT fair_check('awards', 0.7, 0.3);
-- 0

SELECT status, weights FROM awards(0.7, 0.3) WHERE digits = 2;
-- adjusted|[0.15,0.85]

-- Anyone can confirm the answer with its score_sql, and no extension.
SELECT score_sql FROM awards(0.7, 0.3) WHERE digits = 2;
-- (0.15 * (("exam" - 0.0) / 691.0) + 0.85 * (("essay" - 33.0) / 955.0))

SELECT avg(income) < 80000
FROM (SELECT income FROM students ORDER BY 0.15 * (exam / 691.0) + 0.85 * ((essay - 33) / 955.0) DESC, id LIMIT 40);
-- 1

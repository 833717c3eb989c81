-- One formula for four years of a ranking, with limits on its weights. Run it with:
--   sqlite3 -cmd '.load dist/fair' < sql/examples/lists.sql
-- The comments right after a statement are what it prints.

-- 400 made-up schools a year. The rural ones trail in mathematics, and lead in attendance.
CREATE TABLE schools(id INTEGER PRIMARY KEY, year INTEGER, area TEXT, reading REAL, maths REAL, attendance REAL);
WITH RECURSIVE draw(id, a, b) AS (
  SELECT 0, 22360679, 26457513
  UNION ALL SELECT id + 1, a * 48271 % 2147483647, b * 16807 % 2147483647 FROM draw WHERE id < 1599)
INSERT INTO schools
SELECT id, 2021 + id / 400, iif(id % 4, 'town', 'rural'), 40 + a % 499 / 10.0 + iif(id % 4, 3, 0),
       35 + b % 499 / 10.0 + iif(id % 4, 10, 0), 80 + a / 499 % 151 / 10.0 + iif(id % 4, 0, 3)
FROM draw;

-- Rural schools are a quarter of each year's, and should be a fifth of each year's best.
-- No column may be all but dropped, and mathematics counts at least half as much as attendance.
CREATE VIRTUAL TABLE league USING fair_index(
  schools, (reading, maths, attendance),
  share(area = 'rural') >= 20% IN TOP 10% PER year AND weight(EACH) >= 15% AND weight(maths) >= 0.5 * weight(attendance));

SELECT a.list, a.count, a.at_least, a.ok FROM fair_audit('league', '[0.4, 0.4, 0.2]') a WHERE a.list NOTNULL;
-- 2021|8|8|1
-- 2022|7|8|0
-- 2023|1|8|0
-- 2024|6|8|0

SELECT l.weights, l.reason FROM league(0.4, 0.4, 0.2) l WHERE l.digits = 2;
-- [0.37,0.23,0.4]|share(area = 'rural') >= 20% IN TOP 10% PER year is broken in the list 2023: 1 of the top 40, but at least 8 needed (2 more checks fail too)

-- The board wants reading left as it is. That needs no rebuild.
SELECT l.weights FROM league(0.4, 0.4, 0.2) l WHERE l.digits = 2 AND l.limits = 'weight(reading) = 40%';
-- [0.4,0.21,0.39]

-- Nor does finding out that it cannot keep mathematics as it is.
SELECT l.status, l.reason FROM league(0.4, 0.4, 0.2) l WHERE l.limits = 'weight(maths) >= 40%';
-- unsatisfiable|share(area = 'rural') >= 20% IN TOP 10% PER year and weight(EACH) >= 15% and weight(maths) >= 40% cannot be met together

-- A policy that no weights meet, and the way out. Run it with:
--   sqlite3 -cmd '.load dist/fair' < sql/examples/unsatisfiable.sql
-- The comments right after a statement are what it prints.

-- 2,000 made-up vendors. The small ones cost more and have fewer reviews, but deliver sooner.
CREATE TABLE vendors(id INTEGER PRIMARY KEY, size TEXT, price REAL, reviews INTEGER, days REAL);
WITH RECURSIVE draw(id, a, b) AS (
  SELECT 1, 57721566, 69314718
  UNION ALL SELECT id + 1, a * 48271 % 2147483647, b * 16807 % 2147483647 FROM draw WHERE id < 2000)
INSERT INTO vendors
SELECT id, iif(id % 3, 'large', 'small'), 80 + a % 401 / 10.0 + iif(id % 3, 0, 3),
       b % 300 + iif(id % 3, 30, 0), 2 + a / 401 % 101 / 10.0 + iif(id % 3, 2, 0)
FROM draw;

SELECT fair_index('vendors', 'price ASC, reviews', 'share(size = ''small'') >= 30% IN TOP 200');
-- vendors_fair

SELECT status FROM vendors_fair(0.5, 0.5);
-- unsatisfiable

-- The rule needs 60. How far can any weights move the count, and is that proved?
SELECT lowest, highest, highest_proved FROM fair_range('vendors_fair');
-- 23|38|1

-- One way out is to ask for no more than that.
SELECT fair_index('vendors', 'price ASC, reviews', 'count(size = ''small'') >= 37 IN TOP 200');
-- vendors_fair

SELECT status, weights FROM vendors_fair(0.5, 0.5) WHERE digits = 2;
-- unchanged|[0.5,0.5]

-- Another is to score something that the group does well on.
SELECT fair_index('vendors', 'price ASC, reviews, days ASC', 'share(size = ''small'') >= 30% IN TOP 200');
-- vendors_fair

SELECT status, weights FROM vendors_fair(0.5, 0.5, 0) WHERE digits = 2;
-- adjusted|[0.44,0.29,0.27]

-- What wrote format-1-star.db, with a FA*IR table that was not the nearest and no record
-- of it. The rule needs a member in the first 4, 7 and 10 rows. In column a they are 5th,
-- 7th and 9th, and in column b the first three.
PRAGMA page_size = 512;
CREATE TABLE t(id INTEGER PRIMARY KEY, g, a, b, "like");
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 14)
INSERT INTO t SELECT i, i IN (5, 7, 9), 20 - i, iif(i IN (5, 7, 9), 40 - i, i % 3), i IN (5, 7, 9) FROM n;

CREATE VIRTUAL TABLE star USING fair_index(t, (a, b), fair_star(g, 0.5, 0.1) IN TOP 10);
CREATE VIRTUAL TABLE keyword USING fair_index(t, (a, b), passes(SELECT max(like) FROM ranking) IN TOP 2);
CREATE TABLE answers AS SELECT status, angle FROM star(1, 0.01);

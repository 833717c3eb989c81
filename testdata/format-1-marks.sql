-- What wrote format-1-marks.db, when a score that was near-tied with a pass mark could fall on
-- either side of it. Both members score 70 under (0.6, 0.4), and under no other weights do both reach it.
PRAGMA page_size = 512;
CREATE TABLE t(id INTEGER PRIMARY KEY, g, a, b, c);
INSERT INTO t(g, a, b, c) VALUES (1, 80, 55, 10), (1, 60, 85, 20), (0, 90, 90, 90), (0, 50, 50, 50);

CREATE VIRTUAL TABLE two USING fair_index(t, (a, b), count(g) >= 2 WHERE score >= 70, normalize=raw);
CREATE VIRTUAL TABLE three USING fair_index(t, (a, b, c), count(g) >= 2 WHERE score >= 70, normalize=raw);
CREATE TABLE answers AS SELECT two.status AS two, three.status AS three FROM two(0.6, 0.4), three(1, 1, 1);

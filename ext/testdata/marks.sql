-- Scores that equal a pass mark.

-- # A score that equals the mark reaches it
CREATE TABLE t(g, a, b);
INSERT INTO t VALUES ('F', 80, 55), ('F', 60, 85), ('F', 40, 40), ('M', 90, 90), ('M', 75, 75), ('M', 50, 50);
CREATE VIRTUAL TABLE exam USING fair_index(t, (a, b), impact_ratio(EACH g) >= 0.8 WHERE score >= 70, normalize=raw);
SELECT status FROM exam(0.6, 0.4);
-- unchanged
SELECT k, count, fewest, most, ok FROM fair_audit('exam', '[0.6, 0.4]');
-- 4|2|2|2|1
-- 4|2|2|2|1
SELECT weights, round(angle - lower_bound, 9) FROM exam(0.5, 0.5);
-- [0.6,0.4]|0.0
SELECT lowest, highest, highest_proved, round(highest_weights ->> 0, 9) FROM fair_range('exam') WHERE grp LIKE '%F%';
-- 1|2|1|0.6

-- # Dropping a column can meet a mark
CREATE TABLE t(g, a, b);
INSERT INTO t VALUES (1, 12, 9), (0, 15, 15), (0, 3, 4);
CREATE VIRTUAL TABLE exam USING fair_index(t, (a, b), count(g) >= 1 WHERE score >= 12, normalize=raw);
SELECT weights FROM exam(0.5, 0.5);
-- [1.0,0.0]
SELECT weights FROM exam(0.5, 0.5) WHERE digits = 1;
-- [1.0,0.0]
SELECT status FROM exam(0.5, 0.5) WHERE limits = 'weight(b) >= 1%';
-- unsatisfiable

-- # An answer that only fails those at the mark says so
CREATE TABLE t(g, a, b);
INSERT INTO t VALUES ('M', 80, 60), ('M', 75, 65), ('M', 90, 90), ('F', 85, 85);
CREATE VIRTUAL TABLE exam USING fair_index(t, (a, b), share(g = 'F') >= 50% WHERE score >= 70, normalize=raw);
SELECT angle < 1e-6, reason FROM exam(0.5, 0.5);
-- 1|...parting rows that tie at the mark: it fails 2 rows...

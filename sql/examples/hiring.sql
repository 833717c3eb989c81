-- Hiring under the four-fifths rule: no group may be shortlisted at under 80% of
-- another's rate. Run it with:
--   sqlite3 -cmd '.load dist/fair' < sql/examples/hiring.sql
-- The comments right after a statement are what it prints.

-- 3,000 made-up candidates. Years of experience favour the older ones.
CREATE TABLE candidates(id INTEGER PRIMARY KEY, age INTEGER, skills REAL, interview REAL, experience INTEGER);
WITH RECURSIVE draw(id, a, b) AS (
  SELECT 1, 31415926, 27182818
  UNION ALL SELECT id + 1, a * 48271 % 2147483647, b * 16807 % 2147483647 FROM draw WHERE id < 3000)
INSERT INTO candidates
SELECT id, 22 + id % 39, a % 499 / 10.0 + a / 499 % 499 / 10.0, 1 + b % 41 / 10.0, b / 41 % (2 + id % 39)
FROM draw;

CREATE VIRTUAL TABLE shortlist USING fair_index(
  candidates, (skills, interview BETWEEN 1 AND 5, experience),
  impact_ratio(EACH iif(age < 40, 'under 40', '40 and over')) >= 0.8 IN TOP 10%);

-- Why the committee's first weights fail.
SELECT grp, count, at_least, ok FROM fair_audit('shortlist', '{"skills": 0.4, "interview": 0.3, "experience": 0.3}');
-- 40 and over|253|44|1
-- under 40|47|174|0

-- The nearest whole percentages that pass, and the audit to go with them.
SELECT weights, grp, count, at_least, ok
FROM shortlist(0.4, 0.3, 0.3), fair_audit('shortlist', weights) WHERE digits = 2;
-- [0.53,0.41,0.06]|40 and over|177|115|1
-- [0.53,0.41,0.06]|under 40|123|122|1

-- The head of the shortlist.
SELECT r.rank, c.id, c.age
FROM shortlist(0.4, 0.3, 0.3) s, fair_rank('shortlist', s.weights) r JOIN candidates c ON c.id = r.key
WHERE s.digits = 2 AND r.rank <= 3;
-- 1|2151|28
-- 2|595|32
-- 3|2578|26

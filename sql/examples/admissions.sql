-- Admissions with a quota. Run it with:
--   sqlite3 -cmd '.load dist/fair' < sql/examples/admissions.sql
-- The comments right after a statement are what it prints.

-- 5,000 made-up applicants. The women have higher grades, and lower test scores.
CREATE TABLE applicants(id INTEGER PRIMARY KEY, sex TEXT, gpa REAL, sat INTEGER);
WITH RECURSIVE draw(id, a, b) AS (
  SELECT 1, 20250101, 19700101
  UNION ALL SELECT id + 1, a * 48271 % 2147483647, b * 16807 % 2147483647 FROM draw WHERE id < 5000)
INSERT INTO applicants
SELECT id, iif(id % 2, 'F', 'M'),
       (200 + a % 97 + a / 97 % 97 + id % 2 * 4) / 100.0,
       10 * (70 + b % 43 + b / 43 % 43 - id % 2 * 14)
FROM draw;

SELECT 'Built ' || fair_index('applicants', 'gpa, sat', 'share(sex = ''F'') >= 40% IN TOP 500');
-- Built applicants_fair

-- Equal weights put too few women in the top.
SELECT printf('Before: [0.5,0.5] puts %d women in the top 500; %d are needed.', count, at_least)
FROM fair_audit('applicants_fair', '[0.5, 0.5]');
-- Before: [0.5,0.5] puts 164 women in the top 500; 200 are needed.

-- The nearest weights that put enough there.
SELECT printf('After: %s puts %d there.', weights, count)
FROM applicants_fair(0.5, 0.5), fair_audit('applicants_fair', weights);
-- After: [0.614...,0.385...] puts 200 there.

-- Rounding those by hand can break the rule again, so ask for round ones.
SELECT printf('To publish: %s puts %d there.', weights, count)
FROM applicants_fair(0.5, 0.5), fair_audit('applicants_fair', weights) WHERE digits = 2;
-- To publish: [0.62,0.38] puts 202 there.

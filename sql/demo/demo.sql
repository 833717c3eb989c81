-- From a CSV to weights that can be published. make demo runs this, and then writes the report.
-- The comments right after a statement are what it prints.

-- The 5,000 made-up applicants of sql/examples/admissions.sql.
.import --csv sql/demo/applicants.csv applicants

-- Each column counts from 0 to 1 over a fixed range, so that weights mean the same next year.
CREATE VIRTUAL TABLE admissions USING fair_index(
  applicants, (gpa BETWEEN 2 AND 4, sat BETWEEN 400 AND 1600),
  share(sex = 'F') >= 40% IN TOP 500 AND weight(EACH) >= 10%);

SELECT printf('Before: [0.3,0.7] puts %d women in the top 500; %d are needed.', a.count, a.at_least)
FROM fair_audit('admissions', '[0.3, 0.7]') a WHERE NOT a.ok;
-- Before: [0.3,0.7] puts 130 women in the top 500; 200 are needed.

-- The nearest whole percentages that pass today, and nine times in ten on a new cohort.
CREATE TABLE chosen AS
SELECT a.weights, a.score_sql FROM admissions(0.3, 0.7) a WHERE a.digits = 2 AND a.confidence = 0.9;

SELECT printf('After: %s puts %d there, with room for the luck of another year.', c.weights, a.count)
FROM chosen c, fair_audit('admissions', c.weights) a WHERE a.k;
-- After: [0.7,0.3] puts 224 there, with room for the luck of another year.

SELECT 'To publish: ' || c.score_sql FROM chosen c;
-- To publish: (0.7 * ((CAST("gpa" AS NUMERIC) - 2.0) / 2.0) + 0.3 * ((CAST("sat" AS NUMERIC) - 400.0) / 1200.0))

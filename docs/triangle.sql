-- Prints the README's picture: make picture. The 2,000 applicants are made up.
CREATE TABLE applicants AS
WITH RECURSIVE draw(id, a, b) AS (
  SELECT 1, 20250101, 19700101
  UNION ALL SELECT id + 1, a * 48271 % 2147483647, b * 16807 % 2147483647 FROM draw WHERE id < 2000)
SELECT iif(id % 2, 'F', 'M') AS sex,
       (200 + a % 97 + a / 97 % 97 + id % 2 * 4) / 100.0 AS gpa,
       10 * (70 + b % 43 + b / 43 % 43 - id % 2 * 14) AS sat,
       a / 9409 % 47 + b / 1849 % 47 + id % 2 * 3 AS essay
FROM draw;
CREATE VIRTUAL TABLE admissions USING fair_index(applicants, (gpa, sat, essay), share(sex = 'F') >= 45% IN TOP 200);
SELECT fair_plot('admissions', '[0.3, 0.55, 0.15]');

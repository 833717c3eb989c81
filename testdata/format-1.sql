-- What wrote format-1.db: intervals, trees with both kinds of cut, a sample, a
-- black box, and each type of value that goes into a fingerprint.
PRAGMA page_size = 1024;
CREATE TABLE people(code TEXT PRIMARY KEY, team TEXT, a INTEGER, b REAL, c TEXT, d INTEGER);
WITH RECURSIVE n(i, r) AS (SELECT 1, 987654321 UNION ALL SELECT i + 1, r * 48271 % 2147483647 FROM n WHERE i < 90)
INSERT INTO people
SELECT printf('person %03d é', 100 - i), iif(i % 3, 'a', 'b'), nullif(r % 20 - iif(i % 3, 0, 5), 7),
       r / 20 % 50 / 10.0 + iif(i % 3, 0, 1), r / 1000 % 6, r / 6000 % 30
FROM n;

CREATE VIRTUAL TABLE two USING fair_index(people, (a, b), count(team = 'b') >= 9 IN TOP 20, missing=skip);
CREATE VIRTUAL TABLE three USING fair_index(people, (a, b, c ASC), share(EACH team) >= 45% IN TOP 20, missing=skip, cells=300);
CREATE VIRTUAL TABLE boxed USING fair_index(people, (a, b, c), passes(SELECT total(team = 'b') >= 9 FROM ranking) IN TOP 20, missing=skip, cells=60);
SELECT fair_index('people', 'a, b, c, d BETWEEN 0 AND 99', 'count(team = ''b'') >= 9 IN TOP 20', 'name=four, missing=skip, cells=100, normalize=zscore, ties=any');
SELECT fair_index('people', 'a, b, c', 'count(team = ''b'') >= 9 IN TOP 20', 'name=sampled, missing=skip, cells=60, sample=40');

CREATE TABLE answers(name, query, angle, lower_bound);
CREATE TEMP TABLE q AS VALUES (1, 0.1, 0.1), (0.7, 0.2, 0.9), (0.9, 0.4, 0.3);
INSERT INTO answers SELECT 'two', json_array(column1, column2), angle, lower_bound FROM q, two(column1, column2);
INSERT INTO answers SELECT 'three', json_array(column1, column2, column3), angle, lower_bound FROM q, three(column1, column2, column3);
INSERT INTO answers SELECT 'boxed', json_array(column1, column2, column3), angle, lower_bound FROM q, boxed(column1, column2, column3);
INSERT INTO answers SELECT 'sampled', json_array(column1, column2, column3), angle, lower_bound FROM q, sampled(column1, column2, column3);
INSERT INTO answers SELECT 'four', json_array(column1, column2, column3, 0.5), angle, lower_bound FROM q, four(column1, column2, column3, 0.5);

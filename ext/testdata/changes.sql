-- A table that changes under its index.

-- # Every kind of write
$TABLE;
$BUILD;
$CHANGE;
$ASK c_fair(0.8, 0.2) WHERE effort = 0;
-- adjusted|0.750|1
SELECT fair_check(0.7, 0.3), fair_info('c_fair') ->> 'stale';
-- 1|1
SELECT fair_refresh('c_fair');
-- 1
SELECT fair_refresh('c_fair');
-- 0
$ASK c_fair(0.8, 0.2);
-- adjusted|0.750|0
REPLACE INTO c VALUES (3, 0, 10, 'F', NULL);
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|1
INSERT INTO c VALUES (6, 10, 10, 'F', NULL);
$ASK c_fair(0.8, 0.2);
-- unchanged|0.800|1
UPDATE c SET g = 'M' WHERE id = 6;
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|1
DELETE FROM c WHERE id IN (1, 2, 6);
$ASK c_fair(0.8, 0.2);
-- unchanged|0.800|1
DELETE FROM c;
$ASK c_fair(0.8, 0.2);
-- error: c is empty

-- # Other connections, with and without the extension
$TABLE;
$BUILD;
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0
-- @plain
$CHANGE;
-- @
$ASK c_fair(0.8, 0.2);
-- adjusted|0.750|1
-- @other
SELECT fair_refresh('c_fair');
-- 1
-- @
$ASK c_fair(0.8, 0.2);
-- adjusted|0.750|0
-- @defensive
UPDATE c SET x = 0 WHERE id = 3;
DELETE FROM c WHERE id = 5;
-- @
SELECT fair_check(0.7, 0.3);
-- 0
-- @other
SELECT fair_index('c', 'y, x', $RULE);
-- c_fair
-- @
$ASK c_fair(0.8, 0.2);
-- unchanged|0.800|0

-- # Unrelated changes leave it fresh
$TABLE;
$BUILD;
CREATE TABLE log(line);
INSERT INTO log VALUES (1);
UPDATE c SET note = 'seen';
ALTER TABLE c ADD COLUMN extra DEFAULT 3;
ALTER TABLE c RENAME COLUMN note TO remark;
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0

-- # Rollback, then a different write
$TABLE;
$BUILD;
BEGIN;
$CHANGE;
$ASK c_fair(0.8, 0.2);
-- adjusted|0.750|1
SAVEPOINT s;
UPDATE c SET x = 10 WHERE id = 3;
$ASK c_fair(0.8, 0.2);
-- unchanged|0.800|1
ROLLBACK TO s;
$ASK c_fair(0.8, 0.2);
-- adjusted|0.750|1
SELECT fair_refresh('c_fair');
-- 1
$ASK c_fair(0.8, 0.2);
-- adjusted|0.750|0
ROLLBACK;
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0
UPDATE c SET x = 3 WHERE id = 3;
$ASK c_fair(0.8, 0.2);
-- adjusted|0.600|1

-- # A build rolls back
$TABLE;
BEGIN;
SELECT fair_index('c', 'x, y', $RULE);
-- c_fair
ROLLBACK;
SELECT fair_closest(1, 1);
-- error: there is no index

-- # VACUUM renumbers rowids
CREATE TABLE c(id, x, y, g);
INSERT INTO c VALUES (0, 0, 0, 'M');
INSERT INTO c $ROWS;
DELETE FROM c WHERE id = 0;
$BUILD;
SELECT id FROM fair_rank('c_fair', '[0, 1]') JOIN c ON c.rowid = key WHERE rank = 1;
-- 3
VACUUM;
SELECT id FROM fair_rank('c_fair', '[0, 1]') JOIN c ON c.rowid = key WHERE rank = 1;
-- 3

-- # Create, copy, drop, rename
$TABLE;
$BUILD;
CREATE TABLE other(a);
-- @defensive
ALTER TABLE other RENAME TO another;
CREATE TABLE new(g TEXT, y REAL, x REAL, id INTEGER PRIMARY KEY);
INSERT INTO new SELECT g, y, iif(id = 3, 6, x), id FROM c;
DROP TABLE c;
-- @
$ASK c_fair(0.8, 0.2);
-- error: no such table: c
ALTER TABLE another RENAME TO other;
-- @defensive
ALTER TABLE new RENAME TO c;
-- @
$ASK c_fair(0.8, 0.2);
-- adjusted|0.750|1

-- # Renamed sources and columns are named
$TABLE;
$BUILD;
ALTER TABLE c RENAME COLUMN g TO sex;
$ASK c_fair(0.8, 0.2);
-- error: no such column: g; c has the columns
ALTER TABLE c DROP COLUMN y;
$ASK c_fair(0.8, 0.2);
-- error: no such column: y
ALTER TABLE c RENAME TO d;
SELECT fair_refresh('c_fair');
-- error: no such table: c
DROP TABLE c_fair;

-- # A view as the source
$TABLE;
CREATE TABLE bonus(id, points);
CREATE VIEW v AS SELECT id, x + (SELECT total(points) FROM bonus b WHERE b.id = c.id) AS x, y, g FROM c;
SELECT fair_index('v', 'x, y', $RULE);
-- error: key=
SELECT fair_index('v', 'x, y', $RULE, 'key=id');
-- v_fair
$ASK v_fair(0.8, 0.2);
-- adjusted|0.500|0
-- @plain
INSERT INTO bonus VALUES (3, 6);
-- @
$ASK v_fair(0.8, 0.2);
-- adjusted|0.750|1
DROP VIEW v;
CREATE VIEW v AS SELECT id, y AS x, x AS y, g FROM c;
$ASK v_fair(0.8, 0.2);
-- unchanged|0.800|1

-- # A temporary view of another database
$TABLE;
CREATE TEMP VIEW v AS SELECT * FROM main.c;
SELECT fair_index('v', 'x, y', $RULE, 'key=id');
-- v_fair
$ASK v_fair(0.8, 0.2);
-- adjusted|0.500|0
-- @plain
$CHANGE;
-- @
$ASK v_fair(0.8, 0.2);
-- adjusted|0.750|1

-- # A trigger that asks sees each write
$TABLE;
$BUILD;
CREATE TABLE log(verdict);
CREATE TRIGGER watch AFTER UPDATE ON c BEGIN INSERT INTO log SELECT fair_check(0.7, 0.3); END;
UPDATE c SET x = iif(id = 3, 6, x) WHERE id BETWEEN 2 AND 4;
SELECT group_concat(verdict) FROM log;
-- 0,1,1

-- # What a statement saw while it wrote is not kept
$TABLE;
$BUILD;
UPDATE c SET x = iif(id = 3, 6, x), note = fair_check(0.7, 0.3 + 0 * id);
SELECT fair_check(0.7, 0.3);
-- 1

-- # The key is that of the build
CREATE TABLE c(code TEXT PRIMARY KEY, x, y, g);
INSERT INTO c $ROWS;
UPDATE c SET code = 'k' || code;
$BUILD;
ALTER TABLE c RENAME COLUMN code TO tag;
SELECT key FROM fair_rank('c_fair', '[0, 1]') LIMIT 1;
-- k3
CREATE TABLE copy AS SELECT tag AS code, x, y, g FROM c;
DROP TABLE c;
CREATE TABLE c AS SELECT x, y, g FROM copy;
$ASK c_fair(0.8, 0.2);
-- error: built with the key code, which c no longer has
DROP TABLE c;
CREATE TABLE c AS SELECT * FROM copy WHERE x + y > 0;
SELECT fair_refresh('c_fair'), key FROM fair_rank('c_fair', '[0, 1]') LIMIT 1;
-- 1|k3
SELECT fair_index('c', 'x, y', $RULE), fair_info('c_fair') ->> 'key';
-- c_fair|rowid
DROP TABLE c;
CREATE TABLE c(code TEXT PRIMARY KEY, x, y, g);
INSERT INTO c SELECT * FROM copy;
SELECT key FROM fair_rank('c_fair', '[0, 1]') LIMIT 1;
-- 3

-- # A passes rule follows columns that it does not plainly name
CREATE TABLE c(id, x, y, "glob", "two words", other);
INSERT INTO c(id, x, y, "glob") $ROWS;
SELECT fair_index('c', 'x, y', 'passes(SELECT total(glob = ''F'' OR r.''two words'' IS 1) FROM ranking r) IN TOP 2');
-- c_fair
UPDATE c SET other = 1;
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0
UPDATE c SET "two words" = 1 WHERE id = 1;
$ASK c_fair(0.8, 0.2);
-- unchanged|0.800|1
UPDATE c SET "two words" = NULL, "glob" = 'F';
-- @later
$ASK c_fair(0.8, 0.2);
-- unchanged|0.800|1

-- # A passes rule follows how its columns compare
CREATE TABLE c(id, x, y, g, h);
INSERT INTO c(id, x, y, g) $ROWS;
UPDATE c SET h = iif(g = 'F', '1', '2');
SELECT fair_index('c', 'x, y', 'passes(SELECT max(h = 0 + 1) FROM ranking) IN TOP 2');
-- c_fair
SELECT status FROM c_fair(0.8, 0.2);
-- unsatisfiable
CREATE TABLE new(id, x, y, g, h TEXT);
INSERT INTO new SELECT * FROM c;
DROP TABLE c;
ALTER TABLE new RENAME TO c;
-- @later
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0
SELECT fair_refresh('c_fair');
-- 1
SELECT fair_refresh('c_fair');
-- 0

-- # LIKE follows case_sensitive_like
$TABLE;
UPDATE c SET g = 'f' WHERE id = 1;
SELECT fair_index('c', 'x, y', 'count(g LIKE ''F'') >= 1 IN TOP 2'), fair_index('c', 'x, y', 'passes(SELECT max(g LIKE ''F'') FROM ranking) IN TOP 2', 'name=box');
-- c_fair|box
SELECT fair_check('c_fair', 1, 0), fair_check('box', 0.8, 0.2);
-- 1|1
PRAGMA case_sensitive_like = ON;
SELECT fair_check('c_fair', 1, 0), fair_check('box', 0.8, 0.2);
-- 0|0
SELECT fair_refresh('box');
-- 1
-- @later
SELECT fair_check('box', 0.8, 0.2);
-- 1

-- # A temporary view follows DETACH
-- @one.db
$TABLE;
-- @two.db
$TABLE;
$CHANGE;
-- @
ATTACH '$DIR/one.db' AS aux;
CREATE TEMP VIEW v AS SELECT * FROM aux.c;
SELECT fair_index('v', 'x, y', $RULE, 'key=id');
-- v_fair
$ASK v_fair(0.8, 0.2);
-- adjusted|0.500|0
DETACH aux;
ATTACH '$DIR/two.db' AS aux;
$ASK v_fair(0.8, 0.2);
-- adjusted|0.750|1

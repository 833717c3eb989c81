-- SQLite's own features.

-- # Renaming the index
$TABLE;
$BUILD;
ALTER TABLE c_fair RENAME TO "new name";
$ASK "new name"(0.8, 0.2);
-- adjusted|0.500|0
SELECT name FROM sqlite_master ORDER BY name;
-- c
-- new name
-- new name_cells
-- new name_config
-- new name_functions
$CHANGE;
SELECT fair_refresh('new name');
-- 1
-- @later
$ASK "new name"(0.8, 0.2);
-- adjusted|0.750|0

-- # VACUUM INTO
$TABLE;
$BUILD;
VACUUM INTO '$DIR/copy.db';
-- @copy.db
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0

-- # Attached and temporary tables of the same name
$TABLE;
ATTACH '$DIR/aux.sqlite' AS aux;
CREATE TABLE aux.c AS SELECT id, iif(id = 3, 6, x) AS x, y, g FROM c;
CREATE TEMP TABLE c AS SELECT id, iif(id = 3, 3, x) AS x, y, g FROM main.c;
SELECT fair_index('c', 'x, y', $RULE), fair_index('main.c', 'x, y', $RULE);
-- c_fair|c_fair
CREATE VIRTUAL TABLE aux.c_fair USING fair_index(c, (x, y), count(g = 'F') >= 1 IN TOP 2);
$ASK c_fair(0.8, 0.2);
-- adjusted|0.600|0
$ASK main.c_fair(0.8, 0.2);
-- adjusted|0.500|0
SELECT printf('%.3f', fair_closest('aux.c_fair', 0.8, 0.2) ->> 0);
-- 0.750
DETACH aux;
ATTACH '$DIR/aux.sqlite' AS "other name";
$ASK "other name".c_fair(0.8, 0.2);
-- adjusted|0.750|0

-- # Read-only
$TABLE;
$BUILD;
$CHANGE;
-- @readonly
$ASK c_fair(0.8, 0.2);
-- adjusted|0.750|1
SELECT count(*) FROM fair_regions('c_fair');
-- 2
SELECT fair_refresh('c_fair');
-- error: readonly

-- # WAL readers keep their snapshots
PRAGMA journal_mode = WAL;
-- wal
$TABLE;
$BUILD;
-- @early
BEGIN;
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0
-- @
BEGIN;
$CHANGE;
-- @late
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0
-- @
COMMIT;
-- @late
$ASK c_fair(0.8, 0.2);
-- adjusted|0.750|1
-- @
SELECT fair_refresh('c_fair');
-- 1
-- @early
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0
COMMIT;
$ASK c_fair(0.8, 0.2);
-- adjusted|0.750|0

-- # WITHOUT ROWID and STRICT
CREATE TABLE c(id TEXT PRIMARY KEY, x REAL, y ANY, g TEXT) STRICT, WITHOUT ROWID;
INSERT INTO c $ROWS;
$BUILD;
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0
SELECT quote(key) FROM fair_rank('c_fair', '[0, 1]') LIMIT 1;
-- '3'
CREATE TABLE pair(id, x, y, g, PRIMARY KEY (id, g)) WITHOUT ROWID;
INSERT INTO pair $ROWS;
SELECT fair_index('pair', 'x, y', $RULE);
-- error: key=
SELECT fair_index('pair', 'x, y', 'passes(SELECT total(g = ''F'') >= 1 FROM ranking) IN TOP 2', 'key=id');
-- pair_fair
$ASK pair_fair(0.8, 0.2);
-- adjusted|0.500|0

-- # UTF-16
PRAGMA encoding = 'UTF-16be';
$TABLE;
UPDATE c SET g = 'Ж' WHERE g = 'F';
SELECT fair_index('c', 'x, y', 'count(g = ''Ж'') >= 1 IN TOP 2 AND count(EACH g) <= 2 IN TOP 2');
-- c_fair
-- @later
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0
SELECT group_concat(grp, ';') FROM fair_audit('c_fair', '[1, 0]');
-- g = 'Ж';M;Ж

-- # Names that need quoting
CREATE TABLE "a.b ""c"" `d`"("order", "x, 1", "y's ""y""", "group");
INSERT INTO "a.b ""c"" `d`" $ROWS;
SELECT fair_index('a.b "c" `d`', '[x, 1], "y''s ""y"""', 'count("group" = ''F'' /* ) */) >= 1 IN TOP 2', 'key="order"');
-- a.b "c" `d`_fair
$ASK "a.b ""c"" `d`_fair"('{"x, 1": 0.8, "y''s \"y\"": 0.2}');
-- adjusted|0.500|0
SELECT score_sql FROM "a.b ""c"" `d`_fair"(0, 1);
-- (0.0 * (("x, 1" - 0.0) / 10.0) + 1.0 * (("y's ""y""" - 0.0) / 10.0))
CREATE VIRTUAL TABLE "select" USING fair_index("a.b ""c"" `d`", ("x, 1", `y's "y"`), count(EACH "group", 1) >= 1 IN TOP 2, key="order");
$ASK "select"(0.8, 0.2);
-- adjusted|0.500|0

-- # Joins that feed weights in
$TABLE;
$BUILD;
CREATE TABLE q(a, b, places);
INSERT INTO q VALUES (0.8, 0.2, 1), (0.1, 0.9, NULL);
$ASK q, c_fair(a, b);
-- adjusted|0.500|0
-- unchanged|0.100|0
$ASK c_fair(a, b) JOIN q ORDER BY a;
-- unchanged|0.100|0
-- adjusted|0.500|0
$ASK q LEFT JOIN c_fair(a, b) ON digits = places;
-- adjusted|0.400|0
-- unchanged|0.100|0
SELECT a, key FROM fair_rank('c_fair', json_array(a, b)), q WHERE rank = 1;
-- 0.8|1
-- 0.1|3
SELECT digits, weights FROM c_fair(0.8, 0.2) WHERE digits IN (1, 2);
-- 1|[0.4,0.6]
-- 2|[0.49,0.51]

-- # Views with an untrusted schema
$TABLE;
$BUILD;
CREATE VIEW v AS SELECT status, fair_check(fair_closest(1, 0)), (SELECT count(*) FROM fair_rank('c_fair', weights)) FROM c_fair(1, 0);
-- @later
PRAGMA trusted_schema = OFF;
SELECT * FROM v;
-- adjusted|1|5

-- # The last rowid stays
$TABLE;
INSERT INTO c VALUES (77, 0, 0, 'M', NULL);
$BUILD;
SELECT last_insert_rowid();
-- 77
$CHANGE;
SELECT fair_refresh('c_fair'), fair_index('c', 'x, y', $RULE), fair_index('c', 'x, y', $RULE, 'name=i');
-- 1|c_fair|i
SELECT last_insert_rowid();
-- 77

-- # Building while a cursor is open
$TABLE;
CREATE TABLE jobs(name);
INSERT INTO jobs VALUES ('i'), ('j'), ('i');
SELECT fair_index('c', 'x, y', $RULE, 'name=' || name) FROM jobs;
-- i
-- j
-- i
$CHANGE;
SELECT fair_refresh(name) FROM jobs;
-- 1
-- 1
-- 0

-- # changes() stays
$TABLE;
$BUILD;
SELECT changes();
-- 5
CREATE TABLE many AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1025) SELECT i FROM n;
$CHANGE;
UPDATE many SET i = 0;
SELECT fair_refresh('c_fair'), fair_index('c', 'x, y', $RULE, 'name=i');
-- 1|i
SELECT changes();
-- 1025
DELETE FROM c WHERE 0;
SELECT fair_index('c', 'x, y', $RULE), fair_index('c', 'x, y', $RULE, 'name=j');
-- c_fair|j
DROP TABLE i;
SELECT changes();
-- 0

-- # Creating an index in a statement that goes on to read
$TABLE;
SELECT fair_index('c', 'x, y', $RULE), (SELECT max(x) FROM c);
-- error: call fair_index in a statement of its own
SELECT fair_index('c', 'x, y', $RULE) UNION ALL SELECT g FROM c;
-- error: call fair_index in a statement of its own
SELECT count(*) FROM sqlite_master;
-- 1
SELECT (SELECT max(x) FROM c), fair_index('c', 'x, y', $RULE);
-- 10|c_fair
SELECT fair_index('c', 'x, y', $RULE), (SELECT max(x) FROM c);
-- c_fair|10
SELECT coalesce(fair_index('c', 'x, y', $RULE, 'name=i'), (SELECT max(x) FROM c));
-- i

-- # A table of the user's named fair_window
$TABLE;
CREATE TABLE fair_window(rank, key);
INSERT INTO fair_window VALUES (1, 3);
SELECT fair_index('c', 'x, y', 'passes(SELECT max(g = ''F'') FROM ranking) IN TOP 2');
-- c_fair
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0
CREATE TEMP TABLE fair_window(rank, key);
$ASK c_fair(0.8, 0.2);
-- error: a table named fair_window...rename it

-- # Statements on TEMP tables while another connection changes the schema
$TABLE;
$BUILD;
CREATE TEMP TABLE log(w REAL, ok INT) STRICT;
CREATE TEMP VIEW v AS SELECT * FROM c;
-- @plain
CREATE TABLE first(a);
-- @
INSERT INTO log SELECT column1, fair_check('c_fair', column1, 1) FROM (VALUES (2), (0.5));
-- @plain
CREATE TABLE second(a);
-- @
BEGIN;
INSERT INTO log VALUES (3, fair_check(3, 1)), (0.25, fair_check(0.25, 1));
COMMIT;
-- @plain
CREATE TABLE third(a);
-- @
CREATE VIRTUAL TABLE temp.i USING fair_index(v, (x, y), count(g = 'F') >= 1 IN TOP 2, key=id);
-- @plain
CREATE TABLE fourth(a);
-- @
INSERT INTO log SELECT 0.75, status = 'unchanged' FROM i(0.75, 1);
SELECT group_concat(ok, '') FROM log;
-- 01011

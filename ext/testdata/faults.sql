-- Damage, full disks, and files from elsewhere.

-- # Damaged cells
$TABLE;
$BUILD;
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0
-- @plain
UPDATE c_fair_cells SET data = zeroblob(length(data));
-- @later
$ASK c_fair(0.8, 0.2);
-- error: damaged...rebuild it with fair_refresh
SELECT fair_refresh('c_fair');
-- 1
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0

-- # Missing and altered shadow tables
$TABLE;
$BUILD;
-- @plain
DROP TABLE c_fair_functions;
-- @first
SELECT fair_check(1, 1);
-- error: damaged (no table c_fair_functions)
-- @plain
UPDATE c_fair_config SET value = 'count(g = ''M'') >= 1 IN TOP 2' WHERE key = 'oracle';
ALTER TABLE c_fair_cells RENAME COLUMN data TO other;
ALTER TABLE c_fair_cells ADD COLUMN more;
-- @second
SELECT fair_refresh('c_fair');
-- error: damaged...rebuild it with fair_index
SELECT fair_index('c', 'x, y', $RULE);
-- error: cannot store c_fair...DROP TABLE
DROP TABLE c_fair;
$BUILD;
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0

-- # A newer format
$TABLE;
$BUILD;
-- @plain
UPDATE c_fair_config SET value = 2 WHERE key = 'format';
-- @
$ASK c_fair(0.8, 0.2);
-- error: format 2...upgrade the extension
SELECT fair_refresh('c_fair');
-- error: upgrade the extension

-- # Defensive mode protects the shadow tables
$TABLE;
$BUILD;
-- @guarded
$CHANGE;
SELECT fair_refresh('c_fair');
-- 1
DELETE FROM c_fair_cells;
-- error: may not be modified
DROP TABLE c_fair;

-- # A full disk
$TABLE;
$BUILD;
CREATE TABLE many AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 300)
  SELECT i * 37 % 101 AS x, i * 53 % 103 AS y, i * 71 % 107 AS z, i % 2 AS g FROM n;
PRAGMA max_page_count = 1;
-- ...
SELECT fair_index('many', 'x, y, z', 'count(g) >= 50 IN TOP 100');
-- error: full
SELECT fair_index('many', 'x, y, z', 'count(g) >= 50 IN TOP 100', 'name=c_fair');
-- error: full
BEGIN;
UPDATE c SET note = 1;
SELECT fair_index('many', 'x, y, z', 'count(g) >= 50 IN TOP 100', 'name=c_fair');
-- error: full
$ASK c_fair(0.8, 0.2);
-- adjusted|0.500|0
SELECT count(*) FROM sqlite_master WHERE name LIKE 'many_%';
-- 0
PRAGMA integrity_check;
-- ok

-- # Only top-level SQL may write
$TABLE;
$BUILD;
$CHANGE;
-- @plain
CREATE VIEW v AS SELECT fair_refresh('c_fair');
CREATE TABLE t(a);
CREATE TRIGGER r AFTER INSERT ON t BEGIN SELECT fair_index('c', 'x, y', $RULE); END;
CREATE TABLE d(a DEFAULT (fair_refresh('c_fair')));
CREATE VIEW w AS SELECT * FROM fair_window;
-- @later
SELECT * FROM v;
-- error: unsafe use of fair_refresh
INSERT INTO t VALUES (1);
-- error: unsafe use of fair_index
INSERT INTO d DEFAULT VALUES;
-- error: unsafe use of fair_refresh
SELECT * FROM w;
-- error: unsafe use of virtual table
CREATE TABLE k(a CHECK (fair_refresh('c_fair')));
-- error: unsafe use of fair_refresh
SELECT fair_sink(1, 2);
-- error: internal
$ASK c_fair(0.8, 0.2);
-- adjusted|0.750|1

-- # Rules can do no more than a view
$TABLE;
SELECT fair_index('c', 'x, y', 'count(load_extension(g)) >= 1 IN TOP 2');
-- error: unsafe use of load_extension()
SELECT fair_index('c', 'x, y', 'passes(SELECT "load_extension"(g) FROM ranking) IN TOP 1');
-- error: unsafe use of load_extension()
SELECT fair_index('c', 'x, y', 'count(fair_refresh(g)) >= 1 IN TOP 2');
-- error: call back
SELECT fair_index('c', 'x, y', 'count(1); DROP TABLE c; --) >= 1 IN TOP 2');
-- error: unexpected ';'

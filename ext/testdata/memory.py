"""Limits on memory give errors, and never end the process. boundary_test.go runs set_up, then each test."""
import contextlib
import itertools
import os
import re
import resource
import signal
import sqlite3
import sys
import time
import traceback

NAME, DATABASE, LIBRARY = sys.argv[1:]
MIB = 1 << 20
ROWS = 120_000
RULE = "share(g) >= 45% IN TOP 10%"
USE_OF = {resource.RLIMIT_DATA: "VmData", resource.RLIMIT_AS: "VmSize"}
STATEMENTS = [
    f"SELECT fair_index('t', 'a, b', '{RULE}', 'name=other')",
    f"SELECT fair_index('v', 'a, b', '{RULE}', 'name=other, key=name')",  # a view, whose rows are not counted first
    "SELECT fair_index('t', 'a, b', 'share(EACH id % 500) >= 0 IN TOP 10%', 'name=other')",
    "SELECT status, reason FROM t_fair(3, 1)",
    "SELECT sum(a.rank) FROM fair_rank('t_fair', '[3, 1]') a JOIN fair_rank('t_fair', '[1, 3]') b USING (key)",
    "SELECT count(*) FROM fair_diff('t_fair', '[3, 1]', '[0, 1]')",
    "SELECT * FROM fair_tradeoff('t_fair', '[3, 1]') WHERE steps = 2",
    "SELECT count(*) FROM fair_audit('few_fair', '[1, 1]')",  # 10,000 groups in lists
]


def connect():
    db = sqlite3.connect(DATABASE, isolation_level=None)
    db.enable_load_extension(True)
    db.load_extension(LIBRARY)
    return db


def status(field):
    with open("/proc/self/status") as lines:
        return next(int(line.split()[1]) << 10 for line in lines if line.startswith(field))


def cap(limit, spare):
    """Leaves the process so many more bytes under a limit."""
    used = None
    while used != (used := status(USE_OF[limit])):  # a thread that starts just now maps 64 MiB
        resource.setrlimit(limit, (used + spare, resource.RLIM_INFINITY))


def needed(step):
    """Returns the MiB that step is refused for lack of, or 0 if it works."""
    try:
        step()
    except sqlite3.Error as error:
        found = re.search(r"not enough memory.*? (\d+) MiB", str(error))
        assert found, error
        return int(found[1])
    return 0


def in_child(step):
    """Returns what step does in a new process, which must be a number under 200."""
    if os.fork() == 0:
        try:
            os._exit(step())
        except BaseException:
            traceback.print_exc()
            os._exit(255)
    code = os.waitstatus_to_exitcode(os.wait()[1])
    assert 0 <= code < 200, f"the process ended with {code}"
    return code


def set_up():
    connect().executescript(f"""
        CREATE TABLE t(id INTEGER PRIMARY KEY, name UNIQUE, g, a, b);
        WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < {ROWS})
        INSERT INTO t
        SELECT i, printf('applicant %030d', i), i % 2, i * 7919 % 10007 - i % 2 * 2000, i * 4973 % 9973 FROM n;
        CREATE VIEW v AS SELECT * FROM t;
        SELECT fair_index('t', 'a, b', '{RULE}');
        CREATE TABLE few AS SELECT * FROM t LIMIT 10000;
        SELECT fair_index('few', 'a, b', 'share(EACH id % 100) <= 50% IN TOP 10% PER id / 100', 'cells=1');""")


def test_a_statement_is_refused_or_works():
    def refused(sql, limit, spare):
        db = connect()
        db.execute("BEGIN")  # and never committed
        cap(limit, spare * MIB)
        return needed(lambda: db.execute(sql).fetchall()) > 0

    def survives_with_nothing_left(sql, limit, spare):
        with contextlib.suppress(MemoryError):  # SQLite's own, which may come before the extension is called
            refused(sql, limit, spare)
        return 0

    for sql in STATEMENTS:
        print(sql, flush=True)
        assert in_child(lambda: refused(sql, resource.RLIMIT_DATA, 6))
        in_child(lambda: refused(sql, resource.RLIMIT_AS, 30))
        for limit, spare in itertools.product(USE_OF, [0, 2]):
            in_child(lambda: survives_with_nothing_left(sql, limit, spare))
        spares = [25, 35, 50, 65, 80, 110, 150, 200]
        assert any(not in_child(lambda: refused(sql, resource.RLIMIT_DATA, spare)) for spare in spares)


def test_a_cap_on_an_index_in_use():
    db, rank = connect(), "SELECT count(*) FROM fair_rank('t_fair', '[3, 1]')"
    db.execute("SELECT fair_info('t_fair')")
    cap(resource.RLIMIT_DATA, 2 * MIB)
    more = needed(lambda: db.execute(rank))
    assert more > 0
    cap(resource.RLIMIT_DATA, (more + 8) * MIB)
    assert db.execute(rank).fetchall() == [(ROWS,)]


def test_a_search_that_grows_is_stopped():
    db = connect()
    db.execute("CREATE TEMP TABLE s AS SELECT g, a, b, a * b % 101 c, a * b % 103 d, a * b % 107 e FROM t LIMIT 120")
    cap(resource.RLIMIT_DATA, 30 * MIB)
    build = "SELECT fair_index('s', 'a, b, c, d, e', 'count(g) >= 15 IN TOP 30', ?)"
    assert needed(lambda: db.execute(build, ["cells=10000000"])) > 0
    cap(resource.RLIMIT_DATA, 30 * MIB)  # only half of what Go keeps mapped counts as room
    assert needed(lambda: db.execute(build, ["cells=100"])) == 0


def test_loading_is_refused_or_works():
    def refused(limit, spare):
        cap(limit, spare * MIB)
        return needed(lambda: connect().execute("SELECT fair_number('1')")) > 0

    for limit, spares in (resource.RLIMIT_AS, range(1000, 1800, 25)), (resource.RLIMIT_DATA, range(50, 150, 10)):
        outcomes = [in_child(lambda: refused(limit, spare)) for spare in spares]
        assert outcomes[0] and not outcomes[-1], outcomes


def test_closed_connections_return_their_memory():
    pool = [connect() for _ in range(8)]
    before = status("VmRSS")
    for db in pool:
        db.execute("SELECT * FROM t_fair(3, 1)").fetchall()
    used = status("VmRSS") - before
    for db in pool:
        db.close()
    while status("VmRSS") - before > used / 2:  # or until the alarm; left alone, Go would take two minutes
        time.sleep(0.05)


signal.alarm(100)
globals()[NAME]()

"""What the library must leave alone in a process that loads it. process_test.go runs each test."""
import ctypes
import os
import resource
import shutil
import signal
import sqlite3
import subprocess
import sys
import threading
import time

NAME, DATABASE, LIBRARY = sys.argv[1:]
ENDLESS = "SELECT * FROM t_fair(9, 1, 1, 1, 1, 1, 1, 1) WHERE effort = 1e9 AND tolerance = 0"
BUILD = "SELECT fair_index('t', 'x0, x1, x2', 'count(g = 0) >= 66 IN TOP 200', ?)"
ENDLESS_BUILD = "SELECT fair_index('t', 'x0, x1, x2, x3, x4, x5', 'count(g = 0) >= 66 IN TOP 200', 'name=other, cells=10000000')"
libc = ctypes.CDLL(None)


def connect():
    db = sqlite3.connect(DATABASE, isolation_level=None)
    db.enable_load_extension(True)
    db.load_extension(LIBRARY)
    return db


def works(db):
    return db.execute("SELECT fair_check('c_fair', 1, 0), fair_check('c_fair', 0, 1)").fetchall() == [(0, 1)]


def failure(step):
    try:
        step()
    except sqlite3.Error as error:
        return str(error)
    return "no error"


def status(field, task="self"):
    with open(f"/proc/{task}/status") as lines:
        return next(int(line.split()[1], 16) for line in lines if line.startswith(field))


def test_a_forked_child_fails_at_once():
    db = connect()
    db.execute("SELECT * FROM c_fair(1, 0)").fetchall()
    if os.fork() == 0:
        signal.alarm(60)
        steps = connect, lambda: works(db), lambda: db.execute("SELECT * FROM c_fair(1, 0)")
        refused = all("only after forking" in failure(step) for step in steps)
        db.close()
        os._exit(not refused)
    assert os.wait()[1] == 0 and works(db)


def test_limits_masks_and_handlers_stay():
    resource.setrlimit(resource.RLIMIT_NOFILE, (100, 1000))
    signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGCHLD, signal.SIGQUIT, signal.SIGURG, signal.SIGTERM})
    # Go keeps those that it turns into panics, and glibc has two of its own.
    others = ~sum(1 << n - 1 for n in (signal.SIGSEGV, signal.SIGBUS, signal.SIGFPE, 32, 33))
    states = []

    def handlers():
        """SIGURG is borrowed while Go starts a thread, which it may do at any time. It must come back."""
        for _ in range(10_000):
            caught = status("SigCgt")
            if not caught >> signal.SIGURG - 1 & 1:
                break
            time.sleep(0.001)
        return caught & others

    def note():
        states.append((resource.getrlimit(resource.RLIMIT_NOFILE), signal.pthread_sigmask(signal.SIG_BLOCK, []),
                       handlers(), status("SigIgn")))

    def use():
        assert works(connect())
        note()

    note()
    use()
    thread = threading.Thread(target=use)
    thread.start()
    thread.join()
    assert states == states[:1] * 3, states


def test_a_blocked_signal_waits_for_the_host():
    db = connect()
    db.execute(BUILD, ["cells=50"])
    wanted = {signal.SIGCHLD, signal.SIGTERM, signal.SIGINT, signal.SIGHUP, signal.SIGPROF}
    signal.pthread_sigmask(signal.SIG_BLOCK, wanted)
    for number in wanted:
        os.kill(os.getpid(), number)
    db.execute(BUILD, ["cells=50"])
    assert wanted <= signal.sigpending()


def test_late_handlers_have_room():
    db, path = connect(), DATABASE + ".so"
    source = "long calls; void handle(int n) { volatile char room[100000]; for (int i = 0; i < 100000; i += 64) room[i] = n; calls++; }"
    subprocess.run(["cc", "-shared", "-fPIC", "-xc", "-", "-o", path], input=source, text=True, check=True)
    handlers, numbers, done = ctypes.CDLL(path), (signal.SIGCHLD, signal.SIGINT, signal.SIGPROF, signal.SIGWINCH), threading.Event()
    for number in numbers:
        libc.signal(number, handlers.handle)

    def pester():
        while not done.wait(0.001):
            for number in numbers:
                os.kill(os.getpid(), number)
                for task in os.listdir("/proc/self/task"):
                    libc.tgkill(os.getpid(), int(task), number)

    def build(db):
        for _ in range(2):  # with many garbage collections, each of which could shrink a stack
            db.execute(BUILD, ["cells=200"])
            for _ in range(150):
                db.execute("SELECT count(*) FROM fair_rank('t_fair', '[1, 1, 1]')").fetchall()

    sender = threading.Thread(target=pester, daemon=True)
    sender.start()
    build(db)
    thread = threading.Thread(target=lambda: build(connect()))
    thread.start()
    thread.join()
    done.set()
    sender.join()
    # A thread outlives its join. Python drops its handler of SIGINT as it exits, and one still pending there would kill it.
    while any(os.path.exists(f"/proc/self/task/{t.native_id}") for t in (sender, thread)):
        os.sched_yield()
    for task in set(map(int, os.listdir("/proc/self/task"))) - {os.getpid()}:
        assert status("SigBlk", f"self/task/{task}") >> signal.SIGCHLD - 1 & 1, "a thread of Go's takes signals"
    assert ctypes.c_long.in_dll(handlers, "calls").value > 0 and works(db)


def test_ctrl_c_ends_a_search():
    if os.fork() == 0:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        db = connect()
        db.set_progress_handler(lambda: os.kill(os.getpid(), signal.SIGINT), 100_000)
        db.execute(ENDLESS)
        os._exit(0)
    assert os.WTERMSIG(os.wait()[1]) == signal.SIGINT


def test_nobody_reads_the_progress_bar():
    db = connect()
    reader, writer = os.pipe()
    os.close(reader)
    stderr = os.dup(2)
    os.dup2(writer, 2)
    for action in signal.SIG_IGN, signal.SIG_DFL:
        signal.signal(signal.SIGPIPE, action)
        db.execute("SELECT fair_index('c', 'x, y', 'count(g = ''F'') >= 1 IN TOP 2', 'progress=on')")
    os.dup2(stderr, 2)
    assert works(db)


def test_a_progress_handler_stops_long_work():
    db = connect()
    for instructions in 100, 500_000:
        for step in lambda: db.execute(ENDLESS), lambda: db.execute(ENDLESS_BUILD):
            calls = iter(range(1_000_000))
            db.set_progress_handler(lambda: next(calls) * instructions > 400_000, instructions)
            assert "interrupt" in failure(step)
    db.set_progress_handler(None, 0)
    assert works(db) and not db.execute("SELECT 1 FROM sqlite_master WHERE name LIKE 'other%'").fetchall()


def test_other_copies_of_sqlite_come_and_go():
    db = connect()
    with open("/proc/self/maps") as maps:
        original = next(line.split()[-1] for line in maps if "libsqlite3" in line)
    for n in range(12):  # more than can be served at once
        copy, handle = ctypes.CDLL(shutil.copy(original, f"{DATABASE}.{n}.so")), ctypes.c_void_p()
        copy.sqlite3_open(DATABASE.encode(), ctypes.byref(handle))
        copy.sqlite3_enable_load_extension(handle, 1)
        assert copy.sqlite3_load_extension(handle, LIBRARY.encode(), None, None) == 0 and works(db)
        assert copy.sqlite3_exec(handle, b"SELECT fair_closest('c_fair', 1, 0), * FROM c_fair(1, 0)", None, None, None) == 0
        assert copy.sqlite3_close(handle) == 0
        libc.dlclose(ctypes.c_void_p(copy._handle))
        assert works(db)


def test_every_table_can_be_read():
    db = connect()
    db.execute("DROP TABLE c")
    dump = list(db.iterdump())
    assert dump[-1] == "COMMIT;" and any("c_fair_cells" in line for line in dump)
    assert db.execute("SELECT rowid, * FROM c_fair ORDER BY status").fetchall() == []


signal.alarm(300)
globals()[NAME]()

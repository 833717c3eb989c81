// Noticing what SQLite does not announce: writes, rollbacks, expired statements and
// reloaded schemas. Its hooks cannot be used, since a connection has one of each, which
// is the host's.
#include <string.h>

#include "bridge.h"

fair_version fair_get_version(fair_db conn, const char *database) {
  USE_SQLITE(conn.copy);
  unsigned int commits = 0;
  sqlite3_vfs *vfs = 0;
  int state = sqlite3_txn_state(conn.db, database);
  int known = sqlite3_file_control(conn.db, database, SQLITE_FCNTL_DATA_VERSION, &commits) == SQLITE_OK;
  sqlite3_file_control(conn.db, database, SQLITE_FCNTL_VFS_POINTER, &vfs);
  int whole = 0, own = 0, unused;
  sqlite3_db_status(conn.db, SQLITE_DBSTATUS_CACHE_USED, &whole, &unused, 0);
  sqlite3_db_status(conn.db, SQLITE_DBSTATUS_CACHE_USED_SHARED, &own, &unused, 0);
  return (fair_version){
      .commits = commits,
      .changes = sqlite3_total_changes(conn.db),
      .writing = state == SQLITE_TXN_WRITE,
      .reading = known && state != SQLITE_TXN_NONE,
      .replaceable = vfs && !strcmp(vfs->zName, "memdb"),
      .shared = own != whole,
  };
}

#define EACH_STATEMENT(s, db) for (sqlite3_stmt *s = sqlite3_next_stmt(db, 0); s; s = sqlite3_next_stmt(db, s))

static int64_t new_id(void) {
  static int64_t last;
  return __atomic_add_fetch(&last, 1, __ATOMIC_RELAXED);
}

// A table keeps up to two idle statements. The text of each has the address where it is kept.

typedef char idle_sql[64];

static void write_idle_sql(fair_db conn, sqlite3_stmt **slot, idle_sql sql) {
  USE_SQLITE(conn.copy);
  sqlite3_snprintf(sizeof(idle_sql), sql, "SELECT 1 /* fair %p */", slot);
}

// Some hosts finalize every statement that they find on a connection, ours included.
static int still_exists(fair_db conn, sqlite3_stmt **slot) {
  USE_SQLITE(conn.copy);
  EACH_STATEMENT(s, conn.db) {
    if (s != *slot) continue;
    idle_sql sql;
    write_idle_sql(conn, slot, sql);
    return sqlite3_sql(s) && !strcmp(sqlite3_sql(s), sql);
  }
  return 0;
}

static void drop_idle(fair_db conn, sqlite3_stmt **slot) {
  USE_SQLITE(conn.copy);
  if (still_exists(conn, slot)) sqlite3_finalize(*slot);
  *slot = 0;
}

static void renew_idle(fair_db conn, sqlite3_stmt **slot) {
  USE_SQLITE(conn.copy);
  drop_idle(conn, slot);
  idle_sql sql;
  write_idle_sql(conn, slot, sql);
  sqlite3_prepare_v2(conn.db, sql, -1, slot, 0);
}

void fair_drop_idle_statements(fair_table *table) {
  drop_idle(table->conn, &table->sentinel);
  drop_idle(table->conn, &table->writer.bookmark);
}

// When a function, a collation or the authorizer changes, SQLite expires every statement. The next step
// of the table's sentinel then compiles it again, and its REPREPARE counter says so.
int fair_expired(fair_table *table) {
  USE_SQLITE(table->conn.copy);
  if (!still_exists(table->conn, &table->sentinel)) {
    renew_idle(table->conn, &table->sentinel);
    return 1;
  }
  int ran = sqlite3_step(table->sentinel) == SQLITE_ROW;
  sqlite3_reset(table->sentinel);
  return sqlite3_stmt_status(table->sentinel, SQLITE_STMTSTATUS_REPREPARE, 1) || !ran;
}

// Returns an id for the sqlite3_step of a writing statement that is firing triggers, or 0 if none is known.
//
// SQLite adds to a statement's RUN counter for each trigger, and to VM_STEP only as a step returns. So
// once the first has moved without the second, a step is under way. A new statement may have the address
// of an old one, but SQLite lists the newest first: it would come before the bookmark.
int64_t fair_writing_step(fair_table *table) {
  USE_SQLITE(table->conn.copy);
  fair_writer *last = &table->writer;
  sqlite3_stmt *writer = 0;
  int after_bookmark = 0;
  EACH_STATEMENT(s, table->conn.db) {
    after_bookmark |= s == last->bookmark;
    if (!sqlite3_stmt_busy(s) || sqlite3_stmt_readonly(s)) continue;
    writer = s;
    break;
  }
  if (!writer) return 0;
  int steps = sqlite3_stmt_status(writer, SQLITE_STMTSTATUS_VM_STEP, 0);
  int runs = sqlite3_stmt_status(writer, SQLITE_STMTSTATUS_RUN, 0);
  if (runs < 2) return 0;
  int is_old = after_bookmark && still_exists(table->conn, &last->bookmark);
  if (!is_old) renew_idle(table->conn, &last->bookmark);
  if (!is_old || writer != last->statement || steps != last->steps || runs < last->runs) {
    last->step_id = 0;
  } else if (runs > last->runs && !last->step_id) {
    last->step_id = new_id();
  }
  last->statement = writer;
  last->steps = steps;
  last->runs = runs;
  return last->step_id;
}

// SQLite has no counter of rollbacks, so a mark detects them. It is a blob handle that stays open on
// a row of sqlite_master. Reading through it normally touches no page. After a rollback, SQLite must
// find the row again, and that shows in the hit and miss counters of the page cache.
struct fair_mark {
  struct fair_mark *next;
  sqlite3_blob *cursor;
  char database[];
};

void fair_start_run(fair_run *run, fair_db conn) { *run = (fair_run){.conn = conn, .id = new_id()}; }

void fair_end_run(fair_run *run) {
  USE_SQLITE(run->conn.copy);
  if (run->state) fair_forget((void *)run->state);
  while (run->marks) {
    struct fair_mark *mark = run->marks;
    run->marks = mark->next;
    sqlite3_blob_close(mark->cursor);
    free(mark);
  }
}

static unsigned pages_fetched(fair_db conn) {
  USE_SQLITE(conn.copy);
  int hits = 0, misses = 0, unused;
  sqlite3_db_status(conn.db, SQLITE_DBSTATUS_CACHE_HIT, &hits, &unused, 0);
  sqlite3_db_status(conn.db, SQLITE_DBSTATUS_CACHE_MISS, &misses, &unused, 0);
  return (unsigned)hits + (unsigned)misses;
}

// Reports whether nothing can have been rolled back in a database since the run's last
// call. If something can, the run gets a new id.
int fair_undisturbed(fair_run *run, const char *database) {
  USE_SQLITE(run->conn.copy);
  for (struct fair_mark **link = &run->marks; *link; link = &(*link)->next) {
    struct fair_mark *mark = *link;
    if (strcmp(mark->database, database)) continue;
    char byte;
    unsigned before = pages_fetched(run->conn);
    if (sqlite3_blob_read(mark->cursor, &byte, 1, 0) == SQLITE_OK && pages_fetched(run->conn) == before) return 1;
    *link = mark->next;
    sqlite3_blob_close(mark->cursor);
    free(mark);
    break;
  }
  run->id = new_id();
  return 0;
}

// Without the mark, which a failure leaves out, every call is taken to follow a rollback.
void fair_place_mark(fair_run *run, const char *database, int64_t rowid) {
  USE_SQLITE(run->conn.copy);
  struct fair_mark *mark = malloc(sizeof *mark + strlen(database) + 1);
  if (!mark) return;
  if (sqlite3_blob_open(run->conn.db, database, "sqlite_master", "type", rowid, 0, &mark->cursor) != SQLITE_OK) {
    free(mark);
    return;
  }
  strcpy(mark->database, database);
  mark->next = run->marks;
  run->marks = mark;
}

// Returns a number that grows whenever a running statement hands the host a row. SQLite adds to
// VM_STEP only as sqlite3_step returns.
int64_t fair_steps_returned(fair_db conn) {
  USE_SQLITE(conn.copy);
  int64_t steps = 0;
  EACH_STATEMENT(s, conn.db) {
    if (sqlite3_stmt_busy(s)) steps += sqlite3_stmt_status(s, SQLITE_STMTSTATUS_VM_STEP, 0);
  }
  return steps;
}

int fair_all_ran_before(fair_db conn) {
  USE_SQLITE(conn.copy);
  EACH_STATEMENT(s, conn.db) {
    if (sqlite3_stmt_busy(s) && sqlite3_stmt_status(s, SQLITE_STMTSTATUS_RUN, 0) <= 1) return 0;
  }
  return 1;
}

// Returns the text of the n-th running statement, or 0 after the last.
const char *fair_running_sql(fair_db conn, int n) {
  USE_SQLITE(conn.copy);
  EACH_STATEMENT(s, conn.db) {
    if (sqlite3_stmt_busy(s) && sqlite3_sql(s) && n-- == 0) return sqlite3_sql(s);
  }
  return 0;
}

int fair_uses_temp(fair_db conn) {
  USE_SQLITE(conn.copy);
  return sqlite3_txn_state(conn.db, "temp") > SQLITE_TXN_NONE;
}

// A statement that writes may start again if it is the only one, and so our caller, and
// if stopping it is sure to undo its writes.
int fair_after_reload(fair_db conn) {
  USE_SQLITE(conn.copy);
  int running = 0, writing = 0;
  EACH_STATEMENT(s, conn.db) {
    if (!sqlite3_stmt_busy(s)) continue;
    running++;
    writing += !sqlite3_stmt_readonly(s);
  }
  if (!writing || sqlite3_txn_state(conn.db, "temp") != SQLITE_TXN_WRITE) return FAIR_ONLY_READS;
  if (running > 1) return FAIR_MUST_STOP;
  if (sqlite3_get_autocommit(conn.db)) return FAIR_MAY_RESTART;
  // Newer SQLites keep a journal for any statement that calls a function.
  return sqlite3_libversion_number() >= 3040001 ? FAIR_MAY_RESTART_FROM_FUNCTION : FAIR_MUST_STOP;
}

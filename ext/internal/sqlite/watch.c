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

// A table's sentinel is a prepared "SELECT 1". When a function, collation or authorizer changes, SQLite
// expires every statement, so the sentinel's next step compiles it again, and its REPREPARE counter says so.

typedef char sentinel_sql[64];

static void name_sentinel(fair_table *table, sentinel_sql sql) {
  USE_SQLITE(table->conn.copy);
  sqlite3_snprintf(sizeof(sentinel_sql), sql, "SELECT 1 /* fair %p */", table);
}

// Some hosts finalize every statement that they find on a connection, ours included.
static int has_sentinel(fair_table *table) {
  USE_SQLITE(table->conn.copy);
  EACH_STATEMENT(s, table->conn.db) {
    if (s != table->sentinel) continue;
    sentinel_sql sql;
    name_sentinel(table, sql);
    return sqlite3_sql(s) && !strcmp(sqlite3_sql(s), sql);
  }
  return 0;
}

void fair_drop_sentinel(fair_table *table) {
  USE_SQLITE(table->conn.copy);
  if (has_sentinel(table)) sqlite3_finalize(table->sentinel);
  table->sentinel = 0;
}

int fair_expired(fair_table *table) {
  USE_SQLITE(table->conn.copy);
  if (!has_sentinel(table)) {
    sentinel_sql sql;
    name_sentinel(table, sql);
    sqlite3_prepare_v2(table->conn.db, sql, -1, &table->sentinel, 0);
    return 1;
  }
  int ran = sqlite3_step(table->sentinel) == SQLITE_ROW;
  sqlite3_reset(table->sentinel);
  return sqlite3_stmt_status(table->sentinel, SQLITE_STMTSTATUS_REPREPARE, 1) || !ran;
}

// SQLite has no counter of rollbacks, so a mark detects them. It is a blob handle that stays open on
// a row of sqlite_master. Reading through it normally touches no page. After a rollback, SQLite must
// find the row again, and that shows in the hit and miss counters of the page cache.
struct fair_mark {
  struct fair_mark *next;
  sqlite3_blob *cursor;
  char database[];
};

static int64_t new_id(void) {
  static int64_t last;
  return __atomic_add_fetch(&last, 1, __ATOMIC_RELAXED);
}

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

// What Go and C share. Values cross in batches, because one crossing costs as
// much as reading a whole row.
#ifndef FAIR_BRIDGE_H
#define FAIR_BRIDGE_H

#include <stdint.h>
#include <stdlib.h>

#include <sqlite3ext.h>

// A process may hold several copies of SQLite, each with its own table of routines.
// SQLite's macros call through the variable sqlite3_api, so a function that uses
// them starts by saying which copy it serves.
#define FAIR_COPIES 8
#ifdef SQLITE_CORE
#define USE_SQLITE(copy) (void)(copy)
#else
extern const sqlite3_api_routines *fair_routines[FAIR_COPIES];
#define USE_SQLITE(copy) const sqlite3_api_routines *const sqlite3_api = fair_routines[copy]
#endif

// The stack of a thread that the loadable library's runtime starts, on Linux. Goroutines have their own
// stacks, and these threads run no code of SQLite's or of the host's. The usual 8 MiB for each core
// would use up a limit on data.
#define FAIR_THREAD_STACK (512 << 10)

// A connection, and the copy of SQLite that it belongs to.
typedef struct {
  sqlite3 *db;
  int copy;
} fair_db;

// One SQL value. Text and blobs are the size bytes at `bytes` or, in a batch,
// at the offset `integer` of its arena.
typedef struct {
  int type, size;
  int64_t integer;
  double real;
  const char *bytes;
} fair_value;

// Rows of values. Both arrays come from malloc.
typedef struct {
  fair_value *values;
  char *arena;
  size_t values_room, arena_room, arena_used;
  int rows;

  // When it is filled from a statement: the most rows to take, how many of their
  // first columns to keep, and in how many text also gets the number that SQLite
  // reads it as. All columns go into the hash.
  int wanted, kept, numeric;
  uint64_t hash[2];
  int uses_sink;  // whether the statement hands its rows to the sink function
} fair_batch;

// One run of a calling statement: see Run.
typedef struct {
  fair_db conn;
  int64_t id;
  int calls;     // so far, up to 2
  int repeated;  // whether the statement is known to have run before
  struct fair_mark *marks;
  uintptr_t state;         // the handle of what RunState returns, or 0
  uint32_t first_options;  // a hash of the options of its first scan, or 0: see firstRowid
} fair_run;

// The most columns of a virtual table, hidden ones included, as SQLite's colUsed tells no more apart.
// Of those, so many may be outputs, which have a bit each in idxNum.
#define FAIR_MAX_COLUMNS 63
#define FAIR_MAX_OUTPUTS 31

// What a plan does with a constraint. The letters show in EXPLAIN QUERY PLAN.
enum {
  FAIR_SETS = 's',           // it sets an input, and SQLite does not test it again
  FAIR_SETS_RETESTED = 'r',  // it sets an input, and SQLite then compares the column with the value
  FAIR_COMPARES = 'c',       // it compares a column with one value
  FAIR_COMPARES_LIST = 'l',  // it is an IN, whose values all come at once
  FAIR_TESTS_NULL = 'n',     // it is IS NULL or IS NOT NULL
};

// One constraint of a plan. The name of its collation has no terminator.
typedef struct {
  int column, op, role;
  const char *collation;
  int collation_size;
  fair_value value;
} fair_constraint;

// A cursor's batch starts with one value per input. Its rows follow, each with its visible
// columns, its outputs and its rowid.
typedef struct {
  sqlite3_vtab_cursor base;
  fair_batch batch;
  fair_run run;
  int row;
  uintptr_t more;  // the handle of rows that did not fit, or 0
} fair_cursor;

// What a scan is asked for.
typedef struct {
  const fair_value *inputs;
  uint64_t null_equals, null_is;  // a bit for each input that SQLite will test with = NULL, or with IS NULL
  unsigned outputs;               // a bit for each output that the statement reads
  int code;                       // of reading the constraints
} fair_request;

// The writing statement that a table last saw: see fair_writing_step.
typedef struct {
  sqlite3_stmt *statement;
  sqlite3_stmt *bookmark;  // an idle statement of ours, prepared after it
  int steps, runs;         // its counters
  int64_t step_id;
} fair_writer;

typedef struct {
  sqlite3_vtab base;
  fair_db conn;
  uintptr_t handle;
  int visible, inputs, outputs;  // numbers of columns, in their order
  int arguments;                 // how many of the inputs are arguments; the others are options
  int key;                       // the column of keys, or -1
  uint64_t searched;             // a bit for each column whose comparisons Go sees
  int planned;                   // see Monitor.Planned
  sqlite3_stmt *sentinel;        // see fair_expired
  fair_writer writer;
  int cursors;            // that are open
  fair_cursor *reopened;  // the last cursor, until it scans: see fair_close_cursor
  int64_t steps_at_open;
} fair_table;

enum { FAIR_DROP, FAIR_RENAME, FAIR_WRITE };

// Tells whether a database may have changed: see Database.Version.
typedef struct {
  int64_t commits;
  int changes, writing, reading, replaceable, shared;
} fair_version;

// What a reload of the schema means for the statement that called us.
enum { FAIR_ONLY_READS, FAIR_MUST_STOP, FAIR_MAY_RESTART, FAIR_MAY_RESTART_FROM_FUNCTION };

// entry.c
int fair_register_linked(void);
void fair_leave_copy(int copy);

// process.c
void fair_map_pages(uintptr_t start, size_t size);
void fair_restore_file_limit(void);
void fair_write_stderr(const char *text, int size);

// function.c and module.c
int fair_create_function(fair_db conn, const char *name, int flags, uintptr_t handle);
void fair_result(int copy, sqlite3_context *context, int type, int64_t integer, double real, const char *bytes,
                 int size);
void fair_result_error(int copy, sqlite3_context *context, int code, const char *text, int size);
int fair_create_module(fair_db conn, const char *name, int stored, uintptr_t handle);
int fair_declare(fair_db conn, const char *schema, int innocuous);

// statement.c
char *fair_message(int copy, const char *text, int size);
int fair_reserve(fair_batch *batch, size_t values, size_t bytes);
void fair_release(fair_batch *batch);
int fair_prepare(fair_db conn, const char *sql, int size, sqlite3_stmt **statement);
int fair_bind(int copy, sqlite3_stmt *statement, int index, int type, int64_t integer, double real,
              const char *bytes, int size);
int fair_columns(int copy, sqlite3_stmt *statement);
int fair_create_sink(fair_db conn, const char *name, int skips_blank);
int fair_bind_batch(int copy, sqlite3_stmt *statement, fair_batch *batch);
int fair_fetch(int copy, sqlite3_stmt *statement, fair_batch *batch);
int fair_recompiled(int copy, sqlite3_stmt *statement);
void fair_reset(int copy, sqlite3_stmt *statement);
void fair_finalize(int copy, sqlite3_stmt *statement);
const char *fair_error(fair_db conn);
int fair_changes(fair_db conn);
int64_t fair_last_rowid(fair_db conn);
void fair_set_last_rowid(fair_db conn, int64_t rowid);

// watch.c
fair_version fair_get_version(fair_db conn, const char *database);
int fair_expired(fair_table *table);
int64_t fair_writing_step(fair_table *table);
int fair_undisturbed(fair_run *run, const char *database);
void fair_place_mark(fair_run *run, const char *database, int64_t rowid);
int64_t fair_steps_returned(fair_db conn);
int fair_uses_temp(fair_db conn);
int fair_after_reload(fair_db conn);
const char *fair_running_sql(fair_db conn, int n);

// For the C files alone.
const char *fair_unusable(void);
int fair_refuse(int copy, char **error);
char **fair_error_of(fair_table *table);
void fair_adopt_thread(void);
void fair_keep_reserve(void);
int fair_draw_on_reserve(size_t size);
void fair_forget(void *handle);
void fair_read(int copy, sqlite3_value *from, fair_value *to);
void fair_start_run(fair_run *run, fair_db conn);
void fair_end_run(fair_run *run);
void fair_drop_idle_statements(fair_table *table);
int fair_all_ran_before(fair_db conn);

// plan.c
int fair_best_index(sqlite3_vtab *table, sqlite3_index_info *info);
const char *fair_next_constraint(const char *plan, fair_constraint *constraint);

// cursor.c
int fair_open_cursor(sqlite3_vtab *table, sqlite3_vtab_cursor **out);
int fair_close_cursor(sqlite3_vtab_cursor *cursor);
int fair_filter(sqlite3_vtab_cursor *cursor, int outputs, const char *plan, int count, sqlite3_value **values);
int fair_next(sqlite3_vtab_cursor *cursor);
int fair_eof(sqlite3_vtab_cursor *cursor);
int fair_column(sqlite3_vtab_cursor *cursor, sqlite3_context *context, int column);
int fair_rowid(sqlite3_vtab_cursor *cursor, sqlite3_int64 *out);

// Every call into Go goes through this: see process.c.
#define IN_GO(call) (fair_adopt_thread(), call)

// SQLite tells a function nothing that can be read without its routines. So this defines
// name_for, an array with an entry point for each copy, which calls name(copy, ...).
typedef void fair_function(sqlite3_context *, int, sqlite3_value **);
#define FOR_COPY(name, copy)                                                               \
  static void name##_##copy(sqlite3_context *context, int count, sqlite3_value **values) { \
    name(copy, context, count, values);                                                    \
  }
#define FOR_EACH_COPY(name)                                               \
  FOR_COPY(name, 0) FOR_COPY(name, 1) FOR_COPY(name, 2) FOR_COPY(name, 3) \
  FOR_COPY(name, 4) FOR_COPY(name, 5) FOR_COPY(name, 6) FOR_COPY(name, 7) \
  static fair_function *const name##_for[FAIR_COPIES] = {                 \
      name##_0, name##_1, name##_2, name##_3, name##_4, name##_5, name##_6, name##_7}

#endif

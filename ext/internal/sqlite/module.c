// Virtual tables: connecting, altering and checking them. plan.c and cursor.c read them.
#include "_cgo_export.h"

typedef struct {
  fair_db conn;
  uintptr_t handle;
} module;

// Returns where a method of the table may put its message.
char **fair_error_of(fair_table *table) {
  USE_SQLITE(table->conn.copy);
  sqlite3_free(table->base.zErrMsg);
  table->base.zErrMsg = 0;
  return &table->base.zErrMsg;
}

static int open_table(module *m, int create, int count, const char *const *arguments, sqlite3_vtab **out,
                      char **error) {
  if (fair_unusable()) return fair_refuse(m->conn.copy, error);
  fair_table *table = calloc(1, sizeof *table);
  if (!table) return SQLITE_NOMEM;
  table->conn = m->conn;
  int code = IN_GO(fairGoConnect(m->handle, create, count, (char **)arguments, table, error));
  if (code != SQLITE_OK) {
    fair_drop_idle_statements(table);
    free(table);
    return code;
  }
  *out = &table->base;
  return SQLITE_OK;
}

static int create_table(sqlite3 *db, void *m, int count, const char *const *arguments, sqlite3_vtab **out,
                        char **error) {
  (void)db;
  return open_table(m, 1, count, arguments, out, error);
}

static int connect_table(sqlite3 *db, void *m, int count, const char *const *arguments, sqlite3_vtab **out,
                         char **error) {
  (void)db;
  return open_table(m, 0, count, arguments, out, error);
}

static int disconnect(sqlite3_vtab *base) {
  fair_table *table = (fair_table *)base;
  fair_drop_idle_statements(table);
  fair_forget((void *)table->handle);
  fair_error_of(table);
  free(table);
  return SQLITE_OK;
}

static int alter(sqlite3_vtab *base, int change, const char *name) {
  fair_table *table = (fair_table *)base;
  if (fair_unusable()) return fair_refuse(table->conn.copy, fair_error_of(table));
  return IN_GO(fairGoAlter(table->handle, change, (char *)name, fair_error_of(table)));
}

static int destroy(sqlite3_vtab *table) {
  int code = alter(table, FAIR_DROP, 0);
  return code == SQLITE_OK ? disconnect(table) : code;
}

static int rename_table(sqlite3_vtab *table, const char *name) { return alter(table, FAIR_RENAME, name); }

static int update(sqlite3_vtab *table, int count, sqlite3_value **values, sqlite3_int64 *rowid) {
  (void)count, (void)values;
  *rowid = 0;
  return alter(table, FAIR_WRITE, 0);
}

// Serves PRAGMA integrity_check and quick_check. A message beside SQLITE_OK is a row of their result.
static int check_integrity(sqlite3_vtab *base, const char *database, const char *name, int flags, char **message) {
  (void)database, (void)name, (void)flags;
  fair_table *table = (fair_table *)base;
  if (fair_unusable()) return SQLITE_OK;  // the pragma must still check the host's own tables
  return IN_GO(fairGoCheckIntegrity(table->handle, message));
}

static int is_word(const char *text, const char *lower_case) {
  while (*lower_case && (*text | 0x20) == *lower_case) text++, lower_case++;
  return !*text && !*lower_case;
}

// SQLite asks this of a name alone, so it cannot be answered per module in Go.
static int is_shadow(const char *suffix) {
  return is_word(suffix, "config") || is_word(suffix, "cells") || is_word(suffix, "functions");
}

#define READING                                                                                           \
  .xConnect = connect_table, .xDisconnect = disconnect, .xBestIndex = fair_best_index,                    \
  .xOpen = fair_open_cursor, .xClose = fair_close_cursor, .xFilter = fair_filter, .xNext = fair_next,     \
  .xEof = fair_eof, .xColumn = fair_column, .xRowid = fair_rowid

#define STORING \
  .xCreate = create_table, .xDestroy = destroy, .xUpdate = update, .xRename = rename_table, .xShadowName = is_shadow

static const sqlite3_module function_module = {.iVersion = 1, READING};

// Version 4 of a module, from SQLite 3.44, ends in xIntegrity. An older host never looks at it. An
// older header lacks the field, though the host may be newer, so it is then declared here.
static const struct {
  sqlite3_module methods;
#if SQLITE_VERSION_NUMBER >= 3044000
} stored_module = {{.iVersion = 4, READING, STORING, .xIntegrity = check_integrity}};
#else
  int (*xIntegrity)(sqlite3_vtab *, const char *, const char *, int, char **);
} stored_module = {{.iVersion = 4, READING, STORING}, check_integrity};
#endif

static void free_module(void *m) {
  fair_forget((void *)((module *)m)->handle);
  free(m);
}

int fair_create_module(fair_db conn, const char *name, int stored, uintptr_t handle) {
  USE_SQLITE(conn.copy);
  module *m = malloc(sizeof *m);
  if (!m) {
    fair_forget((void *)handle);
    return SQLITE_NOMEM;
  }
  *m = (module){conn, handle};
  return sqlite3_create_module_v2(conn.db, name, stored ? &stored_module.methods : &function_module, m, free_module);
}

int fair_declare(fair_db conn, const char *schema, int innocuous) {
  USE_SQLITE(conn.copy);
  int code = sqlite3_declare_vtab(conn.db, schema);
  if (code != SQLITE_OK) return code;
  return sqlite3_vtab_config(conn.db, innocuous ? SQLITE_VTAB_INNOCUOUS : SQLITE_VTAB_DIRECTONLY);
}

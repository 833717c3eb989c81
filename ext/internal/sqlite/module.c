// Virtual tables. Planning and stepping stay in C, so that a query crosses into
// Go once for each batch of rows.
#include "_cgo_export.h"

SQLITE_EXTENSION_INIT3

#define MAX_HIDDEN 31  // one bit each in a plan's number

static int refuse_forked(char **error) {
  sqlite3_free(*error);
  *error = sqlite3_mprintf("%s", fair_forked_message);
  return SQLITE_ERROR;
}

// Returns where a method of the table may put its message.
static char **error_of(sqlite3_vtab *table) {
  sqlite3_free(table->zErrMsg);
  table->zErrMsg = 0;
  return &table->zErrMsg;
}

static int open_table(sqlite3 *db, void *module, int create, int count, const char *const *arguments, sqlite3_vtab **out, char **error) {
  (void)db;
  if (fair_forked()) return refuse_forked(error);
  fair_table *table = calloc(1, sizeof *table);
  if (!table) return SQLITE_NOMEM;
  int code = fairGoConnect((uintptr_t)module, create, count, (char **)arguments, table, error);
  if (code != SQLITE_OK) {
    free(table);
    return code;
  }
  *out = &table->base;
  return SQLITE_OK;
}

static int create_table(sqlite3 *db, void *module, int count, const char *const *arguments, sqlite3_vtab **out, char **error) {
  return open_table(db, module, 1, count, arguments, out, error);
}

static int connect_table(sqlite3 *db, void *module, int count, const char *const *arguments, sqlite3_vtab **out, char **error) {
  return open_table(db, module, 0, count, arguments, out, error);
}

static int disconnect(sqlite3_vtab *table) {
  fair_forget((void *)((fair_table *)table)->handle);
  sqlite3_free(table->zErrMsg);
  free(table);
  return SQLITE_OK;
}

static int alter(sqlite3_vtab *table, int change, const char *name) {
  if (fair_forked()) return refuse_forked(&table->zErrMsg);
  return fairGoAlter(((fair_table *)table)->handle, change, (char *)name, error_of(table));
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

// Takes an equality on each hidden column as an argument, in the columns' order.
// A plan in which one is not known yet is no plan, which fixes the join order.
static int best_index(sqlite3_vtab *base, sqlite3_index_info *info) {
  fair_table *table = (fair_table *)base;
  int constraint[MAX_HIDDEN], given = 0, wanted = 0, count = 0;
  for (int i = 0; i < info->nConstraint; i++) {
    int hidden = info->aConstraint[i].iColumn - table->visible, op = info->aConstraint[i].op;
    if (hidden < 0 || (op != SQLITE_INDEX_CONSTRAINT_EQ && op != SQLITE_INDEX_CONSTRAINT_IS)) continue;
    wanted |= 1 << hidden;
    if (info->aConstraint[i].usable) {
      given |= 1 << hidden;
      constraint[hidden] = i;
    }
  }
  if (given != wanted) return SQLITE_CONSTRAINT;
  for (int hidden = 0; hidden < table->hidden; hidden++) {
    if (given >> hidden & 1) {
      info->aConstraintUsage[constraint[hidden]].argvIndex = ++count;
      info->aConstraintUsage[constraint[hidden]].omit = 1;
    }
  }
  info->idxNum = given;
  // Each scan is costly, and the planner should not count on finding few rows.
  info->estimatedCost = given & 1 ? 1e6 : 1e15;
  info->estimatedRows = 1000;
  return SQLITE_OK;
}

static int open_cursor(sqlite3_vtab *table, sqlite3_vtab_cursor **out) {
  (void)table;
  fair_cursor *cursor = calloc(1, sizeof *cursor);
  if (!cursor) return SQLITE_NOMEM;
  cursor->statement = fair_new_statement();
  *out = &cursor->base;
  return SQLITE_OK;
}

static void drop_rest(fair_cursor *cursor) {
  if (cursor->more) fair_forget((void *)cursor->more);
  cursor->more = 0;
}

static int close_cursor(sqlite3_vtab_cursor *base) {
  fair_cursor *cursor = (fair_cursor *)base;
  drop_rest(cursor);
  fair_release(&cursor->batch);
  free(cursor);
  return SQLITE_OK;
}

static int filter(sqlite3_vtab_cursor *base, int given, const char *plan, int count, sqlite3_value **arguments) {
  (void)plan, (void)count;
  fair_cursor *cursor = (fair_cursor *)base;
  fair_table *table = (fair_table *)base->pVtab;
  if (fair_forked()) return refuse_forked(&table->base.zErrMsg);
  drop_rest(cursor);
  cursor->rowid = cursor->row = cursor->batch.rows = 0;
  fair_value values[MAX_HIDDEN] = {{0}};
  for (int hidden = 0; hidden < table->hidden; hidden++) {
    if (given >> hidden & 1) fair_read(*arguments++, &values[hidden]);
  }
  // Room for most one-row answers, so that Go need not call back for it.
  if (fair_reserve(&cursor->batch, table->hidden + table->visible, 512)) return SQLITE_NOMEM;
  return fairGoFilter(table, cursor, values, error_of(&table->base));
}

static int next(sqlite3_vtab_cursor *base) {
  fair_cursor *cursor = (fair_cursor *)base;
  cursor->rowid++;
  if (++cursor->row < cursor->batch.rows || !cursor->more) return SQLITE_OK;
  if (fair_forked()) return refuse_forked(&base->pVtab->zErrMsg);
  return fairGoNext(cursor, error_of(base->pVtab));
}

static int eof(sqlite3_vtab_cursor *base) {
  fair_cursor *cursor = (fair_cursor *)base;
  return cursor->row >= cursor->batch.rows;
}

static int column(sqlite3_vtab_cursor *base, sqlite3_context *context, int index) {
  fair_cursor *cursor = (fair_cursor *)base;
  fair_table *table = (fair_table *)base->pVtab;
  int at = index < table->visible ? table->hidden + cursor->row * table->visible + index : index - table->visible;
  const fair_value *value = &cursor->batch.values[at];
  fair_result(context, value->type, value->integer, value->real, value->size ? cursor->batch.arena + value->integer : 0, value->size);
  return SQLITE_OK;
}

static int rowid(sqlite3_vtab_cursor *base, sqlite3_int64 *out) {
  *out = ((fair_cursor *)base)->rowid + 1;
  return SQLITE_OK;
}

// SQLite asks this of a name alone, so it cannot be answered per module in Go.
static int is_shadow(const char *suffix) {
  return !sqlite3_stricmp(suffix, "config") || !sqlite3_stricmp(suffix, "cells") || !sqlite3_stricmp(suffix, "functions");
}

#define READING                                                                                                \
  .xConnect = connect_table, .xBestIndex = best_index, .xDisconnect = disconnect, .xOpen = open_cursor,        \
  .xClose = close_cursor, .xFilter = filter, .xNext = next, .xEof = eof, .xColumn = column, .xRowid = rowid

static const sqlite3_module function_module = {.iVersion = 1, READING};

static const sqlite3_module stored_module = {
    .iVersion = 3, READING, .xCreate = create_table, .xDestroy = destroy,
    .xUpdate = update, .xRename = rename_table, .xShadowName = is_shadow,
};

int fair_create_module(sqlite3 *db, const char *name, int stored, uintptr_t handle) {
  return sqlite3_create_module_v2(db, name, stored ? &stored_module : &function_module, (void *)handle, fair_forget);
}

int fair_declare(sqlite3 *db, const char *schema, int innocuous) {
  int code = sqlite3_declare_vtab(db, schema);
  return code != SQLITE_OK ? code : sqlite3_vtab_config(db, innocuous ? SQLITE_VTAB_INNOCUOUS : SQLITE_VTAB_DIRECTONLY);
}

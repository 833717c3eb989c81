// Virtual tables. Planning and stepping stay in C, so that a query crosses into
// Go once for each batch of rows.
#include <string.h>

#include "_cgo_export.h"

#define MAX_HIDDEN 31  // one bit each in a plan's number

typedef struct {
  fair_db conn;
  uintptr_t handle;
} module;

static fair_table *table_of(sqlite3_vtab_cursor *cursor) { return (fair_table *)cursor->pVtab; }

static int refuse_forked(int copy, char **error) {
  USE_SQLITE(copy);
  *error = sqlite3_mprintf("%s", fair_forked_message);
  return SQLITE_ERROR;
}

// Returns where a method of the table may put its message.
static char **error_of(fair_table *table) {
  USE_SQLITE(table->conn.copy);
  sqlite3_free(table->base.zErrMsg);
  table->base.zErrMsg = 0;
  return &table->base.zErrMsg;
}

static int open_table(module *m, int create, int count, const char *const *arguments, sqlite3_vtab **out, char **error) {
  if (fair_forked()) return refuse_forked(m->conn.copy, error);
  fair_table *table = calloc(1, sizeof *table);
  if (!table) return SQLITE_NOMEM;
  table->conn = m->conn;
  int code = IN_GO(fairGoConnect(m->handle, create, count, (char **)arguments, table, error));
  if (code != SQLITE_OK) {
    fair_drop_sentinel(table);
    free(table);
    return code;
  }
  *out = &table->base;
  return SQLITE_OK;
}

static int create_table(sqlite3 *db, void *m, int count, const char *const *arguments, sqlite3_vtab **out, char **error) {
  (void)db;
  return open_table(m, 1, count, arguments, out, error);
}

static int connect_table(sqlite3 *db, void *m, int count, const char *const *arguments, sqlite3_vtab **out, char **error) {
  (void)db;
  return open_table(m, 0, count, arguments, out, error);
}

static int disconnect(sqlite3_vtab *base) {
  fair_table *table = (fair_table *)base;
  fair_drop_sentinel(table);
  fair_forget((void *)table->handle);
  error_of(table);
  free(table);
  return SQLITE_OK;
}

static int alter(sqlite3_vtab *base, int change, const char *name) {
  fair_table *table = (fair_table *)base;
  if (fair_forked()) return refuse_forked(table->conn.copy, error_of(table));
  return IN_GO(fairGoAlter(table->handle, change, (char *)name, error_of(table)));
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

// A plan's number has a bit for each hidden column that has an argument, then one for each
// output that is read. Its text lists the comparisons of the other hidden columns, and of the
// checked one. Each has, in hexadecimal, the column, the operator, the kind of operand and the
// collation's length, then its name.
enum { ONE_VALUE, LIST, NO_VALUE };

static int tests_null(int op) { return op == SQLITE_INDEX_CONSTRAINT_ISNULL || op == SQLITE_INDEX_CONSTRAINT_ISNOTNULL; }

static int is_comparison(int op) {
  switch (op) {
    case SQLITE_INDEX_CONSTRAINT_EQ:
    case SQLITE_INDEX_CONSTRAINT_NE:
    case SQLITE_INDEX_CONSTRAINT_IS:
    case SQLITE_INDEX_CONSTRAINT_ISNOT:
    case SQLITE_INDEX_CONSTRAINT_LT:
    case SQLITE_INDEX_CONSTRAINT_LE:
    case SQLITE_INDEX_CONSTRAINT_GT:
    case SQLITE_INDEX_CONSTRAINT_GE:
      return 1;
  }
  return tests_null(op);
}

// From SQLite 3.38 an IN can be had as one list. Before, it makes a scan for each value.
#if SQLITE_VERSION_NUMBER >= 3038000
#define TAKE_LIST(info, i) (sqlite3_libversion_number() >= 3038000 && sqlite3_vtab_in(info, i, 1))
#define NEXT_IN_LIST(list, value) (*(value) ? sqlite3_vtab_in_next(list, value) : sqlite3_vtab_in_first(list, value))
#else
#define TAKE_LIST(info, i) 0
#define NEXT_IN_LIST(list, value) SQLITE_DONE
#endif

// Takes an equality on each hidden column as an argument, in the columns' order.
// A plan in which one is not known yet is no plan, which fixes the join order.
static int best_index(sqlite3_vtab *base, sqlite3_index_info *info) {
  fair_table *table = (fair_table *)base;
  USE_SQLITE(table->conn.copy);
  table->planned = 1;
  int constraint[MAX_HIDDEN], count = 0, looks_up = 0;
  unsigned given = 0, wanted = 0;
  for (int i = 0; i < info->nConstraint; i++) {
    int hidden = info->aConstraint[i].iColumn - table->visible, op = info->aConstraint[i].op;
    if (hidden < 0 || hidden >= table->hidden || (op != SQLITE_INDEX_CONSTRAINT_EQ && op != SQLITE_INDEX_CONSTRAINT_IS)) continue;
    wanted |= 1u << hidden;
    if (info->aConstraint[i].usable) {
      given |= 1u << hidden;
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
  sqlite3_str *plan = sqlite3_str_new(0);
  for (int i = 0; i < info->nConstraint; i++) {
    int column = info->aConstraint[i].iColumn, op = info->aConstraint[i].op, hidden = column - table->visible;
    if (column < 0 || hidden >= table->hidden || !info->aConstraint[i].usable || !is_comparison(op) || (hidden < 0 ? column != table->checked : given >> hidden & 1)) continue;
    const char *collation = sqlite3_vtab_collation(info, i);
    if (!collation) collation = "BINARY";
    int operand = tests_null(op) ? NO_VALUE : TAKE_LIST(info, i) ? LIST : ONE_VALUE;
    if (operand != NO_VALUE) info->aConstraintUsage[i].argvIndex = ++count;  // and SQLite still applies it
    looks_up |= hidden < 0 && (op == SQLITE_INDEX_CONSTRAINT_EQ || op == SQLITE_INDEX_CONSTRAINT_IS);
    sqlite3_str_appendf(plan, "%x %x %x %x %s", column, op, operand, (unsigned)strlen(collation), collation);
  }
  int code = sqlite3_str_errcode(plan);
  info->idxStr = sqlite3_str_finish(plan);
  info->needToFreeIdxStr = 1;
  unsigned read = (unsigned)(info->colUsed >> (table->visible + table->hidden)) & ((1u << table->outputs) - 1);
  info->idxNum = (int)(given | read << table->hidden);
  // Each scan is costly, and the planner should not count on finding few rows.
  // A look-up is cheap, but not so cheap that many beat one scan that leads a join. A table
  // with look-ups is taken to be the longest, so that no other is scanned for each of its rows.
  info->estimatedCost = !(given & 1) ? 1e15 : looks_up ? 1e3 : 1e6;
  info->estimatedRows = looks_up ? 1 : table->checked >= 0 ? 10000 : 1000;
  return code;
}

// Reads a plan's next number, and the space after it.
static unsigned next_number(const char **plan) {
  unsigned number = 0;
  for (char c; (c = *(*plan)++) != ' ';) number = number << 4 | (unsigned)(c <= '9' ? c - '0' : c - 'a' + 10);
  return number;
}

static int open_cursor(sqlite3_vtab *base, sqlite3_vtab_cursor **out) {
  fair_table *table = (fair_table *)base;
  fair_cursor *cursor = calloc(1, sizeof *cursor);
  if (!cursor) return SQLITE_NOMEM;
  fair_start_run(&cursor->run, table->conn);
  cursor->tested = cursor->equated = ~0u;
  if (table->checked >= 0) table->opened = cursor, table->steps_at_open = fair_steps_returned(table->conn);
  *out = &cursor->base;
  return SQLITE_OK;
}

static void drop_rest(fair_cursor *cursor) {
  if (cursor->more) fair_forget((void *)cursor->more);
  cursor->more = 0;
}

// For each row of a correlated subquery, many SQLites open a new cursor and at once close the
// last. If no statement has returned in between, the new one goes on with the last one's run.
static int close_cursor(sqlite3_vtab_cursor *base) {
  fair_cursor *cursor = (fair_cursor *)base;
  fair_table *table = table_of(base);
  if (table->opened && table->steps_at_open == fair_steps_returned(table->conn)) {
    fair_run unused = table->opened->run;
    table->opened->run = cursor->run;
    cursor->run = unused;
  }
  table->opened = 0;
  drop_rest(cursor);
  fair_end_run(&cursor->run);
  fair_release(&cursor->batch);
  free(cursor);
  return SQLITE_OK;
}

// Hands Go a plan's comparisons, for the scan that follows.
static int send_comparisons(fair_cursor *cursor, const char *plan, sqlite3_value **arguments) {
  fair_table *table = table_of(&cursor->base);
  USE_SQLITE(table->conn.copy);
  while (plan && *plan) {
    fair_comparison comparison = {.value.type = SQLITE_NULL};
    comparison.column = (int)next_number(&plan);
    comparison.op = (int)next_number(&plan);
    int operand = (int)next_number(&plan), size = (int)next_number(&plan), code = SQLITE_DONE;
    comparison.collation = plan;
    plan += size;
    if (comparison.column >= table->visible) cursor->settled |= 1u << (comparison.column - table->visible);
    if (operand == ONE_VALUE) fair_read(table->conn.copy, *arguments, &comparison.value);
    if (operand != LIST) fairGoCompare(table->handle, &comparison, size);
    for (sqlite3_value *value = 0; operand == LIST && (code = NEXT_IN_LIST(*arguments, &value)) == SQLITE_OK;) {
      fair_read(table->conn.copy, value, &comparison.value);
      fairGoCompare(table->handle, &comparison, size);
    }
    if (code != SQLITE_DONE) return code;
    arguments += operand != NO_VALUE;
  }
  return SQLITE_OK;
}

static int filter(sqlite3_vtab_cursor *base, int given, const char *plan, int count, sqlite3_value **arguments) {
  (void)count;
  fair_cursor *cursor = (fair_cursor *)base;
  fair_table *table = table_of(base);
  if (fair_forked()) return refuse_forked(table->conn.copy, error_of(table));
  drop_rest(cursor);
  table->opened = 0;
  cursor->row = cursor->batch.rows = 0;
  cursor->settled = (unsigned)given;
  cursor->doubted = 0;
  fair_value values[MAX_HIDDEN];
  for (int hidden = 0; hidden < table->hidden; hidden++) {
    if (given >> hidden & 1) {
      fair_read(table->conn.copy, *arguments++, &values[hidden]);
    } else {
      values[hidden] = (fair_value){0};
    }
  }
  // Room for most one-row answers, so that Go need not call back for it.
  int code = fair_reserve(&cursor->batch, table->hidden + table->visible + table->outputs + 1, 256);
  if (code != SQLITE_OK) return code;
  return IN_GO(fairGoFilter(table, cursor, values, send_comparisons(cursor, plan, arguments), error_of(table)));
}

static int next(sqlite3_vtab_cursor *base) {
  fair_cursor *cursor = (fair_cursor *)base;
  fair_table *table = table_of(base);
  // SQLite shows a table only the simplest conditions. If the host has not got a row whose
  // defaults were read, another kind may have thrown it away. An equality meant more rows.
  int lost = cursor->doubted && fair_steps_returned(table->conn) == cursor->steps_at_doubt;
  unsigned doubted = cursor->doubted & (lost ? cursor->tested : cursor->equated);
  cursor->doubted = 0;
  if ((++cursor->row < cursor->batch.rows || !cursor->more) && !doubted) return SQLITE_OK;
  if (fair_forked()) return refuse_forked(table->conn.copy, error_of(table));
  return IN_GO(fairGoNext(table->handle, cursor, doubted, error_of(table)));
}

static int eof(sqlite3_vtab_cursor *base) {
  fair_cursor *cursor = (fair_cursor *)base;
  return cursor->row >= cursor->batch.rows;
}

static const fair_value *row_of(fair_cursor *cursor) {
  fair_table *table = table_of(&cursor->base);
  return cursor->batch.values + table->hidden + cursor->row * (table->visible + table->outputs + 1);
}

static int column(sqlite3_vtab_cursor *base, sqlite3_context *context, int index) {
  fair_cursor *cursor = (fair_cursor *)base;
  fair_table *table = table_of(base);
  int hidden = index - table->visible;
  if (hidden >= 0 && (cursor->tested & ~cursor->settled) >> hidden & 1) {
    if (cursor->tested == ~0u) {  // the first default that this cursor shows
      int code = fair_forked() ? refuse_forked(table->conn.copy, error_of(table)) : IN_GO(fairGoReview(table, cursor, error_of(table)));
      if (code != SQLITE_OK) return code;
    }
    cursor->doubted |= 1u << hidden;
    cursor->steps_at_doubt = fair_steps_returned(table->conn);
  }
  const fair_value *value = hidden < 0 ? row_of(cursor) + index : hidden < table->hidden ? cursor->batch.values + hidden : row_of(cursor) + index - table->hidden;
  fair_result(table->conn.copy, context, value->type, value->integer, value->real, value->size ? cursor->batch.arena + value->integer : 0, value->size);
  return SQLITE_OK;
}

static int rowid(sqlite3_vtab_cursor *base, sqlite3_int64 *out) {
  *out = row_of((fair_cursor *)base)[table_of(base)->visible + table_of(base)->outputs].integer;
  return SQLITE_OK;
}

static int is_word(const char *text, const char *lower_case) {
  while (*lower_case && (*text | 0x20) == *lower_case) text++, lower_case++;
  return !*text && !*lower_case;
}

// SQLite asks this of a name alone, so it cannot be answered per module in Go.
static int is_shadow(const char *suffix) { return is_word(suffix, "config") || is_word(suffix, "cells") || is_word(suffix, "functions"); }

#define READING                                                                                                \
  .xConnect = connect_table, .xBestIndex = best_index, .xDisconnect = disconnect, .xOpen = open_cursor,        \
  .xClose = close_cursor, .xFilter = filter, .xNext = next, .xEof = eof, .xColumn = column, .xRowid = rowid

static const sqlite3_module function_module = {.iVersion = 1, READING};

static const sqlite3_module stored_module = {
    .iVersion = 3, READING, .xCreate = create_table, .xDestroy = destroy,
    .xUpdate = update, .xRename = rename_table, .xShadowName = is_shadow,
};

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
  return sqlite3_create_module_v2(conn.db, name, stored ? &stored_module : &function_module, m, free_module);
}

int fair_declare(fair_db conn, const char *schema, int innocuous) {
  USE_SQLITE(conn.copy);
  int code = sqlite3_declare_vtab(conn.db, schema);
  return code != SQLITE_OK ? code : sqlite3_vtab_config(conn.db, innocuous ? SQLITE_VTAB_INNOCUOUS : SQLITE_VTAB_DIRECTONLY);
}

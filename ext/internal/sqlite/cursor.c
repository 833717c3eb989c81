// Scanning a virtual table. Stepping stays in C, so that a query crosses into Go once for each
// batch of rows.
#include "_cgo_export.h"

#if SQLITE_VERSION_NUMBER >= 3038000
#define FIRST_IN_LIST(list, value) sqlite3_vtab_in_first(list, value)
#define NEXT_IN_LIST(list, value) sqlite3_vtab_in_next(list, value)
#else
#define FIRST_IN_LIST(list, value) SQLITE_DONE
#define NEXT_IN_LIST(list, value) SQLITE_DONE
#endif

static fair_table *table_of(fair_cursor *cursor) { return (fair_table *)cursor->base.pVtab; }

int fair_open_cursor(sqlite3_vtab *base, sqlite3_vtab_cursor **out) {
  fair_table *table = (fair_table *)base;
  fair_cursor *cursor = calloc(1, sizeof *cursor);
  if (!cursor) return SQLITE_NOMEM;
  fair_start_run(&cursor->run, table->conn);
  if (table->cursors > 0) {
    table->reopened = cursor;
    table->steps_at_open = fair_steps_returned(table->conn);
  }
  table->cursors++;
  *out = &cursor->base;
  return SQLITE_OK;
}

static void drop_unsent_rows(fair_cursor *cursor) {
  if (cursor->more) fair_forget((void *)cursor->more);
  cursor->more = 0;
}

// For each row of a correlated subquery, and each branch of an OR, many SQLites open a new cursor and
// at once close the last. If no statement has returned in between, the new one takes over the run.
int fair_close_cursor(sqlite3_vtab_cursor *base) {
  fair_cursor *cursor = (fair_cursor *)base;
  fair_table *table = table_of(cursor);
  if (table->reopened && table->steps_at_open == fair_steps_returned(table->conn)) {
    fair_run unused = table->reopened->run;
    table->reopened->run = cursor->run;
    cursor->run = unused;
  }
  table->reopened = 0;
  table->cursors--;
  drop_unsent_rows(cursor);
  fair_end_run(&cursor->run);
  fair_release(&cursor->batch);
  free(cursor);
  return SQLITE_OK;
}

// Hands Go a comparison for the scan that follows: once, or once for each value of an IN.
static int send_comparison(fair_table *table, fair_constraint *comparison, sqlite3_value *operand) {
  USE_SQLITE(table->conn.copy);
  if (comparison->role != FAIR_COMPARES_LIST) {
    comparison->value.type = SQLITE_NULL;
    if (comparison->role == FAIR_COMPARES) fair_read(table->conn.copy, operand, &comparison->value);
    IN_GO(fairGoCompare(table->handle, comparison));
    return SQLITE_OK;
  }
  sqlite3_value *value = 0;
  int code = FIRST_IN_LIST(operand, &value);
  for (; code == SQLITE_OK; code = NEXT_IN_LIST(operand, &value)) {
    fair_read(table->conn.copy, value, &comparison->value);
    IN_GO(fairGoCompare(table->handle, comparison));
  }
  return code == SQLITE_DONE ? SQLITE_OK : code;
}

int fair_filter(sqlite3_vtab_cursor *base, int outputs, const char *plan, int count, sqlite3_value **values) {
  fair_cursor *cursor = (fair_cursor *)base;
  fair_table *table = table_of(cursor);
  if (fair_unusable()) return fair_refuse(table->conn.copy, fair_error_of(table));
  drop_unsent_rows(cursor);
  table->reopened = 0;
  cursor->row = 0;
  cursor->batch.rows = 0;

  fair_value inputs[FAIR_MAX_COLUMNS];
  for (int input = 0; input < table->inputs; input++) inputs[input] = (fair_value){0};
  fair_request request = {.inputs = inputs, .outputs = (unsigned)outputs};
  // Room for most one-row answers, so that Go need not call back for it.
  request.code = fair_reserve(&cursor->batch, table->inputs + table->visible + table->outputs + 1, 256);
  for (int i = 0; i < count && request.code == SQLITE_OK; i++) {
    fair_constraint constraint;
    plan = fair_next_constraint(plan, &constraint);
    if (constraint.role != FAIR_SETS && constraint.role != FAIR_SETS_RETESTED) {
      request.code = send_comparison(table, &constraint, values[i]);
      continue;
    }
    int input = constraint.column - table->visible;
    fair_read(table->conn.copy, values[i], &inputs[input]);
    if (constraint.role == FAIR_SETS_RETESTED && inputs[input].type == SQLITE_NULL) {
      uint64_t *retested = constraint.op == SQLITE_INDEX_CONSTRAINT_IS ? &request.null_is : &request.null_equals;
      *retested |= (uint64_t)1 << input;
    }
  }
  return IN_GO(fairGoFilter(table->handle, cursor, &request, fair_error_of(table)));
}

int fair_next(sqlite3_vtab_cursor *base) {
  fair_cursor *cursor = (fair_cursor *)base;
  fair_table *table = table_of(cursor);
  cursor->row++;
  if (cursor->row < cursor->batch.rows || !cursor->more) return SQLITE_OK;
  if (fair_unusable()) return fair_refuse(table->conn.copy, fair_error_of(table));
  return IN_GO(fairGoNext(table->handle, cursor, fair_error_of(table)));
}

int fair_eof(sqlite3_vtab_cursor *base) {
  fair_cursor *cursor = (fair_cursor *)base;
  return cursor->row >= cursor->batch.rows;
}

static const fair_value *current_row(fair_cursor *cursor) {
  fair_table *table = table_of(cursor);
  return cursor->batch.values + table->inputs + cursor->row * (table->visible + table->outputs + 1);
}

static const fair_value *value_of(fair_cursor *cursor, int column) {
  fair_table *table = table_of(cursor);
  if (column < table->visible) return current_row(cursor) + column;
  if (column < table->visible + table->inputs) return cursor->batch.values + column - table->visible;
  return current_row(cursor) + column - table->inputs;
}

int fair_column(sqlite3_vtab_cursor *base, sqlite3_context *context, int column) {
  fair_cursor *cursor = (fair_cursor *)base;
  const fair_value *value = value_of(cursor, column);
  const char *bytes = value->size ? cursor->batch.arena + value->integer : 0;
  fair_result(table_of(cursor)->conn.copy, context, value->type, value->integer, value->real, bytes, value->size);
  return SQLITE_OK;
}

int fair_rowid(sqlite3_vtab_cursor *base, sqlite3_int64 *out) {
  fair_cursor *cursor = (fair_cursor *)base;
  fair_table *table = table_of(cursor);
  *out = current_row(cursor)[table->visible + table->outputs].integer;
  return SQLITE_OK;
}

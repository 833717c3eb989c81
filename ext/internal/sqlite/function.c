// Scalar functions.
#include "_cgo_export.h"

static void free_run(void *run) {
  fair_end_run(run);
  free(run);
}

// Returns this run of the calling statement, or 0 if no statement is running. SQLite keeps
// auxiliary data under a negative index for the whole run, as its JSON functions rely on. Were it
// to drop the data sooner, calls would only be slower.
static fair_run *run_of(int copy, sqlite3_context *context, int *out_of_memory) {
  USE_SQLITE(copy);
  const int slot = -0x66616972;
  fair_run *run = sqlite3_get_auxdata(context, slot);
  if (run) return run;
  run = malloc(sizeof *run);
  if (!run) {
    *out_of_memory = 1;
    return 0;
  }
  fair_start_run(run, (fair_db){sqlite3_context_db_handle(context), copy});
  run->repeated = fair_all_ran_before(run->conn);
  sqlite3_set_auxdata(context, slot, run, free_run);
  return sqlite3_get_auxdata(context, slot);
}

static void call(int copy, sqlite3_context *context, int count, sqlite3_value **arguments) {
  USE_SQLITE(copy);
  if (fair_unusable()) {
    sqlite3_result_error(context, fair_unusable(), -1);
    return;
  }
  int out_of_memory = 0;
  fair_run *run = run_of(copy, context, &out_of_memory);
  fair_value *values = out_of_memory ? 0 : malloc((count + 1) * sizeof *values);
  if (!values) {
    sqlite3_result_error_nomem(context);
    return;
  }
  for (int i = 0; i < count; i++) fair_read(copy, arguments[i], &values[i]);
  IN_GO(fairGoCall((uintptr_t)sqlite3_user_data(context), context, run, values, count));
  free(values);
}

FOR_EACH_COPY(call);

void fair_forget(void *handle) {
  if (!fair_unusable()) IN_GO(fairGoForget((uintptr_t)handle));
}

int fair_create_function(fair_db conn, const char *name, int flags, uintptr_t handle) {
  USE_SQLITE(conn.copy);
  return sqlite3_create_function_v2(conn.db, name, -1, SQLITE_UTF8 | flags, (void *)handle, call_for[conn.copy], 0, 0,
                                    fair_forget);
}

void fair_result(int copy, sqlite3_context *context, int type, int64_t integer, double real, const char *bytes,
                 int size) {
  USE_SQLITE(copy);
  switch (type) {
    case SQLITE_INTEGER:
      sqlite3_result_int64(context, integer);
      break;
    case SQLITE_FLOAT:
      sqlite3_result_double(context, real);
      break;
    case SQLITE_TEXT:
      sqlite3_result_text(context, size ? bytes : "", size, SQLITE_TRANSIENT);
      break;
    case SQLITE_BLOB:
      sqlite3_result_blob(context, size ? bytes : "", size, SQLITE_TRANSIENT);
      break;
    default:
      sqlite3_result_null(context);
  }
}

void fair_result_error(int copy, sqlite3_context *context, int code, const char *text, int size) {
  USE_SQLITE(copy);
  sqlite3_result_error(context, text, size);
  sqlite3_result_error_code(context, code);
}

// Scalar functions.
#include "_cgo_export.h"

SQLITE_EXTENSION_INIT3

int64_t fair_new_statement(void) {
  static intptr_t last;
  return __atomic_add_fetch(&last, 1, __ATOMIC_RELAXED);
}

// Returns a number for this run of the calling statement. SQLite keeps auxiliary
// data under a negative index for the whole run, as its JSON functions rely on.
// Were it to drop the data sooner, calls would only be slower.
static int64_t statement_of(sqlite3_context *context) {
  const int slot = -0x66616972;
  intptr_t statement = (intptr_t)sqlite3_get_auxdata(context, slot);
  if (!statement) {
    statement = (intptr_t)fair_new_statement();
    sqlite3_set_auxdata(context, slot, (void *)statement, 0);
  }
  return statement;
}

static void call(sqlite3_context *context, int count, sqlite3_value **arguments) {
  if (fair_forked()) {
    sqlite3_result_error(context, fair_forked_message, -1);
    return;
  }
  fair_value *values = malloc((count + 1) * sizeof *values);
  if (!values) {
    sqlite3_result_error_nomem(context);
    return;
  }
  for (int i = 0; i < count; i++) fair_read(arguments[i], &values[i]);
  fairGoCall((uintptr_t)sqlite3_user_data(context), context, statement_of(context), values, count);
  free(values);
}

void fair_forget(void *handle) {
  if (!fair_forked()) fairGoForget((uintptr_t)handle);
}

int fair_create_function(sqlite3 *db, const char *name, int flags, uintptr_t handle) {
  return sqlite3_create_function_v2(db, name, -1, SQLITE_UTF8 | flags, (void *)handle, call, 0, 0, fair_forget);
}

void fair_result(sqlite3_context *context, int type, int64_t integer, double real, const char *bytes, int size) {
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

void fair_result_error(sqlite3_context *context, int code, const char *text, int size) {
  sqlite3_result_error(context, text, size);
  sqlite3_result_error_code(context, code);
}

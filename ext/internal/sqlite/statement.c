// Running SQL. In a loadable extension SQLite's routines are macros, which Go
// cannot call, so each one that Go needs has a function here.
#include <string.h>

#include "bridge.h"

char *fair_message(int copy, const char *text, int size) {
  USE_SQLITE(copy);
  return sqlite3_mprintf("%.*s", size, text);
}

int fair_reserve(fair_batch *batch, size_t values, size_t bytes) {
  if (values > batch->values_room) {
    fair_value *grown = realloc(batch->values, values * sizeof(fair_value));
    if (!grown) return SQLITE_NOMEM;
    batch->values = grown;
    batch->values_room = values;
  }
  if (bytes >= batch->arena_room) {
    size_t room = bytes + bytes / 2 + 64;
    char *grown = realloc(batch->arena, room);
    if (!grown) return SQLITE_NOMEM;
    batch->arena = grown;
    batch->arena_room = room;
  }
  return SQLITE_OK;
}

void fair_release(fair_batch *batch) {
  free(batch->values);
  free(batch->arena);
}

static inline void read_value(int copy, sqlite3_value *from, fair_value *to) {
  USE_SQLITE(copy);
  *to = (fair_value){.type = sqlite3_value_type(from)};
  switch (to->type) {
    case SQLITE_INTEGER:
      to->integer = sqlite3_value_int64(from);
      break;
    case SQLITE_FLOAT:
      to->real = sqlite3_value_double(from);
      break;
    case SQLITE_TEXT:
    case SQLITE_BLOB:
      to->bytes = to->type == SQLITE_TEXT ? (const void *)sqlite3_value_text(from) : sqlite3_value_blob(from);
      to->size = to->bytes ? sqlite3_value_bytes(from) : 0;
      break;
  }
}

void fair_read(int copy, sqlite3_value *from, fair_value *to) { read_value(copy, from, to); }

// The fingerprint is part of the stored format: it must never change. Each lane
// is a bijection of the last for a given word, so no single change cancels out.
static inline void absorb(uint64_t *hash, uint64_t word) {
  uint64_t a = (hash[0] ^ word) * 0x9e3779b97f4a7c15u;
  uint64_t b = (hash[1] + word) * 0xd6e8feb86659fd93u;
  hash[0] = a ^ a >> 32;
  hash[1] = (b << 27 | b >> 37) + hash[0];
}

static inline void fingerprint(uint64_t *hash, const fair_value *value) {
  uint64_t real;
  memcpy(&real, &value->real, sizeof real);
  if (value->type <= SQLITE_FLOAT || real) absorb(hash, (uint64_t)value->integer ^ real);
  // Words are read as the machine orders bytes; a big-endian one only sees the index as stale.
  const char *bytes = value->bytes;
  uint64_t word = 0;
  int left = value->size;
  for (; left >= 8; left -= 8, bytes += 8) {
    memcpy(&word, bytes, 8);
    absorb(hash, word);
  }
  if (value->type > SQLITE_FLOAT) {
    for (word = 0; left > 0; left--) word = word << 8 | (unsigned char)*bytes++;
    absorb(hash, word);
  }
  hash[1] += (uint64_t)value->size << 3 | (uint64_t)value->type;
}

// Adds one cell of the next row to a batch.
static inline __attribute__((always_inline)) int add_cell(int copy, fair_batch *batch, uint64_t *hash,
                                                          sqlite3_value *cell, int column) {
  USE_SQLITE(copy);
  fair_value unkept;
  fair_value *value = column < batch->kept ? &batch->values[batch->rows * batch->kept + column] : &unkept;
  read_value(copy, cell, value);
  if (value->type == SQLITE_TEXT && !value->bytes) return SQLITE_NOMEM;
  if (value->type == SQLITE_TEXT && column < batch->numeric) value->real = sqlite3_value_double(cell);
  fingerprint(hash, value);
  if (column < batch->kept && value->size > 0) {
    if (fair_reserve(batch, 0, batch->arena_used + value->size)) return SQLITE_NOMEM;
    memcpy(batch->arena + batch->arena_used, value->bytes, value->size);
    value->integer = (int64_t)batch->arena_used;
    batch->arena_used += value->size;
  }
  return SQLITE_OK;
}

static int is_full(const fair_batch *batch) { return batch->rows >= batch->wanted || batch->arena_used >= 1 << 20; }

static const char batch_type[] = "fair_batch";

// Reports whether a cell is NULL, a blob, or text that may be nothing but spaces.
static int may_be_blank(int copy, sqlite3_value *cell) {
  USE_SQLITE(copy);
  int type = sqlite3_value_type(cell);
  const unsigned char *text = type == SQLITE_TEXT ? sqlite3_value_text(cell) : 0;
  return type > SQLITE_FLOAT && (!text || *text <= ' ');
}

// The sink functions. Their first argument is a pointer that SQL cannot forge.
// The one with user data returns NULL for a row whose first cell may be blank.
static __attribute__((noinline)) void sink(int copy, sqlite3_context *context, int count, sqlite3_value **cells) {
  USE_SQLITE(copy);
  fair_batch *batch = count > 0 ? sqlite3_value_pointer(cells[0], batch_type) : 0;
  if (!batch || count < 2 || count - 1 < batch->kept || is_full(batch)) {
    sqlite3_result_error(context, "fair: this function is internal", -1);
    return;
  }
  if (may_be_blank(copy, cells[1]) && sqlite3_user_data(context)) return;
  uint64_t hash[2] = {batch->hash[0], batch->hash[1]};  // in registers
  for (int column = 0; column < count - 1; column++) {
    if (add_cell(copy, batch, hash, cells[column + 1], column)) {
      sqlite3_result_error_nomem(context);
      return;
    }
  }
  memcpy(batch->hash, hash, sizeof hash);
  batch->rows++;
  sqlite3_result_int(context, is_full(batch));
}

FOR_EACH_COPY(sink);

int fair_create_sink(fair_db conn, const char *name, int skips_blank) {
  USE_SQLITE(conn.copy);
  int flags = SQLITE_UTF8 | SQLITE_DIRECTONLY;
  void *user_data = skips_blank ? conn.db : 0;
  return sqlite3_create_function_v2(conn.db, name, -1, flags, user_data, sink_for[conn.copy], 0, 0, 0);
}

int fair_bind_batch(int copy, sqlite3_stmt *statement, fair_batch *batch) {
  USE_SQLITE(copy);
  batch->uses_sink = 1;
  return sqlite3_bind_pointer(statement, 1, batch, batch_type, 0);
}

// Refills the batch from a statement, and returns the last step's code.
int fair_fetch(int copy, sqlite3_stmt *statement, fair_batch *batch) {
  USE_SQLITE(copy);
  int columns = sqlite3_column_count(statement);
  batch->rows = 0;
  batch->arena_used = 0;
  if (fair_reserve(batch, (size_t)batch->wanted * batch->kept, 0)) return SQLITE_NOMEM;
  if (batch->uses_sink) return sqlite3_step(statement);
  for (; !is_full(batch); batch->rows++) {
    int code = sqlite3_step(statement);
    if (code != SQLITE_ROW) return code;
    for (int column = 0; column < columns; column++) {
      // The value is unprotected, but the host holds the connection's mutex while it calls us.
      if (add_cell(copy, batch, batch->hash, sqlite3_column_value(statement, column), column)) return SQLITE_NOMEM;
    }
  }
  return SQLITE_ROW;
}

int fair_prepare(fair_db conn, const char *sql, int size, sqlite3_stmt **statement) {
  USE_SQLITE(conn.copy);
  return sqlite3_prepare_v2(conn.db, sql, size, statement, 0);
}

int fair_bind(int copy, sqlite3_stmt *statement, int index, int type, int64_t integer, double real,
              const char *bytes, int size) {
  USE_SQLITE(copy);
  switch (type) {
    case SQLITE_INTEGER:
      return sqlite3_bind_int64(statement, index, integer);
    case SQLITE_FLOAT:
      return sqlite3_bind_double(statement, index, real);
    case SQLITE_TEXT:
      return sqlite3_bind_text(statement, index, size ? bytes : "", size, SQLITE_TRANSIENT);
    case SQLITE_BLOB:
      return sqlite3_bind_blob(statement, index, size ? bytes : "", size, SQLITE_TRANSIENT);
  }
  return sqlite3_bind_null(statement, index);
}

int fair_columns(int copy, sqlite3_stmt *statement) {
  USE_SQLITE(copy);
  return sqlite3_column_count(statement);
}

int fair_recompiled(int copy, sqlite3_stmt *statement) {
  USE_SQLITE(copy);
  return sqlite3_stmt_status(statement, SQLITE_STMTSTATUS_REPREPARE, 0);
}

void fair_reset(int copy, sqlite3_stmt *statement) {
  USE_SQLITE(copy);
  sqlite3_reset(statement);
}

void fair_finalize(int copy, sqlite3_stmt *statement) {
  USE_SQLITE(copy);
  sqlite3_finalize(statement);
}

const char *fair_error(fair_db conn) {
  USE_SQLITE(conn.copy);
  return sqlite3_errmsg(conn.db);
}

int fair_changes(fair_db conn) {
  USE_SQLITE(conn.copy);
  return sqlite3_changes(conn.db);
}

int64_t fair_last_rowid(fair_db conn) {
  USE_SQLITE(conn.copy);
  return sqlite3_last_insert_rowid(conn.db);
}

void fair_set_last_rowid(fair_db conn, int64_t rowid) {
  USE_SQLITE(conn.copy);
  sqlite3_set_last_insert_rowid(conn.db, rowid);
}

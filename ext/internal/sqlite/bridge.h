// What Go and C share. Values cross in batches, because one crossing costs as
// much as reading a whole row.
#ifndef FAIR_BRIDGE_H
#define FAIR_BRIDGE_H

#include <stdint.h>
#include <stdlib.h>

#include <sqlite3ext.h>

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
  int sunk;  // whether the statement hands its rows to the sink function
} fair_batch;

// A cursor's batch starts with one value per hidden column; its rows follow.
typedef struct {
  sqlite3_vtab_cursor base;
  fair_batch batch;
  int row;
  int64_t rowid, statement;
  uintptr_t more;  // the handle of rows that did not fit, or 0
} fair_cursor;

typedef struct {
  sqlite3_vtab base;
  uintptr_t handle;
  int visible, hidden;  // numbers of columns
} fair_table;

enum { FAIR_DROP, FAIR_RENAME, FAIR_WRITE };

// Tells whether a database may have changed: see Conn.Version.
typedef struct {
  int64_t commits;
  int changes, writing, reading;
} fair_version;

int fair_register_linked(void);
char *fair_message(const char *text, int size);
int fair_reserve(fair_batch *batch, size_t values, size_t bytes);
void fair_release(fair_batch *batch);

int fair_create_function(sqlite3 *db, const char *name, int flags, uintptr_t handle);
void fair_result(sqlite3_context *context, int type, int64_t integer, double real, const char *bytes, int size);
void fair_result_error(sqlite3_context *context, int code, const char *text, int size);
int fair_create_module(sqlite3 *db, const char *name, int stored, uintptr_t handle);
int fair_declare(sqlite3 *db, const char *schema, int innocuous);

int fair_prepare(sqlite3 *db, const char *sql, int size, sqlite3_stmt **statement);
int fair_bind(sqlite3_stmt *statement, int index, int type, int64_t integer, double real, const char *bytes, int size);
int fair_columns(sqlite3_stmt *statement);
int fair_create_sink(sqlite3 *db, const char *name, int choosy);
int fair_bind_batch(sqlite3_stmt *statement, fair_batch *batch);
int fair_fetch(sqlite3_stmt *statement, fair_batch *batch);
void fair_reset(sqlite3_stmt *statement);
void fair_finalize(sqlite3_stmt *statement);
const char *fair_error(sqlite3 *db);
fair_version fair_get_version(sqlite3 *db, const char *database);
int64_t fair_last_rowid(sqlite3 *db);
void fair_set_last_rowid(sqlite3 *db, int64_t rowid);

// For the C files alone.
int fair_forked(void);
void fair_forget(void *handle);
extern const char fair_forked_message[];
void fair_read(sqlite3_value *from, fair_value *to);
int64_t fair_new_statement(void);

#endif

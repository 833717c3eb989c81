// A stand-in for the sqlite3 shell, so that the demo and the tests have a real
// host on any machine and for any platform. It runs the SQL on standard input.
//
//   host [-cmd COMMAND]... [DATABASE]
//
// Of the shell's commands it has .load, .print, ".dbconfig defensive on" and
// ".import --csv [--skip N] FILE TABLE", for a new table and names without spaces.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <sqlite3-binding.h>

static int print_row(void *unused, int count, char **values, char **names) {
  (void)unused;
  (void)names;
  for (int i = 0; i < count; i++) {
    printf("%s%c", values[i] ? values[i] : "", i + 1 < count ? '|' : '\n');
  }
  return 0;
}

// Returns what follows a prefix of the text, or 0 if it starts otherwise.
static const char *after(const char *prefix, const char *text) {
  return strncmp(text, prefix, strlen(prefix)) ? 0 : text + strlen(prefix);
}

// Appends a field of a CSV file, whose first character c has been read, and doubles each quote in it.
// Returns what ended it: a comma, a newline or EOF.
static int read_field(FILE *file, int c, sqlite3_str *text, char quote) {
  int quoted = c == '"';
  if (quoted) c = getc(file);
  for (; c != EOF; c = getc(file)) {
    if (quoted && c == '"') {
      c = getc(file);
      quoted = c == '"';  // two stand for one, and one alone ends the quoted part
    }
    if (!quoted && c == '\r') c = getc(file);
    if (!quoted && (c == ',' || c == '\n' || c == EOF)) break;
    sqlite3_str_appendchar(text, c == quote ? 2 : 1, (char)c);
  }
  return c;
}

// Appends the next record of a CSV file as a list of quoted texts, each followed by a suffix.
// Returns 0 at the end of the file.
static int read_record(FILE *file, sqlite3_str *list, char quote, const char *suffix) {
  int c = getc(file);
  if (c == EOF) return 0;
  for (;;) {
    sqlite3_str_appendchar(list, 1, quote);
    int end = read_field(file, c, list, quote);
    sqlite3_str_appendf(list, "%c%s", quote, suffix);
    if (end != ',') return 1;
    sqlite3_str_appendall(list, ", ");
    c = getc(file);
  }
}

static void skip_byte_order_mark(FILE *file) {
  char start[4] = "";
  if (fread(start, 1, 3, file) != 3 || strcmp(start, "\xef\xbb\xbf")) rewind(file);
}

// Creates a table of TEXT columns from a CSV file. Unlike the shell, it refuses a record of another length.
static int import(sqlite3 *db, const char *arguments, char **error) {
  char path[1024], table[256];
  int skip = 0;
  if (sscanf(arguments, "--csv --skip %d %1023s %255s", &skip, path, table) != 3 &&
      (sscanf(arguments, "--csv %1023s %255s", path, table) != 2 || *path == '-')) {
    *error = sqlite3_mprintf("usage: .import --csv [--skip N] FILE TABLE");
    return SQLITE_ERROR;
  }
  FILE *file = fopen(path, "rb");
  if (!file) {
    *error = sqlite3_mprintf("cannot open \"%s\"", path);
    return SQLITE_ERROR;
  }
  skip_byte_order_mark(file);
  sqlite3_str *sql = sqlite3_str_new(db);
  for (; skip > 0 && read_record(file, sql, '"', ""); skip--) {
    sqlite3_str_reset(sql);
  }
  sqlite3_str_appendf(sql, "SAVEPOINT import; CREATE TABLE \"%w\"(", table);
  read_record(file, sql, '"', " TEXT");
  // The first turn creates the table, and each later one inserts a record.
  int code;
  do {
    sqlite3_str_appendchar(sql, 1, ')');
    code = sqlite3_exec(db, sqlite3_str_value(sql), 0, 0, error);
    sqlite3_str_reset(sql);
    sqlite3_str_appendf(sql, "INSERT INTO \"%w\" VALUES (", table);
  } while (code == SQLITE_OK && read_record(file, sql, '\'', ""));
  sqlite3_exec(db, code == SQLITE_OK ? "RELEASE import" : "ROLLBACK TO import; RELEASE import", 0, 0, 0);
  sqlite3_free(sqlite3_str_finish(sql));
  fclose(file);
  return code;
}

// Runs a command or some SQL, and returns whether it failed.
static int run(sqlite3 *db, const char *text) {
  char *error = 0;
  const char *library = after(".load ", text);
  const char *import_arguments = after(".import ", text);
  const char *message = after(".print ", text);
  int code = SQLITE_OK;
  if (library) {
    code = sqlite3_load_extension(db, library, 0, &error);
  } else if (import_arguments) {
    code = import(db, import_arguments, &error);
  } else if (message) {
    puts(message);
  } else if (after(".dbconfig defensive on", text)) {
    code = sqlite3_db_config(db, SQLITE_DBCONFIG_DEFENSIVE, 1, (int *)0);
  } else {
    code = sqlite3_exec(db, text, print_row, 0, &error);
  }
  fflush(stdout);
  if (code != SQLITE_OK) fprintf(stderr, "Error: %s\n", error ? error : sqlite3_errstr(code));
  fflush(stderr);
  sqlite3_free(error);
  return code != SQLITE_OK;
}

// Runs each command and statement on standard input as soon as its line ends, and returns whether any failed.
static int run_input(sqlite3 *db) {
  int failed = 0;
  sqlite3_str *pending = sqlite3_str_new(db);
  for (int c = getchar(); c != EOF; c = getchar()) {
    const char *text = sqlite3_str_value(pending);
    if (c == '\n' && text && (*text == '.' || sqlite3_complete(text))) {
      failed |= run(db, text);
      sqlite3_str_reset(pending);
    } else if (c == '\n' && text && after("--", text)) {
      sqlite3_str_reset(pending);
    } else if (c != '\n' || text) {
      sqlite3_str_appendchar(pending, 1, (char)c);
    }
  }
  if (sqlite3_str_value(pending)) failed |= run(db, sqlite3_str_value(pending));
  sqlite3_free(sqlite3_str_finish(pending));
  return failed;
}

int main(int count, char **arguments) {
  // After the program's name, the options come in pairs. An argument that is left over is the database.
  const char *path = count % 2 ? ":memory:" : arguments[count - 1];
  sqlite3 *db;
  if (sqlite3_open_v2(path, &db, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_URI, 0) != SQLITE_OK) {
    fprintf(stderr, "Error: %s\n", sqlite3_errmsg(db));
    return 1;
  }
  sqlite3_db_config(db, SQLITE_DBCONFIG_ENABLE_LOAD_EXTENSION, 1, (int *)0);
  int failed = 0;
  for (int i = 2; i < count; i += 2) {
    failed |= run(db, arguments[i]);
  }
  failed |= run_input(db);

  // A statement or an allocation that the extension kept shows here.
  if (sqlite3_close(db) != SQLITE_OK || sqlite3_memory_used() != 0) {
    fprintf(stderr, "Error: leaked a statement, or %lld bytes\n", (long long)sqlite3_memory_used());
    return 1;
  }
  return failed;
}

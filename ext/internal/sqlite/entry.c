// The entry points, and the copies of SQLite that have come through them.
#include "_cgo_export.h"

// The oldest SQLite with every routine called unguarded; sqlite3_txn_state is the newest.
#define OLDEST_SQLITE 3034000
#define OLDEST_SQLITE_TEXT "3.34.0"

// Stores why the extension cannot be used: see fair_unusable.
int fair_refuse(int copy, char **error) {
  USE_SQLITE(copy);
  *error = sqlite3_mprintf("%s", fair_unusable());
  return SQLITE_ERROR;
}

static int fair_open(sqlite3 *db, int copy, char **error) {
  USE_SQLITE(copy);
  int code = SQLITE_ERROR, kept = 0;
  if (sqlite3_libversion_number() < OLDEST_SQLITE) {
    *error = sqlite3_mprintf("fair: SQLite %s is too old: upgrade to " OLDEST_SQLITE_TEXT " or newer",
                             sqlite3_libversion());
  } else if (fair_unusable()) {
    fair_refuse(copy, error);
  } else {
    code = IN_GO(fairGoOpen(db, copy, &kept, error));
  }
  if (!kept) fair_leave_copy(copy);
  return code;
}

#ifdef SQLITE_CORE

// Linked into a Go program, calls go straight to its SQLite. The table of
// routines is not used: a build without extension loading passes none.
static int open_linked(sqlite3 *db, char **error, const void *routines) {
  (void)routines;
  return fair_open(db, 0, error);
}

void fair_leave_copy(int copy) { (void)copy; }

int fair_register_linked(void) { return sqlite3_auto_extension((void (*)(void))open_linked); }

#else

#ifdef _WIN32
#include <windows.h>
#define EXPORT __declspec(dllexport)

// SQLite unloads a library with the last connection, which the Go runtime does
// not survive. Elsewhere the linker marks the library as never to be unloaded.
static void pin(void) {
  HMODULE self;
  DWORD flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
  GetModuleHandleExA(flags, (const char *)fair_routines, &self);
}
#else
#define EXPORT __attribute__((visibility("default")))
#ifdef __APPLE__
#include <dlfcn.h>

static void pin(void) {
  Dl_info self;
  if (dladdr(fair_routines, &self)) dlopen(self.dli_fname, RTLD_NOW | RTLD_NODELETE);
}
#else
static void pin(void) {}
#endif
#endif

const sqlite3_api_routines *fair_routines[FAIR_COPIES];
static int connections[FAIR_COPIES];

// Returns the number of a copy for one more connection, or -1 if too many are in use.
static int join_copy(const sqlite3_api_routines *routines) {
  static char busy;
  while (__atomic_test_and_set(&busy, __ATOMIC_ACQUIRE)) continue;
  int copy = -1;
  for (int i = 0; i < FAIR_COPIES; i++) {
    if (fair_routines[i] == routines || (copy < 0 && !__atomic_load_n(&connections[i], __ATOMIC_ACQUIRE))) copy = i;
  }
  if (copy >= 0) {
    if (fair_routines[copy] != routines) fair_routines[copy] = routines;
    __atomic_add_fetch(&connections[copy], 1, __ATOMIC_RELAXED);
  }
  __atomic_clear(&busy, __ATOMIC_RELEASE);
  return copy;
}

void fair_leave_copy(int copy) { __atomic_sub_fetch(&connections[copy], 1, __ATOMIC_RELEASE); }

EXPORT int sqlite3_fair_init(sqlite3 *db, char **error, const sqlite3_api_routines *sqlite3_api) {
  pin();
  if (fair_unusable()) {
    *error = sqlite3_mprintf("%s", fair_unusable());
    return SQLITE_ERROR;
  }
  int copy = join_copy(sqlite3_api);
  if (copy >= 0) return fair_open(db, copy, error);
  *error = sqlite3_mprintf(
      "fair: %d other copies of SQLite in this process use the extension, which is the limit: close one's connections",
      FAIR_COPIES);
  return SQLITE_ERROR;
}

#endif

// The entry points, and the guard against fork.
#include "_cgo_export.h"

SQLITE_EXTENSION_INIT1

// The oldest SQLite with every routine called here; sqlite3_txn_state is the newest.
#define OLDEST_SQLITE 3034000
#define OLDEST_SQLITE_TEXT "3.34.0"

// A forked child has none of the Go runtime's threads, and would hang in it. So
// every way into Go looks here first.
static int forked;

const char fair_forked_message[] =
    "fair: this process was forked after the extension was loaded, and cannot use it: "
    "load the extension only after forking, or start children with spawn or exec";

int fair_forked(void) { return forked; }

#ifndef _WIN32
#include <pthread.h>

static void note_fork(void) { forked = 1; }

__attribute__((constructor)) static void watch_forks(void) { pthread_atfork(0, 0, note_fork); }
#endif

static int fair_open(sqlite3 *db, char **error) {
  if (sqlite3_libversion_number() < OLDEST_SQLITE) {
    *error = sqlite3_mprintf("fair: SQLite %s is too old: upgrade to " OLDEST_SQLITE_TEXT " or newer", sqlite3_libversion());
    return SQLITE_ERROR;
  }
  if (forked) {
    *error = sqlite3_mprintf("%s", fair_forked_message);
    return SQLITE_ERROR;
  }
  return fairGoOpen(db, error);
}

#ifdef SQLITE_CORE

// Linked into a Go program, calls go straight to its SQLite. The table of
// routines is not used: a build without extension loading passes none.
static int open_linked(sqlite3 *db, char **error, const void *routines) {
  (void)routines;
  return fair_open(db, error);
}

int fair_register_linked(void) { return sqlite3_auto_extension((void (*)(void))open_linked); }

#else

#ifdef _WIN32
#include <windows.h>
#define EXPORT __declspec(dllexport)

// SQLite unloads a library with the last connection, which the Go runtime does
// not survive. Elsewhere the linker marks the library as never to be unloaded.
static void pin(void) {
  HMODULE self;
  GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN, fair_forked_message, &self);
}
#else
#define EXPORT __attribute__((visibility("default")))
#ifdef __APPLE__
#include <dlfcn.h>

static void pin(void) {
  Dl_info self;
  if (dladdr(fair_forked_message, &self)) dlopen(self.dli_fname, RTLD_NOW | RTLD_NODELETE);
}
#else
static void pin(void) {}
#endif
#endif

EXPORT int sqlite3_fair_init(sqlite3 *db, char **error, const sqlite3_api_routines *routines) {
  SQLITE_EXTENSION_INIT2(routines);
  pin();
  return fair_open(db, error);
}

#endif

// Some memory that is kept back for Go's runtime, which ends the process if it cannot map its own records.
//
// Work is refused long before a limit is reached, but the host or SQLite may use up all the rest, and even a
// refusal allocates. The reserve is mapped, so it counts toward the limits, but is never touched.
#define _GNU_SOURCE
#include "bridge.h"

#if defined(__linux__) && !defined(__ANDROID__) && !defined(SQLITE_CORE)
#include <errno.h>
#include <sys/mman.h>

// A multiple of any size of page.
#define RESERVE_STEP (64 << 10)

typedef struct {
  char *start;
  size_t left;
} reserve;

// data holds one step of the heap, which is 4 MiB, and as much again for records and for threads' stacks.
// arena is address space alone, for when the heap reaches the end of its 64 MiB.
static reserve data, arena;

void *__real_mmap(void *, size_t, int, int, int, off_t);

static void keep(reserve *r, size_t size, int access) {
  r->start = __real_mmap(0, size, access, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (r->start != MAP_FAILED) __atomic_store_n(&r->left, size, __ATOMIC_RELEASE);
}

void fair_keep_reserve(void) {
  keep(&data, 8 << 20, PROT_READ | PROT_WRITE);
  keep(&arena, 65 << 20, PROT_NONE);
}

// Gives over so many bytes of a reserve back to the system, and reports whether it had them.
static int draw(reserve *r, size_t size) {
  size_t left = __atomic_load_n(&r->left, __ATOMIC_ACQUIRE);
  size = (size / RESERVE_STEP + 1) * RESERVE_STEP;
  do {
    if (size > left) return 0;
  } while (!__atomic_compare_exchange_n(&r->left, &left, left - size, 0, __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE));
  return !munmap(r->start + left - size, size);
}

int fair_draw_on_reserve(size_t size) { return draw(&data, size); }

// The linker sends the runtime's calls of mmap here.
__attribute__((visibility("hidden"))) void *__wrap_mmap(void *at, size_t size, int access, int flags, int file,
                                                        off_t offset) {
  void *mapped;
  do {
    mapped = __real_mmap(at, size, access, flags, file, offset);
  } while (mapped == MAP_FAILED && errno == ENOMEM && draw(access == PROT_NONE ? &arena : &data, size));
  return mapped;
}

#endif

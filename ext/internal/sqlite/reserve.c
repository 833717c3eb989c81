// Some memory that is kept back for Go's runtime, which ends the process if it cannot map its own records.
//
// Work is refused long before a limit is reached, but the host or SQLite may use up all the rest, and even a
// refusal allocates. The reserve is mapped, so it counts toward the limits, but is never touched.
#define _GNU_SOURCE
#include "bridge.h"

#if defined(__linux__) && !defined(__ANDROID__) && !defined(SQLITE_CORE)
#include <errno.h>
#include <sys/mman.h>

// It holds one step of the heap, which is 4 MiB, and as much again for records and for threads' stacks.
#define RESERVE_SIZE (8 << 20)
// A multiple of any size of page.
#define RESERVE_STEP (64 << 10)

static char *reserve;
static size_t reserve_left;

void *__real_mmap(void *, size_t, int, int, int, off_t);

void fair_keep_reserve(void) {
  reserve = __real_mmap(0, RESERVE_SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (reserve != MAP_FAILED) __atomic_store_n(&reserve_left, RESERVE_SIZE, __ATOMIC_RELEASE);
}

// Gives so many bytes of the reserve back to the system, and reports whether it had them.
int fair_draw_on_reserve(size_t size) {
  size_t left = __atomic_load_n(&reserve_left, __ATOMIC_ACQUIRE);
  size = (size / RESERVE_STEP + 1) * RESERVE_STEP;
  do {
    if (size > left) return 0;
  } while (!__atomic_compare_exchange_n(&reserve_left, &left, left - size, 0, __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE));
  return !munmap(reserve + left - size, size);
}

// The linker sends the runtime's calls of mmap here.
__attribute__((visibility("hidden"))) void *__wrap_mmap(void *at, size_t size, int access, int flags, int file,
                                                        off_t offset) {
  void *mapped;
  do {
    mapped = __real_mmap(at, size, access, flags, file, offset);
  } while (mapped == MAP_FAILED && errno == ENOMEM && fair_draw_on_reserve(size));
  return mapped;
}

#endif

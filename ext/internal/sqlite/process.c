// Living in someone else's process: forks, signals, and limits on open files and on memory.
//
// A signal handler runs on the stack of the thread that it interrupts, unless it was
// installed with SA_ONSTACK, and a goroutine's usual stack is too small for it. The host
// may install one at any time. So the runtime's own threads take no signals, and a thread
// of the host's gets a large goroutine stack before its first call.
#define _GNU_SOURCE
#include "bridge.h"

static const char *unusable;

// Returns why Go code cannot run in this process, or 0 if it can. Every way into Go looks here first.
const char *fair_unusable(void) { return unusable; }

#ifdef __linux__
#include <sys/mman.h>
#endif

// This is only advice, which an older kernel or another page size refuses.
void fair_map_pages(uintptr_t start, size_t size) {
#ifdef MADV_POPULATE_WRITE
  madvise((void *)(start & ~(uintptr_t)4095), size, MADV_POPULATE_WRITE);
#endif
  (void)start, (void)size;
}

#ifdef _WIN32
#include <io.h>

void fair_adopt_thread(void) {}

void fair_restore_file_limit(void) {}

void fair_write_stderr(const char *text, int size) { _write(2, text, size); }

#else
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

// A forked child has none of the Go runtime's threads, and would hang in it.
static void note_fork(void) {
  unusable =
      "fair: this process was forked after the extension was loaded, and cannot use it: "
      "load the extension only after forking, or start children with spawn or exec";
}

__attribute__((constructor)) static void watch_forks(void) { pthread_atfork(0, 0, note_fork); }

static int is_pending(int number) {
  sigset_t pending;
  return !sigpending(&pending) && sigismember(&pending, number);
}

// Writes what it can, and takes back the SIGPIPE that it gets if nobody reads.
void fair_write_stderr(const char *text, int size) {
  sigset_t broken, mask;
  sigemptyset(&broken);
  sigaddset(&broken, SIGPIPE);
  pthread_sigmask(SIG_BLOCK, &broken, &mask);
  int earlier = is_pending(SIGPIPE), number;
  if (write(2, text, size) < 0 && errno == EPIPE && !earlier && is_pending(SIGPIPE)) sigwait(&broken, &number);
  pthread_sigmask(SIG_SETMASK, &mask, 0);
}

#ifdef SQLITE_CORE

// In a Go program the runtime is the host's own, and so are its signals and limits.
void fair_adopt_thread(void) {}

#else

static struct rlimit file_limit;
static sigset_t all_but_faults;

// Go turns these into panics, so it must get them.
static int is_fault(int number) { return number == SIGSEGV || number == SIGBUS || number == SIGFPE; }

#if defined(__linux__) && !defined(__ANDROID__)
#include <sched.h>
#include <ucontext.h>

#define THREAD_LOCAL __thread __attribute__((tls_model("initial-exec")))  // so that a handler may read it
#define BEFORE_GO __attribute__((constructor(101)))

// As Go adopts a thread, it unblocks SIGCHLD, SIGPROF and a few more, and it calls no code
// of ours afterwards. So we leave one of those pending on the thread. It arrives at that very
// moment, and its handler chooses the mask that the thread goes on with. The handler is
// installed only while some thread waits for it.
static int carrier;
static struct sigaction displaced;
static int waiting_threads;
static THREAD_LOCAL volatile sig_atomic_t waiting;

static void on_carrier(int number, siginfo_t *info, void *context);

// The caller has all signals blocked, so no handler can want the lock that it holds.
static void count_waiting(int change) {
  static char busy;
  while (__atomic_test_and_set(&busy, __ATOMIC_ACQUIRE)) sched_yield();
  struct sigaction ours = {.sa_sigaction = on_carrier, .sa_mask = all_but_faults, .sa_flags = SA_SIGINFO | SA_RESTART};
  struct sigaction now;
  sigaction(carrier, 0, &now);
  waiting_threads += change;
  if (waiting_threads && now.sa_sigaction != on_carrier) {
    displaced = now;
    sigaction(carrier, &ours, 0);
  } else if (!waiting_threads && now.sa_sigaction == on_carrier) {
    sigaction(carrier, &displaced, 0);
  }
  __atomic_clear(&busy, __ATOMIC_RELEASE);
}

static void on_carrier(int number, siginfo_t *info, void *context) {
  sigset_t *mask = &((ucontext_t *)context)->uc_sigmask;
  int saved = errno;
  if (waiting && sigismember(mask, SIGCHLD)) {
    // A SIGCHLD came first, and its handler's return would undo our mask. Come again after it.
    sigaddset(mask, number);
    pthread_kill(pthread_self(), number);
  } else if (waiting) {
    for (int n = 1; n < NSIG; n++) {
      if (sigismember(&all_but_faults, n) == 1) sigaddset(mask, n);
    }
    waiting = 0;
    count_waiting(-1);
  } else if (displaced.sa_handler == SIG_DFL || displaced.sa_handler == SIG_IGN) {
    return;
  } else if (displaced.sa_flags & SA_SIGINFO) {
    displaced.sa_sigaction(number, info, context);
  } else {
    displaced.sa_handler(number);
  }
  errno = saved;
}

// Keeps this thread's signals blocked when Go adopts it.
static void await_adoption(void) {
  count_waiting(1);
  waiting = 1;
  pthread_kill(pthread_self(), carrier);
}

static struct sigaction host_actions[NSIG];

static void note_handlers(void) {
  const char *settings = getenv("GODEBUG");
  carrier = settings && strstr(settings, "asyncpreemptoff") ? SIGPROF : SIGURG;  // with that, Go leaves SIGURG blocked
  for (int n = 1; n < NSIG; n++) sigaction(n, 0, &host_actions[n]);
}

// Go has taken SIGPIPE and SIGURG, and moved the host's handlers to a stack of 32 KiB.
static void restore_handlers(void) {
  for (int n = 1; n < NSIG; n++) {
    struct sigaction now, *then = &host_actions[n];
    if (is_fault(n) || sigaction(n, 0, &now)) continue;
    if (now.sa_handler != then->sa_handler || now.sa_flags != then->sa_flags) sigaction(n, then, 0);
  }
}

typedef struct {
  void *(*run)(void *), *argument;
} thread_start;

static void *start_thread(void *argument) {
  thread_start start = *(thread_start *)argument;
  free(argument);
  await_adoption();
  return start.run(start.argument);
}

int __real_pthread_create(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);

// What the runtime maps as it starts, with its reserve and a margin. It ends the process if it cannot.
#define START_ADDRESS_SPACE_MIB 1500
#define START_DATA_MIB 80
#define TEXT_OF(number) #number
#define MIB_TEXT(name) TEXT_OF(name) " MiB"

// Reports whether a resource's limit leaves room for a mapping.
static int has_room(int resource, size_t mebibytes, int access) {
  struct rlimit limit;
  if (getrlimit(resource, &limit) || limit.rlim_cur == RLIM_INFINITY) return 1;
  void *trial = mmap(0, mebibytes << 20, access, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (trial == MAP_FAILED) return 0;
  munmap(trial, mebibytes << 20);
  return 1;
}

static void before_runtime_starts(void) {
  restore_handlers();
  if (sizeof(void *) > 4 && !has_room(RLIMIT_AS, START_ADDRESS_SPACE_MIB, PROT_NONE)) {
    unusable = "fair: not enough memory to load: the extension needs " MIB_TEXT(START_ADDRESS_SPACE_MIB) " of address "
               "space, nearly all of which it never touches: raise RLIMIT_AS (ulimit -v), and start the program again";
  } else if (!has_room(RLIMIT_DATA, START_DATA_MIB, PROT_READ | PROT_WRITE)) {
    unusable = "fair: not enough memory to load: the extension needs " MIB_TEXT(START_DATA_MIB) " more for data: "
               "raise RLIMIT_DATA (ulimit -d), and start the program again";
  } else {
    fair_keep_reserve();
  }
}

// Starts a thread with a small stack, or with the runtime's own attributes if the host's thread-local
// storage does not fit in that. Both are detached.
static int create_small_thread(pthread_t *thread, const pthread_attr_t *attributes, thread_start *start) {
  pthread_attr_t small;
  pthread_attr_init(&small);
  pthread_attr_setdetachstate(&small, PTHREAD_CREATE_DETACHED);
  pthread_attr_setstacksize(&small, FAIR_THREAD_STACK);
  int failure = __real_pthread_create(thread, &small, start_thread, start);
  pthread_attr_destroy(&small);
  return failure == EINVAL ? __real_pthread_create(thread, attributes, start_thread, start) : failure;
}

// The linker sends the runtime's calls of pthread_create here. The first comes while the library is
// being loaded, right after Go has installed its handlers, and is for the thread that starts the runtime.
__attribute__((visibility("hidden"))) int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
                                                                void *(*run)(void *), void *argument) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, before_runtime_starts);
  if (unusable) return 0;  // Go would abort on an error, and sqlite3_fair_init reports this one
  thread_start *start = malloc(sizeof *start);
  if (!start) return EAGAIN;
  *start = (thread_start){run, argument};
  sigset_t mask;
  pthread_sigmask(SIG_BLOCK, &all_but_faults, &mask);
  int failure = create_small_thread(thread, attributes, start);
  if (failure == EAGAIN && fair_draw_on_reserve(FAIR_THREAD_STACK)) {
    failure = create_small_thread(thread, attributes, start);
  }
  pthread_sigmask(SIG_SETMASK, &mask, 0);
  if (failure) free(start);
  return failure;
}

#else

// Elsewhere the linker cannot put us before the runtime, so only calling threads are made safe.
#define THREAD_LOCAL __thread
#define BEFORE_GO __attribute__((constructor))
static void await_adoption(void) {}
static void note_handlers(void) {}

#endif

BEFORE_GO static void note_host(void) {
  getrlimit(RLIMIT_NOFILE, &file_limit);
  sigfillset(&all_but_faults);
  for (int n = 1; n < NSIG; n++) {
    if (is_fault(n)) sigdelset(&all_but_faults, n);
  }
  note_handlers();
}

// Go raises the limit as it starts, which breaks a host that uses select().
void fair_restore_file_limit(void) {
  if (file_limit.rlim_max) setrlimit(RLIMIT_NOFILE, &file_limit);
}

void fairGoGrowStack(void);

// Go keeps one goroutine for a thread until it ends. It also changes the thread's mask.
void fair_adopt_thread(void) {
  static THREAD_LOCAL int adopted;
  if (adopted) return;
  adopted = 1;
  sigset_t mask;
  pthread_sigmask(SIG_SETMASK, &all_but_faults, &mask);
  await_adoption();
  fairGoGrowStack();
  pthread_sigmask(SIG_SETMASK, &mask, 0);
}

#endif
#endif

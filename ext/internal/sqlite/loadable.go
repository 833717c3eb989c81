//go:build fair_loadable

package sqlite

// #cgo linux,!android LDFLAGS: -Wl,--wrap=pthread_create -Wl,--wrap=mmap
// #include "bridge.h"
import "C"

import "github.com/sqlite-fair/sqlite-fair/ext/internal/memory"

// Serve has setup called for every connection that loads the library.
func Serve(setup func(*Conn) error) {
	setupConn = setup
	C.fair_restore_file_limit()
	memory.Start(C.FAIR_THREAD_STACK, true)
}

// releaseMemory gives the system what a closed connection or a dropped index held.
func releaseMemory() { memory.ReleaseSoon() }

// fairGoGrowStack gives the calling thread's goroutine a stack of 1 MiB, on which the
// host's signal handlers have room. The Makefile links the runtime so that it never
// shrinks. Blocking signals instead would take two system calls, half a short query's time.
//
//export fairGoGrowStack
func fairGoGrowStack() { occupy(8) }

// occupy takes 64 KiB of stack for each level, and touches hardly any of it.
//
//go:noinline
func occupy(levels int) byte {
	switch {
	case levels < 0:
		var frame [64 << 10]byte
		frame[uint16(levels)] = 1
		return frame[uint16(-levels)]
	case levels > 0:
		return occupy(levels - 1)
	}
	return 0
}

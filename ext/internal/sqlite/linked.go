//go:build !fair_loadable

package sqlite

/*
#cgo CFLAGS: -DSQLITE_CORE
#cgo linux freebsd LDFLAGS: -Wl,--unresolved-symbols=ignore-in-object-files
#cgo darwin LDFLAGS: -Wl,-undefined,dynamic_lookup
#include "bridge.h"
*/
import "C"

import (
	"fmt"

	_ "github.com/mattn/go-sqlite3" // the SQLite that this build calls

	"github.com/sqlite-fair/sqlite-fair/ext/internal/memory"
)

// Serve has setup called for every connection that mattn/go-sqlite3 opens from now on.
func Serve(setup func(*Conn) error) {
	const usualThreadStack = 8 << 20
	setupConn = setup
	memory.Start(usualThreadStack, false)
	if code := C.fair_register_linked(); code != C.SQLITE_OK {
		panic(fmt.Sprintf("fair: SQLite refused the extension with code %d", code))
	}
}

// releaseMemory does nothing, since the garbage collector is the host's own.
func releaseMemory() {}

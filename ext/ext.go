//go:build !fair_loadable

// Package ext adds sqlite-fair to every connection that mattn/go-sqlite3 opens.
// Import it for that effect alone; it registers the "sqlite3" driver too.
//
//	import _ "github.com/sqlite-fair/sqlite-fair/ext"
//
// Building needs cgo and SQLite's header sqlite3ext.h, from a package such as
// libsqlite3-dev. No system library is linked.
//
// A Go program must use this package rather than load fair.so, which would bring
// a second Go runtime into the process, and can hang it.
package ext

import (
	"github.com/sqlite-fair/sqlite-fair/ext/internal/fair"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

func init() { sqlite.Serve(fair.Register) }

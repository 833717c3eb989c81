// Command fair is the loadable extension. Build it with -buildmode=c-shared and
// the fair_loadable tag, as the Makefile does.
package main

import (
	"github.com/sqlite-fair/sqlite-fair/ext/internal/fair"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

func init() { sqlite.Serve(fair.Register) }

func main() {}

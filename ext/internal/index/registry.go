// Package index keeps indexes: it builds them, stores them in shadow tables, finds them by
// name, and notices when what it holds in memory is out of date.
//
// It promises that a [Snapshot] is about the rows that plain SQL would see in the same
// call; that stored cells count as proofs only for the rows and the meaning that they were
// built for; and that a build is stored whole or not at all. It assumes that package source
// vets what it reads, and that it runs inside a call from SQLite.
package index

import (
	"errors"
	"fmt"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/catalog"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/source"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// Module is the name of the virtual table module, and of the function that builds an index.
const Module = "fair_index"

// Registry has the indexes of one connection.
type Registry struct {
	conn   *sqlite.Conn
	binder *source.Binder
	// pending is a built index on its way to the statement that stores it.
	pending *pendingBuild
	// While probing is set, the next index to be scanned puts itself in probed.
	probing bool
	probed  *Index
	// lastFound spares a statement that calls a function per row from searching the schema.
	lastFound found
	// lastUsed is the source of the latest snapshot to be used, for [Registry.Lease].
	lastUsed *source.Source
}

// found is an index that a run of a statement has looked for.
type found struct {
	run      int64
	argument sqlite.Value
	name     catalog.Object
}

// NewRegistry returns the registry for a connection.
func NewRegistry(conn *sqlite.Conn) (*Registry, error) {
	binder, err := source.NewBinder(conn)
	return &Registry{conn: conn, binder: binder}, err
}

// Use calls work with the snapshot of the index that an argument names, or of the only
// index if the argument is absent.
func (r *Registry) Use(argument sqlite.Value, run sqlite.Run, work func(*Snapshot) error) error {
	name, err := r.find(argument, run)
	if err != nil {
		return err
	}
	return r.open(name, func(ix *Index) error { return ix.use(run, ix.cache.watcher.db.Version(), work) })
}

// find returns the index that an argument names.
func (r *Registry) find(argument sqlite.Value, run sqlite.Run) (name catalog.Object, err error) {
	if r.lastFound.run == run.ID() && r.lastFound.argument == argument {
		return r.lastFound.name, nil
	}
	if argument.Type != sqlite.Text && argument.Type != sqlite.Absent {
		return name, fmt.Errorf("the index's name is %v: give it as text, such as 'applicants_fair'", argument)
	}
	databases, err := catalog.Databases(r.conn)
	if err != nil {
		return name, err
	}
	var entry *catalog.Entry
	if argument.Type == sqlite.Text {
		entry, err = catalog.Resolve(r.conn, argument.Bytes, databases)
	}
	if err == nil && (entry == nil || entry.Module != Module) {
		entry, err = onlyIndex(r.conn, argument, databases)
	}
	if err != nil {
		return name, err
	}
	r.lastFound = found{run: run.ID(), argument: argument, name: entry.Object}
	return entry.Object, nil
}

// onlyIndex returns the connection's one index if no name was given. Otherwise it
// returns an error that lists the indexes.
func onlyIndex(conn *sqlite.Conn, name sqlite.Value, databases []string) (*catalog.Entry, error) {
	const build = "build one with fair_index(table, columns, oracle)"
	all, err := catalog.Using(conn, Module, databases)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, e := range all {
		names = append(names, strings.TrimPrefix(e.Database+"."+e.Name, "main."))
	}
	list := catalog.List(names)
	switch {
	case name.Type == sqlite.Text && all == nil:
		return nil, catalog.NotFound(conn, fmt.Errorf("no such index: %v; %s", name, build))
	case name.Type == sqlite.Text:
		return nil, fmt.Errorf("no such index: %v; the first argument is an index (%s), a number or JSON", name, list)
	case all == nil:
		return nil, catalog.NotFound(conn, errors.New("there is no index: "+build))
	case len(all) > 1:
		return nil, fmt.Errorf("there are several indexes (%s): name one as the first argument", list)
	}
	return &all[0], nil
}

// open calls work with the index that has a name now. SQLite has no call that gives a virtual
// table's object, so this scans the table: see [Index.IsProbed]. The scan stays open meanwhile,
// which keeps the index connected and holds one read transaction for all of the work.
func (r *Registry) open(name catalog.Object, work func(*Index) error) error {
	probe, err := r.conn.Prepare("SELECT 1 FROM " + name.SQL())
	if err != nil {
		return err
	}
	defer probe.Close()
	r.probing = true
	_, err = probe.Next(1)
	ix := r.probed
	r.probing = false
	r.probed = nil
	if err != nil {
		return err
	}
	if ix == nil {
		return fmt.Errorf("%s is not an index of this extension, or the authorizer hides it: build one with fair_index",
			name.Name)
	}
	return work(ix)
}

// IsProbed reports whether a scan of the index is the one by which the registry finds it. That
// scan must return one row, of anything.
func (ix *Index) IsProbed() bool {
	r := ix.registry
	if !r.probing {
		return false
	}
	r.probing = false
	r.probed = ix
	return true
}

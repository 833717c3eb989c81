// Package index keeps indexes and policies: it builds indexes, stores them in shadow tables, finds
// them by name, and notices when what it holds in memory is out of date.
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
	"github.com/sqlite-fair/sqlite-fair/sql"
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
	// depth counts the uses that are under way, each within the one before.
	depth int

	// policies are those that the connection remembers, the latest last. That one's table was
	// looked for in the run policyRun.
	policies  []*policy
	policyRun int64
	expiries  *expiries
}

// maxDepth is the most uses that may be under way at once. A view can make each new policy call another.
const maxDepth = 16

// found is what a run of a statement has found an argument to mean: an index's name, or else a policy.
type found struct {
	run      int64
	argument sqlite.Value
	name     catalog.Object
	isPolicy bool
}

// NewRegistry returns the registry for a connection.
func NewRegistry(conn *sqlite.Conn) (*Registry, error) {
	binder, err := source.NewBinder(conn)
	r := &Registry{conn: conn, binder: binder, expiries: &expiries{conn: conn}}
	return r, errors.Join(err, r.expiries.register())
}

// Use calls work with the snapshot of the index or the policy that an argument gives, or of the only
// index if the argument is absent.
func (r *Registry) Use(argument sqlite.Value, run sqlite.Run, work func(*Snapshot) error) error {
	if r.depth == maxDepth {
		return fmt.Errorf("views call indexes or policies over %d deep, which is the limit: "+
			"make sure that none calls back into itself", maxDepth)
	}
	r.depth++
	defer func() { r.depth-- }()
	target, err := r.find(argument, run)
	switch {
	case err != nil:
		return err
	case target.isPolicy:
		return r.usePolicy(argument.Bytes, run, work)
	}
	return r.open(target.name, func(ix *Index) error { return ix.use(run, ix.cache.watcher.db.Version(), work) })
}

// serve calls work with a snapshot that is right for the call.
func (r *Registry) serve(s *Snapshot, work func(*Snapshot) error) error {
	if err := s.expectWork(r.conn); err != nil {
		return err
	}
	err := work(s)
	r.lastUsed = s.Source
	return err
}

// find returns what an argument means. An index of that very name comes before a policy.
func (r *Registry) find(argument sqlite.Value, run sqlite.Run) (found, error) {
	if r.lastFound.run == run.ID() && r.lastFound.argument == argument {
		return r.lastFound, nil
	}
	if argument.Type != sqlite.Text && argument.Type != sqlite.Absent {
		return found{}, fmt.Errorf("the index's name is %v: give it as text, such as 'applicants_fair'", argument)
	}
	databases, err := catalog.Databases(r.conn)
	if err != nil {
		return found{}, err
	}
	var entry *catalog.Entry
	if argument.Type == sqlite.Text {
		entry, err = catalog.Resolve(r.conn, argument.Bytes, databases)
	}
	target := found{run: run.ID(), argument: argument}
	switch {
	case err != nil:
		return found{}, err
	case entry != nil && entry.Module == Module:
		target.name = entry.Object
	case sql.IsPolicy(argument.Bytes):
		target.isPolicy = true
	default:
		entry, err = onlyIndex(r.conn, argument, databases)
		if err != nil {
			return found{}, err
		}
		target.name = entry.Object
	}
	r.lastFound = target
	return target, nil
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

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

// Keeper has the indexes of one connection.
type Keeper struct {
	conn   *sqlite.Conn
	binder *source.Binder
	// delivery is a built index on its way to the statement that stores it.
	delivery *delivery
	// While opening is set, the next index to be scanned puts itself in opened.
	opening bool
	opened  *Index
	// lastFound spares a statement that calls a function per row from searching the schema.
	lastFound found
}

// found is an index that a run of a statement has looked for.
type found struct {
	run  int64
	text sqlite.Value
	catalog.Object
}

// NewKeeper returns the keeper for a connection.
func NewKeeper(conn *sqlite.Conn) (*Keeper, error) {
	binder, err := source.NewBinder(conn)
	return &Keeper{conn: conn, binder: binder}, err
}

// Use calls work with the snapshot of the index that an argument names, or of the only
// index if the argument is absent.
func (k *Keeper) Use(name sqlite.Value, run sqlite.Run, work func(*Snapshot) error) error {
	o, err := k.find(name, run)
	if err != nil {
		return err
	}
	return k.open(o, func(ix *Index) error { return ix.use(run, ix.watcher.version(), work) })
}

func (k *Keeper) find(name sqlite.Value, run sqlite.Run) (o catalog.Object, err error) {
	if k.lastFound.run == run.ID() && k.lastFound.text == name {
		return k.lastFound.Object, nil
	}
	if name.Type != sqlite.Text && name.Type != sqlite.Absent {
		return o, fmt.Errorf("the index's name is %v: give it as text, such as 'applicants_fair'", name)
	}
	databases, err := catalog.Databases(k.conn)
	if err != nil {
		return o, err
	}
	var named *catalog.Entry
	if name.Type == sqlite.Text {
		if named, err = catalog.Resolve(k.conn, name.Bytes, databases); err != nil {
			return o, err
		}
	}
	if named == nil || named.Module != Module {
		if named, err = onlyIndex(k.conn, name, databases); err != nil {
			return o, err
		}
	}
	k.lastFound = found{run.ID(), name, named.Object}
	return named.Object, nil
}

// onlyIndex returns the connection's one index if no name was given. Otherwise it
// returns an error that lists the indexes.
func onlyIndex(conn *sqlite.Conn, name sqlite.Value, databases []string) (*catalog.Entry, error) {
	all, err := catalog.Using(conn, Module, databases)
	var names []string
	for _, e := range all {
		names = append(names, strings.TrimPrefix(e.Database+"."+e.Name, "main."))
	}
	switch {
	case err != nil:
		return nil, err
	case name.Type == sqlite.Text && all == nil:
		return nil, catalog.NotFound(conn, fmt.Errorf("no such index: %v; build one with fair_index(table, columns, oracle)", name))
	case name.Type == sqlite.Text:
		return nil, fmt.Errorf("no such index: %v; the first argument is an index (%s), a number or JSON", name, catalog.List(names))
	case all == nil:
		return nil, catalog.NotFound(conn, errors.New("there is no index: build one with fair_index(table, columns, oracle)"))
	case len(all) > 1:
		return nil, fmt.Errorf("there are several indexes (%s): name one as the first argument", catalog.List(names))
	}
	return &all[0], nil
}

// open calls work with the index that has a name now. A statement on the index stays open
// meanwhile, which keeps it connected and holds one read transaction, so that the work
// sees one state of the database.
func (k *Keeper) open(o catalog.Object, work func(*Index) error) error {
	s, err := k.conn.Prepare("SELECT 1 FROM " + o.SQL())
	if err != nil {
		return err
	}
	defer s.Close()
	k.opening = true
	_, err = s.Next(1)
	ix := k.opened
	if k.opening, k.opened = false, nil; err != nil {
		return err
	}
	if ix == nil {
		return fmt.Errorf("%s is not an index of this extension, or the authorizer hides it: build one with fair_index", o.Name)
	}
	return work(ix)
}

// claim reports whether a scan of an index is the one by which open looks for it.
func (k *Keeper) claim(ix *Index) bool {
	claimed := k.opening
	if claimed {
		k.opening, k.opened = false, ix
	}
	return claimed
}

// Package source binds a definition to the user's table, and reads its rows into the engine's table and oracle.
//
// It promises that a rule runs only if it is safe and depends on its rows alone; that a
// value which SQL would silently misread is refused; and that two reads with the same
// fingerprint and meaning give the same answers. It never writes, and keeps no statement
// open after [Rows.Release]. It assumes that the caller holds one read transaction across
// binding and reading, and binds again whenever the schema or the connection may have changed.
package source

import (
	"errors"
	"fmt"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/catalog"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/tidy"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/vet"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// Binder binds definitions to the tables of one connection.
type Binder struct {
	conn   *sqlite.Conn
	window *window
}

// NewBinder adds the internal function and table that rules run with to a connection.
func NewBinder(conn *sqlite.Conn) (*Binder, error) {
	b := &Binder{conn: conn, window: &window{}}
	return b, errors.Join(conn.CreateModule(windowTable, b.window.module()), table.RegisterRefusal(conn))
}

// Build is what a stored index remembers of its source. It is zero for a new index.
type Build struct {
	// Key is [Source.StoredKey]. An index without it was not vetted as rows are today.
	Key         string
	Fingerprint string
}

func (b Build) isNew() bool { return b.Fingerprint == "" }

// Source is a definition bound to a table or view as it is now: its names are
// resolved, and its rules are known to be safe to run.
type Source struct {
	*sql.Definition
	// Volatile says that the rows can change with no write to any database.
	Volatile bool
	// Foreign says that a passes rule uses one of the application's functions or collations.
	// Nothing shows whether that still does what it did when the index was built.
	Foreign bool

	conn    *sqlite.Conn
	table   *table.Table
	scan    *scan
	queries map[*sql.Expression]*query
	vetter  *vet.Vetter
	build   Build
	// warnings are those of the rows in warned.
	warnings []string
	warned   *Rows
}

// Bind resolves and vets a definition.
func (b *Binder) Bind(entry catalog.Entry, definition *sql.Definition, build Build) (*Source, error) {
	t, err := table.Open(b.conn, entry, definition, build.Key)
	if err != nil {
		return nil, err
	}
	src := &Source{
		Definition: definition,
		conn:       b.conn,
		table:      t,
		scan:       newScan(b.conn, t, withOutcome(definition)),
		queries:    map[*sql.Expression]*query{},
		vetter:     vet.New(b.conn, t),
		build:      build,
	}
	if err := src.vet(b.window); err != nil {
		return nil, err
	}
	// The fingerprint covers only the rows that where picks, so it cannot tell when to check the others.
	if err := tidy.CheckConditions(t, build.isNew()); err != nil {
		return nil, err
	}
	if t.LostKey == nil {
		return src, nil
	}
	// A key under another name is the same key if it holds the same values.
	fingerprint, err := src.Fingerprint()
	if err != nil {
		return nil, err
	}
	if !fingerprint.Matches(build.Fingerprint) {
		return nil, t.LostKey
	}
	return src, nil
}

// vet refuses rules that are not safe to run, and binds the queries of passes rules to a window.
func (src *Source) vet(w *window) (err error) {
	if src.Volatile, err = src.vetter.Table(); err != nil {
		return err
	}
	for _, rule := range src.withConditions(withOutcome(src.Definition)) {
		err := src.vetter.Calls(rule)
		if err == nil && rule.Query != nil {
			err = src.bindQuery(rule, w)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", rule.Text, err)
		}
	}
	return src.vetter.Groups(src.withConditions(src.groupsAndTops()), src.scan.outline())
}

// withConditions returns the options where and eligible, if they are given, and then some rules.
func (src *Source) withConditions(rules []sql.Rule) (all []sql.Rule) {
	for _, condition := range []*sql.Rule{src.Where, src.Eligible} {
		if condition != nil {
			all = append(all, *condition)
		}
	}
	return append(all, rules...)
}

// groupsAndTops returns a rule for each grouping, and for each TOP (expression).
func (src *Source) groupsAndTops() []sql.Rule {
	all := slices.Clone(src.scan.groupings)
	for _, rule := range src.Rules {
		if rule.Top != nil {
			all = append(all, rule.Tops())
		}
	}
	return all
}

// Condition returns SQL that is true of just the rows that are ranked. It needs
// the extension only if the option where or eligible calls fair_number.
func (src *Source) Condition() string { return src.table.Condition() }

// Entry returns the table or view.
func (src *Source) Entry() catalog.Entry { return src.table.Entry }

// KeyName returns the name of the key's column, or of the rowid.
func (src *Source) KeyName() string { return src.table.Key }

// StoredKey returns what an index must remember of the key.
func (src *Source) StoredKey() string { return src.table.StoredKey() }

// ScoringNames returns the scoring columns, as the table spells them.
func (src *Source) ScoringNames() []string { return src.table.Scoring }

// ScoringIndex returns the place of the scoring column that a name means, or -1.
func (src *Source) ScoringIndex(name string) int {
	return slices.Index(src.table.Scoring, src.table.Match(name))
}

// Fingerprint returns a hash of all that the answers depend on in the rows.
func (src *Source) Fingerprint() (Fingerprint, error) { return src.scan.run(0, nil, nil) }

// Count returns the rows of a table, which is quick. For a view it returns 0.
func (src *Source) Count() (int, error) { return src.table.Count() }

// HasMeaning reports whether rows that are read will have a [Meaning].
func (src *Source) HasMeaning() bool {
	return slices.ContainsFunc(src.Rules, func(r sql.Rule) bool {
		return r.Query != nil || r.IsFairStar() || r.Requirement().Selection.AtMark()
	})
}

// CompilesAsBefore reports whether SQLite still makes the same programs of the rules. It may
// not, with no other sign, once the authorizer changes its mind or a function is overloaded.
func (src *Source) CompilesAsBefore() bool { return src.vetter.CompilesAsBefore() }

// Program returns what SQLite makes of a query that reads all that the source does.
func (src *Source) Program() sqlite.Program { return src.vetter.Program(src.scan.outline()) }

// ReadsLike reports whether the rows of another binding serve this one too, given the
// same definition and fingerprint.
func (src *Source) ReadsLike(other *Source) bool {
	return src.scan.sql == other.scan.sql && slices.EqualFunc(src.Rules, other.Rules, func(a, b sql.Rule) bool {
		p, q := src.queries[a.Query], other.queries[b.Query]
		return p == q || p != nil && q != nil && p.sql == q.sql && p.meaning == q.meaning
	})
}

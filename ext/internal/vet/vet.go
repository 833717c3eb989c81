// Package vet refuses rules that are not safe to run, or not functions of their rows alone.
//
// Rules come from the database file, which may come from anywhere, and they run as
// top-level SQL. So before every use they are held to what SQLite allows a view,
// and more. A real view would do the checking for us, but would block every table
// rename in the database while its own table is dropped.
//
// It promises to compile statements, and never to run one that has a rule's text.
package vet

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/catalog"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// Vetter vets the rules of one table.
type Vetter struct {
	conn      *sqlite.Conn
	table     *table.Table
	functions functions // listed on first use
	// ofView are the functions that the table calls itself, if it is a view.
	ofView   []string
	programs programs
}

// New returns the vetter for a table.
func New(conn *sqlite.Conn, t *table.Table) *Vetter {
	return &Vetter{conn: conn, table: t, programs: programs{}}
}

// Table makes sure that the table can be read, and reports whether its rows can change with no write.
func (v *Vetter) Table() (volatile bool, err error) {
	if err := v.checkOwnFunctions(); err != nil {
		return false, fmt.Errorf("cannot read %s: %w", v.table.Name, err)
	}
	if !v.table.View {
		return false, nil
	}
	p, err := v.conn.Explain("SELECT * FROM " + v.table.SQL())
	v.ofView = p.Callees()
	if err == nil && v.ofView != nil {
		err = v.listFunctions()
	}
	return p.Count("VOpen") > 0 || slices.ContainsFunc(v.ofView, func(name string) bool {
		return v.functions[name].uncertain || slices.Contains(sql.DateFunctions(), name)
	}), err
}

// checkOwnFunctions makes sure that the authorizer turns none of the scan's calls into
// NULL, which would leave rows out.
func (v *Vetter) checkOwnFunctions() error {
	calls := []string{"trim(?1)", "char(?1)"}
	if v.table.Cells.HasCodes() {
		calls = append(calls, "typeof(?1)")
	}
	if v.table.KeyIsRowid {
		calls = append(calls, sqlite.Sink+"(?1)", "coalesce(?1, "+sqlite.NonBlankSink+"(?1))")
	}
	p, err := v.conn.Explain("SELECT " + strings.Join(calls, ", "))
	if err == nil && len(p.Callees()) < len(calls) {
		return errors.New("the authorizer ignores a function that reading needs: " +
			"have it allow trim, char, typeof, coalesce, " + sqlite.Sink + " and " + sqlite.NonBlankSink)
	}
	return err
}

func (v *Vetter) listFunctions() (err error) {
	if v.functions == nil {
		v.functions, err = listFunctions(v.conn)
	}
	return err
}

func (v *Vetter) allow(rule sql.Rule, names []string) error {
	for _, name := range names {
		if err := v.listFunctions(); err != nil {
			return err
		}
		if err := v.functions.allow(name, rule); err != nil {
			return err
		}
	}
	return nil
}

// Calls refuses the functions that a rule's text plainly calls, even where SQLite would drop the call.
func (v *Vetter) Calls(rule sql.Rule) error {
	for _, e := range rule.Expressions() {
		if err := v.allow(rule, e.Functions); err != nil {
			return err
		}
	}
	return nil
}

// Query vets a passes rule, and returns the functions that it calls. The statement is its query over a
// ranking of some columns that reads no table, so any table that it opens is one that it must not.
func (v *Vetter) Query(rule sql.Rule, statement string, columns []string) (callees []string, err error) {
	p, err := v.programs.explain(v.conn, statement)
	if sqlite.IsBadSQL(err) {
		return nil, fmt.Errorf("%w; ranking has the columns %s", err, catalog.List(columns))
	} else if err != nil {
		return nil, err
	}
	if p.Count("Transaction", "OpenRead", "OpenWrite", "ReopenIdx", "VOpen") > 0 {
		return nil, fmt.Errorf("the query reads another table, or calls back into an index: %s", cureFor(rule))
	}
	for _, in := range p {
		if in.Opcode == "ResultRow" && in.P2 != 1 {
			return nil, fmt.Errorf("the query returns %d columns: make it return one, true or false", in.P2)
		}
	}
	return p.Callees(), v.allow(rule, p.Callees())
}

// IsForeign reports whether a function that has been vetted is the application's.
func (v *Vetter) IsForeign(function string) bool { return v.functions[function].foreign }

// Groups vets the groups of some rules. The outline is a query that evaluates them all.
func (v *Vetter) Groups(rules []sql.Rule, outline string) error {
	// One program shows whether any group is wrong or calls a function, as few do.
	p, failure := v.programs.explain(v.conn, outline)
	if sqlite.IsBadSQL(failure) || p.Callees() != nil {
		for _, rule := range rules {
			for _, e := range rule.Group {
				if err := v.group(rule, e); err != nil {
					return fmt.Errorf("%s: %w", rule.Text, err)
				}
			}
		}
	}
	if failure != nil {
		return fmt.Errorf("cannot read %s: %w", v.table.Name, failure)
	}
	return nil
}

// group compiles one of a rule's groups on its own.
func (v *Vetter) group(rule sql.Rule, e sql.Expression) error {
	// In WHERE, unlike in the scan, SQLite refuses an aggregate.
	if err := v.conn.Compile("SELECT 1 FROM " + v.table.SQL() + " WHERE (" + e.SQL + ")"); err != nil {
		return v.withCure(err)
	}
	p, err := v.conn.Explain("SELECT (" + e.SQL + "), NOT (" + e.SQL + ") FROM " + v.table.SQL())
	if err != nil {
		return v.withCure(err)
	}
	isOfView := func(name string) bool { return slices.Contains(v.ofView, name) }
	return v.allow(rule, slices.DeleteFunc(p.Callees(), isOfView))
}

// withCure adds the cure to an error from compiling a group.
func (v *Vetter) withCure(err error) error {
	switch {
	case !sqlite.IsBadSQL(err), strings.Contains(err.Error(), "not authorized"):
		return err
	case strings.Contains(err.Error(), "no such column"):
		return fmt.Errorf("%w; %s (text goes in 'single quotes')", err, v.table.DescribeColumns())
	case strings.Contains(err.Error(), "misuse of"):
		return fmt.Errorf("%w: %s", err, sql.OtherRows)
	}
	return fmt.Errorf("%w: the group must be a valid SQL expression", err)
}

// CompilesAsBefore reports whether SQLite still makes the same programs of the rules. It may
// not, with no other sign, once the authorizer changes its mind or a function is overloaded.
func (v *Vetter) CompilesAsBefore() bool { return v.programs.unchanged(v.conn) }

// Program returns what SQLite made of a statement that has been vetted.
func (v *Vetter) Program(statement string) sqlite.Program { return v.programs[statement] }

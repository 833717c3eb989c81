package source

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// vetter refuses rules that are not safe to run, or not functions of their rows alone.
//
// Rules come from the database file, which may come from anywhere, and they run as
// top-level SQL. So before every use they are held to what SQLite allows a view,
// and more. A real view would do the checking for us, but would block every table
// rename in the database while its own table is dropped.
type vetter struct {
	table     *table.Table
	window    *window
	functions functions // listed on first use
	// ofView are the functions that the source's own view calls.
	ofView []string
}

// vet also completes a source with what SQLite's programs show of it.
func (v *vetter) vet(src *Source) error {
	if err := v.checkOwnFunctions(); err != nil {
		return err
	}
	if v.table.View {
		var err error
		if src.Volatile, err = v.readView(); err != nil {
			return err
		}
	}
	src.programs = programs{}
	for _, rule := range src.withWhere(src.Rules) {
		if err := v.vetRule(src, rule); err != nil {
			return fmt.Errorf("%s: %w", rule.Text, err)
		}
	}
	// One program shows whether any group is wrong or calls a function, as few do.
	p, failure := src.programs.explain(v.table.Conn, src.scan.outline())
	if sqlite.IsBadSQL(failure) || p.Callees() != nil {
		for _, rule := range src.withWhere(src.scan.groupings) {
			if err := v.vetGroups(rule); err != nil {
				return fmt.Errorf("%s: %w", rule.Text, err)
			}
		}
	}
	if failure != nil {
		return fmt.Errorf("cannot read %s: %w", v.table.Name, failure)
	}
	return nil
}

// checkOwnFunctions makes sure that the authorizer turns none of the scan's calls into
// NULL, which would leave rows out.
func (v *vetter) checkOwnFunctions() error {
	calls := []string{"trim(?1)", "char(?1)"}
	if v.table.Cells.HasCodes() {
		calls = append(calls, "typeof(?1)")
	}
	if v.table.Unique {
		calls = append(calls, sqlite.Sink+"(?1)", "coalesce(?1, "+sqlite.NonBlankSink+"(?1))")
	}
	p, err := v.table.Conn.Explain("SELECT " + strings.Join(calls, ", "))
	if err == nil && len(p.Callees()) < len(calls) {
		err = errors.New("the authorizer ignores a function that reading needs: have it allow trim, char, typeof, coalesce, " + sqlite.Sink + " and " + sqlite.NonBlankSink)
	}
	if err != nil {
		return fmt.Errorf("cannot read %s: %w", v.table.Name, err)
	}
	return nil
}

func (v *vetter) listFunctions() (err error) {
	if v.functions == nil {
		v.functions, err = listFunctions(v.table.Conn)
	}
	return err
}

// readView reports whether a view's rows can change with no write.
func (v *vetter) readView() (volatile bool, err error) {
	p, err := v.table.Conn.Explain("SELECT * FROM " + v.table.SQL())
	if v.ofView = p.Callees(); err == nil && v.ofView != nil {
		err = v.listFunctions()
	}
	return p.Count("VOpen") > 0 || slices.ContainsFunc(v.ofView, func(name string) bool {
		return v.functions[name].uncertain || slices.Contains(sql.DateFunctions(), name)
	}), err
}

func (v *vetter) allow(rule sql.Rule, names []string) error {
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

// vetRule refuses the functions that a rule's text plainly calls, even where SQLite would
// drop the call, and binds a passes query.
func (v *vetter) vetRule(src *Source, rule sql.Rule) error {
	for _, e := range rule.Expressions() {
		if err := v.allow(rule, e.Functions); err != nil {
			return err
		}
	}
	if rule.Query == nil {
		return nil
	}
	q := &query{table: v.table, window: v.window, rule: rule}
	callees, err := q.explain(src.programs)
	if err == nil {
		err = v.allow(rule, callees)
	}
	if err == nil {
		err = q.bind(src.scan, callees, v.functions)
	}
	src.queries[rule.Query], src.Foreign = q, src.Foreign || q.foreign
	return err
}

// vetGroups compiles each of a rule's groups on its own.
func (v *vetter) vetGroups(rule sql.Rule) error {
	t := v.table
	for _, e := range rule.Group {
		var p sqlite.Program
		// In WHERE, unlike in the scan, SQLite refuses an aggregate.
		err := t.Conn.Compile("SELECT 1 FROM " + t.SQL() + " WHERE (" + e.SQL + ")")
		if err == nil {
			p, err = t.Conn.Explain("SELECT (" + e.SQL + "), NOT (" + e.SQL + ") FROM " + t.SQL())
		}
		switch {
		case err == nil:
			err = v.allow(rule, slices.DeleteFunc(p.Callees(), func(name string) bool { return slices.Contains(v.ofView, name) }))
		case !sqlite.IsBadSQL(err), strings.Contains(err.Error(), "not authorized"):
		case strings.Contains(err.Error(), "no such column"):
			err = fmt.Errorf("%w; %s (text goes in 'single quotes')", err, t.DescribeColumns())
		case strings.Contains(err.Error(), "misuse of"):
			err = fmt.Errorf("%w: %s", err, sql.OtherRows)
		default:
			err = fmt.Errorf("%w: the group must be a valid SQL expression", err)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

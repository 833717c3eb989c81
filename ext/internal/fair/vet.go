package fair

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// Rules come from the database file, which may come from anywhere, and they run as
// top-level SQL. So before every use they are held to what SQLite allows a view,
// and more. A real view would do the checking for us, but would block every table
// rename in the database while its own table is dropped.

// function is what SQLite says of all the functions of one name.
type function struct {
	scalar    bool // one of them is
	uncertain bool // one of them may not be deterministic
	forbidden bool // a view could not call one of them
}

func (x *extension) functions() (map[string]function, error) {
	rows, err := x.Query("PRAGMA function_list")
	if err != nil {
		return nil, err
	}
	trusted, err := x.Query("PRAGMA trusted_schema")
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 || len(trusted) == 0 {
		return nil, errors.New("this SQLite cannot list its functions, so rules cannot safely call any: use one built with introspection pragmas")
	}
	functions := map[string]function{}
	for _, row := range rows {
		name, builtin, scalar, flags := strings.ToLower(row[0].Bytes), row[1].Int == 1, row[2].Bytes == "s", row[5].Int
		f := functions[name]
		f.scalar = f.scalar || scalar
		f.uncertain = f.uncertain || flags&sqlite.Deterministic == 0 && (scalar || !builtin) // built-in aggregates are not flagged
		f.forbidden = f.forbidden || flags&sqlite.DirectOnly != 0 || trusted[0][0].Int == 0 && flags&sqlite.Innocuous == 0
		functions[name] = f
	}
	return functions, nil
}

// vet refuses rules that are not safe to run, or not functions of their rows alone.
func (src *source) vet() error {
	var functions map[string]function
	if src.view || slices.ContainsFunc(src.expressions(), func(e sql.Expression) bool { return e.Functions != nil }) {
		var err error
		if functions, err = src.x.functions(); err != nil {
			return err
		}
	}
	for _, rule := range src.Rules {
		if err := src.vetRule(rule, functions); err != nil {
			return fmt.Errorf("%s: %w", rule.Text, err)
		}
	}
	if !src.view {
		return nil
	}
	program, err := src.x.Query("EXPLAIN SELECT * FROM " + src.sql())
	for _, step := range program {
		name, _, _ := strings.Cut(strings.ToLower(step[5].Bytes), "(")
		calls := strings.Contains(step[1].Bytes, "Func") && (functions[name].uncertain || slices.Contains(sql.DateFunctions(), name))
		src.volatile = src.volatile || calls || step[1].Bytes == "VOpen"
	}
	return err
}

func (src *source) vetRule(rule sql.Rule, functions map[string]function) error {
	cure := sql.OtherRows
	if rule.Query != nil {
		cure = "a passes query is a deterministic SELECT over ranking alone; compute anything else in a view, and index that as the source"
	}
	for _, e := range rule.Expressions() {
		for _, name := range e.Functions {
			switch f, known := functions[name]; {
			case !known: // a keyword, or SQLite will say that there is no such function
			case strings.HasPrefix(name, "fair_") && name != "fair_version":
				return fmt.Errorf("a rule cannot call back into an index, as %s() would: %s", name, cure)
			case f.forbidden:
				return fmt.Errorf("unsafe use of %s(): a stored rule may call only what a view could", name)
			case f.uncertain:
				return fmt.Errorf("%s() is not deterministic: %s", name, cure)
			case !f.scalar && rule.Query == nil:
				return fmt.Errorf("%s() reads other rows: %s", name, cure)
			}
		}
		// In WHERE, unlike in the scan, SQLite refuses min() and max() as aggregates.
		if rule.Query == nil && e.Functions != nil {
			if err := src.tryGroup(e); err != nil {
				return err
			}
		}
	}
	if rule.Query != nil {
		return src.vetQuery(*rule.Query, cure)
	}
	return nil
}

// vetQuery compiles a passes query against a ranking that reads nothing. Any table
// that the program still opens is one that the query must not.
func (src *source) vetQuery(query sql.Expression, cure string) error {
	program, err := src.x.Query("EXPLAIN " + src.overRanking(query, strings.Repeat("?1, ", len(src.columns))+"?1"))
	if sqlite.IsBadSQL(err) {
		return fmt.Errorf("%w; ranking has the columns %s", err, list(append(slices.Clone(src.columns), src.rankColumn())))
	}
	for _, step := range program {
		switch step[1].Bytes {
		case "Transaction", "OpenRead", "OpenWrite", "ReopenIdx", "VOpen":
			return fmt.Errorf("the query reads another table, or calls back into an index: %s", cure)
		case "ResultRow":
			if step[3].Int != 1 {
				return fmt.Errorf("the query returns %d columns: make it return one, true or false", step[3].Int)
			}
		}
	}
	return err
}

// tryGroup compiles a group on its own.
func (src *source) tryGroup(e sql.Expression) error {
	s, err := src.x.Prepare("SELECT 1 FROM " + src.sql() + " WHERE (" + e.SQL + ")")
	switch {
	case err == nil:
		s.Close()
	case !sqlite.IsBadSQL(err):
	case strings.Contains(err.Error(), "no such column"):
		return fmt.Errorf("%w; %s (text goes in 'single quotes')", err, src.describeColumns())
	case strings.Contains(err.Error(), "misuse of"):
		return fmt.Errorf("%w: %s", err, sql.OtherRows)
	default:
		return fmt.Errorf("%w: the group must be a valid SQL expression", err)
	}
	return err
}

// blame finds the rule that kept the scan from compiling.
func (src *source) blame(err error) error {
	if !sqlite.IsBadSQL(err) {
		return err
	}
	for _, rule := range src.groupings {
		for _, e := range rule.Group {
			if err := src.tryGroup(e); err != nil {
				return fmt.Errorf("%s: %w", rule.Text, err)
			}
		}
	}
	return fmt.Errorf("cannot read %s: %w", src.name, err)
}

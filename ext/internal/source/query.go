package source

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/catalog"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/tidy"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// query is a passes rule's query, bound to a table.
type query struct {
	table  *table.Table
	window *window
	rule   sql.Rule

	// sql asks it about the rows in the window.
	sql string
	// meaning describes what its verdicts depend on besides the rows' values. That is
	// foreign if it has a function or collation of the application's, and plain if it is not,
	// and has no column that is unnamed or has a collation.
	meaning        string
	plain, foreign bool
}

func (q *query) rankColumn() string {
	if strings.EqualFold(q.table.Match("rank"), "rank") {
		return "fair_rank"
	}
	return "rank"
}

// over returns SQL with a ranking, which has some columns and then the rank.
func (q *query) over(columns []string, selection, body string) string {
	return "WITH ranking(" + strings.Join(append(table.QuoteAll(columns), q.rankColumn()), ", ") + ") AS (SELECT " + selection + ") SELECT * FROM (" + body + ")"
}

// overNothing returns the query, with a ranking of some columns that reads no table.
func (q *query) overNothing(columns []string) string {
	return q.over(columns, strings.Repeat("?1, ", len(columns))+"?1", q.rule.Query.SQL)
}

// explain returns the functions that the query calls. Any table that its program opens is
// one that it must not.
func (q *query) explain(ps programs) (callees []string, err error) {
	p, err := ps.explain(q.table.Conn, q.overNothing(q.table.Columns))
	if sqlite.IsBadSQL(err) {
		return nil, fmt.Errorf("%w; ranking has the columns %s", err, catalog.List(append(slices.Clone(q.table.Columns), q.rankColumn())))
	}
	if p.Count("Transaction", "OpenRead", "OpenWrite", "ReopenIdx", "VOpen") > 0 {
		return nil, fmt.Errorf("the query reads another table, or calls back into an index: %s", cureFor(q.rule))
	}
	for _, in := range p {
		if in.Opcode == "ResultRow" && in.P2 != 1 {
			return nil, fmt.Errorf("the query returns %d columns: make it return one, true or false", in.P2)
		}
	}
	return p.Callees(), err
}

// bind writes the query's SQL and meaning, and has a scan cover the columns that it reads.
func (q *query) bind(s *scan, callees []string, known functions) error {
	named := q.table.ColumnsNamed(*q.rule.Query)
	unnamed, err := q.needs(slices.DeleteFunc(slices.Clone(q.table.Columns), func(c string) bool { return slices.Contains(named, c) }))
	if err != nil {
		return err
	}
	s.cover(unnamed)
	p, err := q.writeSQL(s.byRowid)
	if err != nil {
		return err
	}
	foreign := foreignCollations(p)
	for _, name := range callees {
		if known[name].foreign {
			foreign = append(foreign, name)
		}
	}
	slices.Sort(foreign)
	slices.Sort(callees)
	q.meaning, q.foreign, q.plain = fmt.Sprintf("%q %q", callees, foreign), foreign != nil, foreign == nil && unnamed == nil
	for _, column := range append(named, unnamed...) {
		affinity, collation, err := q.comparison(column)
		if err != nil {
			return err
		}
		q.meaning, q.plain = q.meaning+fmt.Sprintf(" %q %c %q", column, affinity, collation), q.plain && collation == "BINARY"
	}
	return nil
}

// needs returns those of some columns without which the query does not compile.
func (q *query) needs(columns []string) ([]string, error) {
	if len(columns) == 0 {
		return nil, nil
	}
	others := slices.DeleteFunc(slices.Clone(q.table.Columns), func(c string) bool { return slices.Contains(columns, c) })
	if err := q.table.Conn.Compile(q.overNothing(others)); !sqlite.IsBadSQL(err) {
		return nil, err
	} else if len(columns) == 1 {
		return columns, nil
	}
	first, err := q.needs(columns[:len(columns)/2])
	if err != nil {
		return nil, err
	}
	second, err := q.needs(columns[len(columns)/2:])
	return slices.Concat(first, second), err
}

// writeSQL sets the SQL, with guards if SQLite takes them, and returns its program.
func (q *query) writeSQL(byRowid bool) (sqlite.Program, error) {
	t, by := q.table, q.table.Key
	if byRowid {
		by = t.Rowid
	}
	window, err := findWindow(t.Conn)
	if err != nil {
		return nil, err
	}
	rows := t.SQL()
	if !byRowid && !t.Unique && t.Narrowed() { // the key is unique only among the candidates
		rows = "(SELECT *" + t.Candidates() + ")"
	}
	// CROSS JOIN keeps the window outermost, and so the rows in rank order.
	selection := "t." + strings.Join(table.QuoteAll(t.Columns), ", t.") + ", w.rank FROM " + window + " AS w CROSS JOIN " + rows + " AS t ON t." + sql.Quote(by) + " = w.key"
	if body := tidy.Guarded(t, q.rule, *q.rule.Query, ""); body != "" {
		q.sql = q.over(t.Columns, selection, body)
		if p, err := t.Conn.Explain(q.sql); !sqlite.IsBadSQL(err) {
			return p, err
		}
	}
	q.sql = q.over(t.Columns, selection, q.rule.Query.SQL)
	return t.Conn.Explain(q.sql)
}

// comparison returns how a column compares with a value.
func (q *query) comparison(column string) (affinity byte, collation string, err error) {
	p, err := q.table.Conn.Explain("SELECT " + sql.Quote(column) + " >= ?1 FROM " + q.table.SQL())
	var parameters []int // their registers
	for _, in := range p {
		if in.Opcode == "Variable" {
			parameters = append(parameters, in.P2)
		}
	}
	for _, in := range p {
		if in.Compares() && (slices.Contains(parameters, in.P1) || slices.Contains(parameters, in.P3)) {
			return max(in.Affinity(), 'A'), in.Collation(), nil
		}
	}
	return 'A', "BINARY", err
}

// foreignCollations returns the application's collations that a program may use.
func foreignCollations(p sqlite.Program) (names []string) {
	for _, in := range p {
		var used []string
		if keys, isKey := strings.CutPrefix(in.P4, "k("); isKey && !strings.HasPrefix(in.Opcode, "String") {
			used = strings.Split(strings.ToUpper(strings.TrimSuffix(keys, ")")), ",")[1:]
		} else if in.Compares() || in.Opcode == "CollSeq" {
			used = []string{in.Collation()}
		}
		for _, name := range used {
			name = strings.TrimPrefix(strings.TrimPrefix(name, "-"), "N.") // the direction, and the place of NULL
			if !slices.Contains([]string{"", "B", "NIL", "BINARY", "NOCASE", "RTRIM"}, name) && !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

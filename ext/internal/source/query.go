package source

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/tidy"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// query is a passes rule's query, bound to a table.
type query struct {
	conn   *sqlite.Conn
	table  *table.Table
	window *window
	rule   sql.Rule

	// sql asks it about the rows in the window.
	sql string
	// meaning describes what its verdicts depend on besides the rows' values.
	meaning string
	// plain says that it has no function or collation of the application's, and no column
	// that is unnamed or has a collation.
	plain bool
}

func (q *query) rankColumn() string {
	if strings.EqualFold(q.table.Match("rank"), "rank") {
		return "fair_rank"
	}
	return "rank"
}

// over returns SQL with a ranking, which has some columns and then the rank.
func (q *query) over(columns []string, selection, body string) string {
	names := strings.Join(append(table.QuoteAll(columns), q.rankColumn()), ", ")
	return "WITH ranking(" + names + ") AS (SELECT " + selection + ") SELECT * FROM (" + body + ")"
}

// overNothing returns the query, with a ranking of some columns that reads no table.
func (q *query) overNothing(columns []string) string {
	return q.over(columns, strings.Repeat("?1, ", len(columns))+"?1", q.rule.Query.SQL)
}

// bindQuery vets the query of a passes rule, writes its SQL, and has the scan cover the columns that it reads.
func (src *Source) bindQuery(rule sql.Rule, w *window) error {
	t := src.table
	q := &query{conn: src.conn, table: t, window: w, rule: rule}
	src.queries[rule.Query] = q
	callees, err := src.vetter.Query(rule, q.overNothing(t.Columns), append(slices.Clone(t.Columns), q.rankColumn()))
	if err != nil {
		return err
	}
	named := t.ColumnsNamed(*rule.Query)
	unnamed, err := q.needs(without(t.Columns, named))
	if err != nil {
		return err
	}
	src.scan.cover(unnamed)
	p, err := q.writeSQL(src.scan.byRowid)
	if err != nil {
		return err
	}
	foreign := foreignCollations(p)
	for _, name := range callees {
		if src.vetter.IsForeign(name) {
			foreign = append(foreign, name)
		}
	}
	src.Foreign = src.Foreign || foreign != nil
	q.plain = foreign == nil && unnamed == nil
	return q.writeMeaning(callees, foreign, append(named, unnamed...))
}

// writeMeaning describes the functions that the query calls, what is the application's, and how its columns compare.
func (q *query) writeMeaning(callees, foreign, columns []string) error {
	slices.Sort(foreign)
	slices.Sort(callees)
	q.meaning = fmt.Sprintf("%q %q", callees, foreign)
	for _, column := range columns {
		affinity, collation, err := q.comparison(column)
		if err != nil {
			return err
		}
		q.meaning += fmt.Sprintf(" %q %c %q", column, affinity, collation)
		q.plain = q.plain && collation == "BINARY"
	}
	return nil
}

func without(columns, others []string) []string {
	return slices.DeleteFunc(slices.Clone(columns), func(c string) bool { return slices.Contains(others, c) })
}

// needs returns those of some columns without which the query does not compile.
func (q *query) needs(columns []string) ([]string, error) {
	if len(columns) == 0 {
		return nil, nil
	}
	if err := q.conn.Compile(q.overNothing(without(q.table.Columns, columns))); !sqlite.IsBadSQL(err) {
		return nil, err
	}
	if len(columns) == 1 {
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
	t := q.table
	by := t.Key
	if byRowid {
		by = t.Rowid
	}
	window, err := findWindow(q.conn)
	if err != nil {
		return nil, err
	}
	rows := t.SQL()
	if !byRowid && !t.KeyIsRowid && t.Narrowed() { // the key is unique only among the candidates
		rows = "(SELECT *" + t.FromCandidates() + ")"
	}
	// CROSS JOIN keeps the window outermost, and so the rows in rank order.
	selection := "t." + strings.Join(table.QuoteAll(t.Columns), ", t.") + ", w.rank" +
		" FROM " + window + " AS w CROSS JOIN " + rows + " AS t ON t." + sql.Quote(by) + " = w.key"
	if body := tidy.Guarded(t, q.rule, *q.rule.Query, ""); body != "" {
		q.sql = q.over(t.Columns, selection, body)
		if p, err := q.conn.Explain(q.sql); !sqlite.IsBadSQL(err) {
			return p, err
		}
	}
	q.sql = q.over(t.Columns, selection, q.rule.Query.SQL)
	return q.conn.Explain(q.sql)
}

// comparison returns how a column compares with a value.
func (q *query) comparison(column string) (affinity byte, collation string, err error) {
	p, err := q.conn.Explain("SELECT " + sql.Quote(column) + " >= ?1 FROM " + q.table.SQL())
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

// builtInCollations has the names that programs give SQLite's own collations, and the lack of one.
var builtInCollations = []string{"", "B", "NIL", "BINARY", "NOCASE", "RTRIM"}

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
			if !slices.Contains(builtInCollations, name) && !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

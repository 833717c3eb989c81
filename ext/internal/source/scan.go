package source

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// Fingerprint is a hash of what answers depend on in a source's rows.
type Fingerprint struct {
	// named covers the scan. unnamed, if set, covers the other columns that passes rules read.
	named, unnamed string
	// ineligible, if set, covers the candidates that the option eligible knocks out.
	ineligible string
}

// String returns the fingerprint as it is stored.
func (f Fingerprint) String() string { return f.named + f.unnamed + f.ineligible }

// Matches reports whether a stored fingerprint shows no change. An older one may cover less.
func (f Fingerprint) Matches(stored string) bool {
	return stored == f.String() || stored == f.named+f.ineligible
}

// scan is the one pass that reads a source's rows, in key order. What it selects goes
// into the fingerprint, and so is part of the stored format.
type scan struct {
	conn  *sqlite.Conn
	table *table.Table
	// selected is the scoring columns, the key, the rowid if byRowid, and each of groupings.
	// Those are kept. Last, for the fingerprint alone, come the other columns that rules name.
	selected  []string
	kept      int
	named     []string // those other columns
	byRowid   bool
	groupings []sql.Rule // a rule for each different group, or list of EACH or PER expressions

	// ofIneligible is what a second pass selects of the ineligible rows: the key, each of groupings,
	// and for the fingerprint alone the tops and the columns that those name. It is nil without the option eligible.
	ofIneligible []string

	sql      string
	usesSink bool // whether it hands its rows to [sqlite.Sink], in place of returning them
	// unnamed are columns that passes rules read, but that it does not select.
	unnamed []string
}

func newScan(conn *sqlite.Conn, t *table.Table, rules []sql.Rule) *scan {
	s := &scan{conn: conn, table: t, selected: append(table.QuoteAll(t.Scoring), t.KeySQL())}
	hasQuery := slices.ContainsFunc(rules, func(r sql.Rule) bool { return r.Query != nil })
	s.byRowid = hasQuery && !t.KeyIsRowid && t.Rowid != ""
	if s.byRowid {
		s.selected = append(s.selected, t.Rowid)
	}
	var expressions []sql.Expression
	seen := map[string]bool{}
	for _, rule := range rules {
		expressions = append(expressions, rule.Expressions()...)
		for _, grouping := range []sql.Rule{rule, rule.Values(), rule.Lists()} {
			if id := groupingID(grouping); grouping.Group != nil && !seen[id] {
				seen[id] = true
				s.addGrouping(grouping)
			}
		}
	}
	s.kept = len(s.selected)
	for _, name := range t.ColumnsNamed(expressions...) {
		if !slices.Contains(t.Scoring, name) {
			s.selected = append(s.selected, sql.Quote(name))
			s.named = append(s.named, name)
		}
	}
	s.addTopsAndIneligible(rules)
	columns := strings.Join(s.selected, ", ")
	// Without an index SQLite visits rows by rowid, so they reach the sink in key order.
	s.usesSink = t.KeyIsRowid && len(s.selected) <= sqlite.MaxSinkColumns
	if s.usesSink {
		s.sql = "SELECT 1 FROM " + t.SQL() + " NOT INDEXED WHERE " + sinkSQL(t, columns, expressions) + t.OrderByKey()
	} else {
		s.sql = "SELECT " + columns + " FROM " + t.SQL() + " WHERE " + t.Considered() + t.OrderByKey()
	}
	return s
}

// sinkSQL returns the condition that hands some columns of each considered row to the sink.
func sinkSQL(t *table.Table, columns string, expressions []sql.Expression) string {
	sink := "CASE WHEN " + t.Considered() + " THEN " + sqlite.Sink + "(?1, " + columns + ") END"
	if where := t.Definition().Where; where != nil {
		expressions = append(expressions, where.Group...)
	}
	// Trying the sink first spares reading a column twice. It also tries the groups
	// and the option where on blank rows, where only a function could fail.
	calls := slices.ContainsFunc(expressions, func(e sql.Expression) bool { return e.Functions != nil })
	if calls || t.Eligible() != "" {
		return sink
	}
	sink = "coalesce(" + sqlite.NonBlankSink + "(?1, " + columns + "), " + sink + ")"
	if t.Where() == "" {
		return sink
	}
	return "CASE WHEN " + t.Where() + " THEN " + sink + " END"
}

func (s *scan) addGrouping(rule sql.Rule) {
	s.groupings = append(s.groupings, rule)
	for _, e := range rule.Group {
		if rule.Each {
			s.selected = append(s.selected, "("+e.SQL+")")
		} else {
			s.selected = append(s.selected, "NOT ("+e.SQL+")") // which is 1, 0 or NULL, whatever the group gives
		}
	}
}

func groupingID(rule sql.Rule) string {
	id := fmt.Sprint(rule.Each, rule.IsLists(), rule.IsValues())
	for _, e := range rule.Group {
		id += "," + e.SQL
	}
	return id
}

// cover makes the fingerprint cover some columns.
func (s *scan) cover(columns []string) {
	for _, column := range table.QuoteAll(columns) {
		if !slices.Contains(s.selected, column) && !slices.Contains(s.unnamed, column) {
			s.unnamed = append(s.unnamed, column)
		}
	}
}

// outline returns a short query that reads and calls all that matters of the scan.
func (s *scan) outline() string {
	selected := slices.Concat(s.selected, s.unnamed)
	if where := s.table.Where(); where != "" {
		selected = append(selected, "NOT "+where)
	}
	if eligible := s.table.Eligible(); eligible != "" {
		selected = append(selected, "NOT "+eligible)
	}
	return "SELECT " + strings.Join(selected, ", ") + " FROM " + s.table.SQL()
}

// run shows visit, if any, the first kept columns of the rows that are ranked. It then shows
// visitIneligible, if any, the key and the groupings of the others.
func (s *scan) run(kept int, visit, visitIneligible func(*sqlite.Batch) error) (f Fingerprint, err error) {
	t := s.table
	statement, err := s.conn.Prepare(s.sql)
	if err != nil {
		return f, fmt.Errorf("cannot read %s: %w", t.Name, err)
	}
	defer statement.Close()
	if s.usesSink {
		if err := statement.UseSink(); err != nil {
			return f, err
		}
	}
	if visit == nil {
		visit = func(*sqlite.Batch) error { return nil }
	}
	hash, err := statement.Scan(kept, len(t.Scoring), visit)
	f.named = hash.String()
	if err == nil && s.unnamed != nil {
		hash, err = t.Hash(table.Query{Select: s.unnamed, InKeyOrder: true})
		f.unnamed = hash.String()
	}
	if err == nil && s.ofIneligible != nil {
		f.ineligible, err = s.runIneligible(visitIneligible)
	}
	if sqlite.IsBadSQL(err) {
		err = fmt.Errorf("cannot read %s or its groups: %w", t.Name, err)
	}
	return f, err
}

package fair

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// source is a definition bound to a table or view as it is now: its names are
// resolved, and its rules are known to be safe to run.
type source struct {
	entry
	*sql.Definition
	x *extension

	columns []string // all of them
	scoring []string
	key     string
	rowid   string // a name for the rowid, or "" if it has none
	// unique says that the key is the rowid, and so needs no checking.
	unique bool
	// volatile says that the rows can change with no write to any database.
	volatile bool

	// scanSQL selects the scoring columns, the key, the rowid if a passes rule needs
	// it, each of groupings, and last, for the fingerprint alone, the other columns
	// that rules read.
	scanSQL   string
	sunk      bool // whether it hands them to the sink
	byRowid   bool
	groupings []sql.Rule // a rule for each different group, or list of EACH expressions
	kept      int
}

// spaces are the characters that SQLite skips before a number.
const spaces = " \t\n\v\f\r"

func trimSQL(value string) string { return "trim(" + value + ", char(32, 9, 10, 11, 12, 13))" }

func (x *extension) newSource(table entry, definition *sql.Definition) (*source, error) {
	if table.virtual {
		return nil, fmt.Errorf("%s is a virtual table: make a view of it, and index that with key=", table.name)
	}
	src := &source{entry: table, Definition: definition, x: x}
	if err := src.findColumns(); err != nil {
		return nil, err
	}
	selected := make([]string, 0, len(src.Scoring)+4)
	for _, c := range src.Scoring {
		name, err := src.column(c.Name)
		if err != nil {
			return nil, err
		}
		if slices.Contains(src.scoring, name) {
			return nil, fmt.Errorf("column %s is listed twice: list it once", name)
		}
		src.scoring, selected = append(src.scoring, name), append(selected, sql.Quote(name))
	}
	selected = append(selected, sql.Quote(src.key))
	if src.byRowid = !src.unique && src.rowid != "" && slices.ContainsFunc(src.Rules, func(r sql.Rule) bool { return r.Query != nil }); src.byRowid {
		selected = append(selected, src.rowid)
	}
	seen := map[string]bool{}
	for _, rule := range src.Rules {
		if id := groupingID(rule); rule.Query == nil && !seen[id] {
			seen[id], src.groupings = true, append(src.groupings, rule)
			for _, e := range rule.Group {
				if rule.Each {
					selected = append(selected, "("+e.SQL+")")
				} else {
					selected = append(selected, "NOT ("+e.SQL+")") // which is 1, 0 or NULL, whatever the group gives
				}
			}
		}
	}
	src.kept = len(selected)
	for _, name := range src.columnsRead(src.expressions()...) {
		if !slices.Contains(src.scoring, name) {
			selected = append(selected, sql.Quote(name))
		}
	}
	columns, order := strings.Join(selected, ", "), " ORDER BY "+sql.Quote(src.key)
	src.scanSQL = "SELECT " + columns + " FROM " + src.sql() + " WHERE " + src.notBlank() + order
	// Without an index SQLite visits rows by rowid, so they reach the sink in key order.
	if src.sunk = src.unique && len(selected) <= sqlite.MaxSinkColumns; src.sunk {
		sink := "CASE WHEN " + src.notBlank() + " THEN " + sqlite.Sink + "(?1, " + columns + ") END"
		// Trying the sink first spares reading a column twice. It also tries the groups
		// on blank rows, where only a function could fail.
		if !slices.ContainsFunc(src.expressions(), func(e sql.Expression) bool { return e.Functions != nil }) {
			sink = "coalesce(" + sqlite.ChoosySink + "(?1, " + columns + "), " + sink + ")"
		}
		src.scanSQL = "SELECT 1 FROM " + src.sql() + " NOT INDEXED WHERE " + sink + order
	}
	return src, src.vet()
}

func groupingID(rule sql.Rule) string {
	id := fmt.Sprint(rule.Each)
	for _, e := range rule.Group {
		id += "," + e.SQL
	}
	return id
}

// findColumns lists the columns, and chooses the key.
func (src *source) findColumns() error {
	rows, err := src.x.Query("PRAGMA " + sql.Quote(src.database) + ".table_xinfo(" + sql.Quote(src.name) + ")")
	if err != nil {
		return fmt.Errorf("cannot read %s: %w", src.name, err)
	}
	var primary []string
	for _, row := range rows {
		if src.columns = append(src.columns, row[1].Bytes); row[5].Int > 0 {
			primary = append(primary, row[1].Bytes)
		}
	}
	rowids := slices.DeleteFunc([]string{"rowid", "_rowid_", "oid"}, func(name string) bool { return src.view || src.match(name) != "" })
	if len(rowids) > 0 && primary != nil {
		// Only a table with a primary key can be WITHOUT ROWID.
		if err := src.x.Exec("SELECT " + rowids[0] + " FROM " + src.sql() + " LIMIT 0"); sqlite.IsBadSQL(err) {
			rowids = nil
		} else if err != nil {
			return err
		}
	}
	if len(rowids) > 0 {
		src.rowid = rowids[0]
	}
	switch {
	case slices.Contains(rowids, strings.ToLower(src.Key)), src.Key == "" && len(primary) != 1 && src.rowid != "":
		src.key, src.unique = src.rowid, true
	case src.Key != "":
		src.key, err = src.column(src.Key)
	case len(primary) == 1:
		src.key = primary[0]
	default:
		err = fmt.Errorf("%s has no rowid and no primary key of one column: name a unique column with the option key=", src.name)
	}
	if err == nil && src.rowid != "" && slices.Equal(primary, []string{src.key}) {
		// A primary key with no index of its own is the rowid by another name.
		rows, err = src.x.Query("PRAGMA " + sql.Quote(src.database) + ".index_list(" + sql.Quote(src.name) + ")")
		src.unique = !slices.ContainsFunc(rows, func(row []sqlite.Value) bool { return row[3].Bytes == "pk" })
	}
	return err
}

// match returns the column that a name means, whatever its letter case or the
// spaces around it, or "".
func (src *source) match(name string) string {
	if slices.Contains(src.columns, name) {
		return name
	}
	for _, tidy := range []func(string) string{strings.Clone, func(s string) string { return strings.Trim(s, spaces+"\ufeff") }} {
		for _, column := range src.columns {
			if strings.EqualFold(tidy(column), name) {
				return column
			}
		}
	}
	return ""
}

func (src *source) column(name string) (string, error) {
	if column := src.match(name); column != "" {
		return column, nil
	}
	return "", fmt.Errorf("no such column: %s; %s", name, src.describeColumns())
}

// describeColumns lists the columns, and names the likely cause where an import has mangled them.
func (src *source) describeColumns() string {
	names, cause := slices.Clone(src.columns), ""
	for i, name := range names {
		if strings.Trim(name, spaces) != name {
			names[i], cause = `"`+name+`"`, ": write the spaces too, in double quotes, or rename the column"
		}
	}
	if !utf8.ValidString(names[0]) {
		cause = ": if it was imported, save the file as UTF-8 first"
	} else if len(names) == 1 && strings.ContainsAny(names[0], ";\t,|") {
		cause = ": if it was imported, set the file's own separator first"
	}
	return fmt.Sprintf("%s has the columns %s%s", src.name, strings.ToValidUTF8(list(names), "?"), cause)
}

// expressions returns all the rules' SQL.
func (src *source) expressions() (all []sql.Expression) {
	for _, rule := range src.Rules {
		all = append(all, rule.Expressions()...)
	}
	return all
}

// columnsRead returns the columns that expressions may read, in the order that
// they name them, so that a table's other columns and their order do not matter.
func (src *source) columnsRead(expressions ...sql.Expression) (columns []string) {
	seen := map[string]bool{}
	for _, e := range expressions {
		names := e.Names
		if e.AllColumns {
			names = src.columns
		}
		for _, name := range names {
			if column := src.match(name); column != "" && !seen[column] {
				seen[column], columns = true, append(columns, column)
			}
		}
	}
	return columns
}

// notBlank returns the condition that a row has some cell that is not blank.
func (src *source) notBlank() string {
	// Every number sorts before all text, which settles nearly every row at once.
	condition := "(+" + sql.Quote(src.scoring[0]) + " < '' OR CASE"
	for _, column := range src.columns {
		condition += " WHEN " + trimSQL(sql.Quote(column)) + " <> '' THEN 1"
	}
	return condition + " END)"
}

// candidates returns the FROM and WHERE clauses of the rows that are ranked.
func (src *source) candidates() string {
	clauses := " FROM " + src.sql() + " WHERE " + src.notBlank()
	if src.Missing == sql.MissingSkip {
		for _, column := range src.scoring {
			clauses += " AND " + trimSQL(sql.Quote(column)) + " <> ''"
		}
	}
	return clauses
}

// scan reads the rows, and returns their fingerprint.
func (src *source) scan(kept int, visit func(*sqlite.Batch) error) (string, error) {
	s, err := src.x.Prepare(src.scanSQL)
	if err != nil {
		return "", src.blame(err)
	}
	defer s.Close()
	if src.sunk {
		if err := s.UseSink(); err != nil {
			return "", err
		}
	}
	hash, err := s.Scan(kept, len(src.scoring), visit)
	if sqlite.IsBadSQL(err) {
		err = fmt.Errorf("cannot read %s or its groups: %w", src.name, err)
	}
	return fmt.Sprintf("%016x%016x", hash[0], hash[1]), err
}

// fingerprint returns a hash of all that the answers depend on in the rows.
func (src *source) fingerprint() (string, error) {
	return src.scan(0, func(*sqlite.Batch) error { return nil })
}

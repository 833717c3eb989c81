package source

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// Finder finds rows by their keys, for one scanned table in one run of a statement.
//
// SQLite tells a table neither what it converts for a comparison, nor what a collation does.
// But it applies the comparison itself, so it is enough to find every key that might match.
type Finder struct {
	src  *Source
	rows *Rows
	// Each is asked of SQLite when it is first needed.
	converts, ownCollation *bool
	found                  []int
}

// NewFinder returns a finder of a source's rows.
func NewFinder(src *Source, rows *Rows) *Finder { return &Finder{src: src, rows: rows} }

// LooksUp reports whether some comparisons of a key ask for single values of it.
func LooksUp(comparisons []sqlite.Comparison) bool {
	return slices.ContainsFunc(comparisons, isEquality)
}

func isEquality(c sqlite.Comparison) bool { return c.Operator == "=" || c.Operator == "IS" }

func isBuiltIn(collation string) bool {
	return slices.Contains([]string{"BINARY", "NOCASE", "RTRIM"}, strings.ToUpper(collation))
}

// Find returns all the rows that may meet some comparisons of their key, in any order and
// perhaps twice, unless it cannot narrow them down. They are the caller's until the next
// call. It refuses what [Rows.CheckKeyComparisons] does.
func (f *Finder) Find(comparisons []sqlite.Comparison) (rows []int, narrowed bool, err error) {
	var doubtful []sqlite.Comparison
	k := f.rows.keys
	f.found = f.found[:0]
	narrowed = LooksUp(comparisons)
	for i, c := range comparisons {
		first := len(f.found)
		harmless := false
		if isEquality(c) {
			f.found = k.appendAlike(f.found, c.Value)
			narrowed = narrowed && (c.Value.Type != sqlite.Text || isBuiltIn(c.Collation) || !k.hasText())
			if k.doubtful(comparisons[i:i+1]) == nil {
				continue
			}
			if harmless, err = f.isHarmless(c, f.found[first:]); err != nil {
				return nil, false, err
			}
		}
		if !harmless {
			doubtful = append(doubtful, c)
		}
	}
	return f.found, narrowed, f.rows.CheckKeyComparisons(f.src, doubtful)
}

// isHarmless reports whether the table's own column is sure to treat an equality as a list of
// the keys does, given the keys that look like its value. That spares a join a query per row.
func (f *Finder) isHarmless(c sqlite.Comparison, alike []int) (bool, error) {
	isText := func(row int) bool { return f.rows.keys.at(row).Type == sqlite.Text }
	if c.Value.Type != sqlite.Text && slices.ContainsFunc(alike, isText) {
		return remember(&f.converts, c.Numeric)
	}
	_, numeric := number.Of(c.Value)
	if c.Value.Type == sqlite.Text && len(alike) > 0 && (numeric || c.Collation == "BINARY") {
		return false, nil
	}
	foreign, err := remember(&f.ownCollation, f.hasOwnCollation)
	return !foreign && isBuiltIn(c.Collation), err
}

// hasOwnCollation reports whether the key may have a collation of the application's.
func (f *Finder) hasOwnCollation() (bool, error) {
	t := f.src.table
	p, err := f.src.conn.Explain("SELECT " + sql.Quote(t.Key) + " = '' FROM " + t.SQL())
	for _, in := range p {
		if in.Compares() && !isBuiltIn(in.Collation()) {
			return true, err
		}
	}
	return false, err
}

func remember(known **bool, ask func() (bool, error)) (bool, error) {
	if *known == nil {
		answer, err := ask()
		if err != nil {
			return false, err
		}
		*known = &answer
	}
	return **known, nil
}

// CheckKeyComparisons refuses comparisons that would select other rows from a list of the
// keys than from the table. A list has neither the column's affinity nor its collation.
func (r *Rows) CheckKeyComparisons(src *Source, comparisons []sqlite.Comparison) error {
	for _, c := range r.keys.doubtful(comparisons) {
		if err := checkKeyComparison(src.table, c); err != nil {
			return err
		}
	}
	return nil
}

func checkKeyComparison(t *table.Table, c sqlite.Comparison) error {
	key := t.KeySQL()
	own := key + " " + c.Operator + " ?1"
	if c.Collation != "BINARY" {
		own += " COLLATE " + sql.Quote(c.Collation)
	}
	listed := "+" + key + " " + c.Operator + " ?1 COLLATE " + sql.Quote(c.Collation)
	differs := "(" + own + ") IS NOT (" + listed + ")"
	if c.Operator == "=" { // so that an index serves
		differs = own + " AND NOT " + listed
	}
	row, err := t.First(table.Query{Select: []string{key}, Where: differs, Parameters: []sqlite.Value{c.Value}})
	if row == nil {
		return err
	}
	if (row[0].Type == sqlite.Text) != (c.Value.Type == sqlite.Text) {
		if numeric, err := c.Numeric(); err != nil || numeric {
			return err
		}
	}
	return fmt.Errorf("key %s %v would treat the key %v otherwise than %s.%s does, "+
		"since key has no type or collation of its own: "+
		"write the value as the table holds it, add COLLATE, or join the table and compare its column",
		c.Operator, c.Value, row[0], t.Name, t.Key)
}

package source

import (
	"fmt"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/catalog"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// Rows is a source's rows at one moment, and its rules compiled for them.
type Rows struct {
	Table  *engine.Table
	Oracle engine.Oracle
	Score  Score

	Fingerprint Fingerprint
	Meaning     Meaning

	// Ranges has each scoring column's least and greatest value, as its scale has them.
	Ranges [][2]float64
	// Skipped counts the rows that missing=skip left out.
	Skipped int
	// Warnings has a sentence for each thing in the rows that is allowed, but likely a mistake.
	Warnings []string

	keys   *keys
	judges []*judge
}

// Meaning describes what verdicts depend on besides the definition and the rows' values:
// FA*IR's minimums, who reaches a pass mark, and how a passes query compares its columns. It is
// zero for other rules.
type Meaning struct {
	Text string
	// Unusual says that an index which recorded no meaning may well have had another.
	Unusual bool
}

// Read returns a source's rows, and makes room for so many at once.
func Read(src *Source, room int) (*Rows, error) {
	r := newReader(src, room)
	rows, err := r.read()
	if err != nil {
		return nil, catalog.BlameAuthorizer(src.table.Conn, err, src.table.Object, slices.Concat(src.table.Scoring, []string{src.table.Key}, groupColumns(src))...)
	}
	return rows, nil
}

func groupColumns(src *Source) (columns []string) {
	for _, rule := range src.withWhere(src.scan.groupings) {
		columns = append(columns, src.table.ColumnsNamed(rule.Group...)...)
	}
	return columns
}

// Key returns a row's key.
func (r *Rows) Key(row int) sqlite.Value { return r.keys.at(row) }

// CheckKeyComparisons refuses comparisons that would select other rows from a list of the
// keys than from the table. A list has neither the column's affinity nor its collation.
func (r *Rows) CheckKeyComparisons(src *Source, comparisons []sqlite.Comparison) error {
	t, key := src.table, sql.Quote(src.table.Key)
	for _, c := range r.keys.doubtful(comparisons) {
		own := key + " " + c.Operator + " ?1"
		if c.Collation != "BINARY" {
			own += " COLLATE " + sql.Quote(c.Collation)
		}
		listed := "+" + key + " " + c.Operator + " ?1 COLLATE " + sql.Quote(c.Collation)
		differs := "(" + own + ") IS NOT (" + listed + ")"
		if c.Operator == "=" { // so that an index serves
			differs = own + " AND NOT " + listed
		}
		rows, err := t.Conn.Query("SELECT "+key+t.Candidates()+" AND "+differs+" LIMIT 1", c.Value)
		if err != nil {
			return err
		}
		if rows == nil {
			continue
		}
		if (rows[0][0].Type == sqlite.Text) != (c.Value.Type == sqlite.Text) {
			if numeric, err := c.Numeric(); err != nil {
				return err
			} else if numeric {
				continue
			}
		}
		return fmt.Errorf("key %s %v would treat the key %v otherwise than %s.%s does, since key has no type or collation of its own: "+
			"write the value as the table holds it, add COLLATE, or join the table and compare its column", c.Operator, c.Value, rows[0][0], t.Name, t.Key)
	}
	return nil
}

// AsksSQLite reports whether verdicts read the table again, as those of a passes rule do.
func (r *Rows) AsksSQLite() bool { return r.judges != nil }

// Release frees the statements that verdicts have prepared. It must be called before the
// call from SQLite returns.
func (r *Rows) Release() {
	for _, j := range r.judges {
		j.release()
	}
}

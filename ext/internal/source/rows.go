package source

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/catalog"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/tidy"
)

// Rows is a source's rows at one moment, and its rules compiled for them.
type Rows struct {
	Table  *engine.Table
	Oracle engine.Oracle
	Score  Score
	// Outcome has each candidate's value of the option outcome, as it is written, whatever its direction.
	// It is NaN where that is unknown, and nil without the option.
	Outcome []float64

	Fingerprint Fingerprint
	Meaning     Meaning

	// Ranges has each scoring column's least and greatest value, as its scale has them.
	Ranges [][2]float64
	// Skipped counts the rows that missing=skip left out.
	Skipped int

	keys   *keys
	judges []*judge
	// These are for the warnings. They share their values and rows with Table and Oracle.
	columns      []column
	groupings    []tidy.Grouping
	requirements []engine.Requirement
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
func Read(src *Source, room int) (*Rows, error) { return ReadIfChanged(src, room, Fingerprint{}) }

// ReadIfChanged is [Read], but returns nil if the rows still have a fingerprint. That takes a little longer
// than [Source.Fingerprint] if they do, and spares a scan if they do not.
func ReadIfChanged(src *Source, room int, known Fingerprint) (*Rows, error) {
	r := newReader(src, room)
	rows, err := r.read(known)
	if err != nil {
		columns := slices.Concat(src.table.Scoring, []string{src.table.Key}, groupColumns(src))
		return nil, catalog.BlameAuthorizer(src.conn, err, src.table.Object, columns...)
	}
	return rows, nil
}

func groupColumns(src *Source) (columns []string) {
	for _, rule := range src.withConditions(src.groupsAndTops()) {
		columns = append(columns, src.table.ColumnsNamed(rule.Group...)...)
	}
	return columns
}

// Key returns a row's key.
func (r *Rows) Key(row int) sqlite.Value { return r.keys.at(row) }

// AsksSQLite reports whether verdicts read the table again, as those of a passes rule do.
func (r *Rows) AsksSQLite() bool { return r.judges != nil }

// Release frees the statements that verdicts have prepared. It must be called before the
// call from SQLite returns.
func (r *Rows) Release() {
	for _, j := range r.judges {
		j.release()
	}
}

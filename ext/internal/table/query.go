package table

import (
	"fmt"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// Query is a SELECT over the candidates.
type Query struct {
	// Select has the SQL of each column of the result.
	Select   []string
	Distinct bool
	// Where is a further condition, or "". Parameters are its ?1, ?2 and so on.
	Where      string
	Parameters []sqlite.Value
	InKeyOrder bool
}

func (t *Table) statement(q Query) string {
	statement := "SELECT "
	if q.Distinct {
		statement += "DISTINCT "
	}
	statement += strings.Join(q.Select, ", ") + t.FromCandidates()
	if q.Where != "" {
		statement += " AND " + q.Where
	}
	if q.InKeyOrder {
		statement += t.OrderByKey()
	}
	return statement
}

// Exactly returns the condition that an expression is the first parameter, byte for byte.
func Exactly(expression string) string { return "+(" + expression + ") COLLATE BINARY = ?1" }

// First returns a query's first row, or nil if it has none.
func (t *Table) First(q Query) ([]sqlite.Value, error) {
	rows, err := t.conn.Query(t.statement(q)+" LIMIT 1", q.Parameters...)
	if len(rows) == 0 {
		return nil, err
	}
	return rows[0], err
}

// Each shows visit a query's rows. A row lasts only until the next, so a value that is kept needs its Keep.
func (t *Table) Each(q Query, visit func(row []sqlite.Value) error) error {
	row := make([]sqlite.Value, len(q.Select))
	_, err := t.Scan(q, len(row), func(b *sqlite.Batch) error {
		for i := range b.Rows {
			for j := range row {
				row[j] = b.Value(i, j)
			}
			if err := visit(row); err != nil {
				return err
			}
		}
		return nil
	})
	return err
}

// EachValue shows visit each value that an expression has, once. Two texts are the same only byte for byte.
func (t *Table) EachValue(expression, where string, visit func(sqlite.Value) error) error {
	q := Query{Select: []string{"(" + expression + ") COLLATE BINARY"}, Distinct: true, Where: where}
	return t.Each(q, func(row []sqlite.Value) error { return visit(row[0]) })
}

// Hash runs a query to its end, and returns the fingerprint of its rows.
func (t *Table) Hash(q Query) (sqlite.Fingerprint, error) {
	return t.Scan(q, 0, func(*sqlite.Batch) error { return nil })
}

// Scan shows visit the first columns of a query's rows, a batch at a time, and returns their fingerprint.
func (t *Table) Scan(q Query, columns int, visit func(*sqlite.Batch) error) (sqlite.Fingerprint, error) {
	s, err := t.conn.Prepare(t.statement(q), q.Parameters...)
	if err != nil {
		return sqlite.Fingerprint{}, err
	}
	defer s.Close()
	return s.Scan(columns, 0, visit)
}

// Commonest returns up to so many values of an expression, those of most candidates first.
func (t *Table) Commonest(expression string, most int) (values []sqlite.Value, err error) {
	rows, err := t.conn.Query(fmt.Sprint(t.statement(Query{Select: []string{expression}}),
		" GROUP BY 1 ORDER BY count(*) DESC, 1 LIMIT ", most))
	for _, row := range rows {
		values = append(values, row[0])
	}
	return values, err
}

// Evaluate returns the value of an expression that reads no row.
func (t *Table) Evaluate(expression string) (sqlite.Value, error) {
	rows, err := t.conn.Query("SELECT " + expression)
	if len(rows) == 0 {
		return sqlite.Value{}, err
	}
	return rows[0][0], err
}

// Count returns the number of all the rows of a table, which is quick. For a view it returns 0.
func (t *Table) Count() (int, error) {
	if t.View {
		return 0, nil
	}
	count, err := t.Evaluate("count(*) FROM " + t.SQL())
	if err != nil {
		return 0, fmt.Errorf("cannot read %s: %w", t.Name, err)
	}
	return int(count.Int), nil
}

// KeySQL returns the key's name, in quotes.
func (t *Table) KeySQL() string { return sql.Quote(t.Key) }

// OrderByKey returns the ORDER BY clause by which rows are numbered.
func (t *Table) OrderByKey() string { return " ORDER BY " + t.KeySQL() }

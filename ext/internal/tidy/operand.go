package tidy

import (
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// operand is a part of a rule that has a value in each row.
type operand struct {
	// text is as written, and term is that in a form which any operator can take.
	text, term string
	// sql gives its value in a query of the table.
	sql string
	// column is set if it is just one.
	column string
}

// operandOf returns a node as an operand, if it reads the table's columns and no other rows.
func operandOf(t *table.Table, n *sql.Node) (o operand, found bool) {
	for part := range n.All() {
		// These could name one of the database's tables, where the rule meant a table of its own.
		if isKeyword(part, "SELECT", "IN", "OVER") {
			return o, false
		}
		found = found || part.Kind == sql.ColumnNode
	}
	o = operand{text: n.Text, term: n.Text, sql: "(" + t.Unqualified(n) + ")", column: columnOf(t, n)}
	if n.Kind != sql.ColumnNode && n.Kind != sql.CallNode {
		o.term = "(" + n.Text + ")"
	}
	return o, found
}

// eachValue shows visit each different value of the operand. It fails with bad SQL if that is an aggregate.
func (o operand) eachValue(t *table.Table, visit func(value.Value) error) error {
	if o.column != "" {
		return t.EachValueOf(o.column, visit)
	}
	return t.EachValue(o.sql, o.sql+" IS NOT NULL", visit)
}

// describeCell describes the operand's value in a row.
func (o operand) describeCell(t *table.Table, key value.Value, holds string) string {
	if o.column != "" {
		return t.DescribeCell(o.column, key, holds)
	}
	return t.DescribeCell(o.text, key, holds)
}

// advise returns the cure for spellings that some SQL, if there is any, makes the same.
func advise(replacement string) string {
	if replacement == "" {
		return "tidy the values"
	}
	return "write " + replacement + ", or tidy the values"
}

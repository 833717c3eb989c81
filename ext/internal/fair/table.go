package fair

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// table declares a virtual table whose rows are values of type R.
type table[R any] struct {
	signature signature
	// columns are the visible ones, and outputs the hidden ones that a row fills.
	columns, outputs []column[R]
	// inputs are the hidden columns that WHERE sets.
	inputs []input
	// key, if set, is the column of keys, by which rows are looked up.
	key string
	// labels are the columns of text that [table.mayKeep] goes by.
	labels []string
}

// column is a column's declaration, such as "rank INTEGER", and how a row fills it.
type column[R any] struct {
	declaration string
	get         func(R) sqlite.Value
}

// arguments returns how many the table takes as a function.
func (t *table[R]) arguments() int {
	n := t.signature.places()
	// SQLite would hand a surplus argument to the next hidden column, so one more is taken, to refuse it.
	if t.inputs != nil || t.outputs != nil {
		n++
	}
	return n
}

// module returns the table as SQLite is told of it.
func (t *table[R]) module(scan sqlite.Table) *sqlite.Module {
	m := &sqlite.Module{Arguments: t.arguments(), Key: t.key, Labels: t.labels, Function: scan}
	for _, c := range t.columns {
		m.Columns = append(m.Columns, c.declaration)
	}
	for _, in := range t.inputs {
		m.Options = append(m.Options, in.name)
	}
	for _, c := range t.outputs {
		m.Outputs = append(m.Outputs, c.declaration)
	}
	return m
}

// bind reads a scan's arguments and its hidden inputs.
func (t *table[R]) bind(call sqlite.Call) (arguments, *question, error) {
	args, err := t.signature.bind(call.Arguments[:t.arguments()])
	if err != nil {
		return args, nil, err
	}
	q := newQuestion()
	for i, v := range call.Arguments[t.arguments():][:len(t.inputs)] {
		if isUnset(v) {
			continue
		}
		if err := t.inputs[i].read(q, v); err != nil {
			return args, nil, t.inputs[i].refusal(v, err)
		}
	}
	return args, q, nil
}

// showDefaults has the hidden inputs that were not set show the values that were used.
func (t *table[R]) showDefaults(call sqlite.Call, q *question) {
	values := call.Arguments[t.arguments():]
	for i := range t.inputs {
		if used := t.inputs[i].used; used != nil && isUnset(values[i]) {
			values[i] = used(q)
		}
	}
}

// reads reports whether a scan's statement reads the output of a name.
func (t *table[R]) reads(call sqlite.Call, name string) bool {
	return call.Outputs != 0 && call.Outputs.Has(slices.IndexFunc(t.outputs, func(c column[R]) bool {
		return strings.HasPrefix(c.declaration, name+" ")
	}))
}

// mayKeep reports whether a row's labels may meet the statement's equalities. SQLite applies those
// itself, so it is enough to leave out no row that does.
func (t *table[R]) mayKeep(call sqlite.Call, row R) bool {
	// Several equalities of one column may be the values of an IN, so any of them will do.
	matched := map[int]bool{}
	for _, c := range call.LabelComparisons {
		if c.Operator == "=" || c.Operator == "IS" {
			matched[c.Column] = matched[c.Column] || mayEqual(t.columnAt(c.Column).get(row), c)
		}
	}
	return !slices.Contains(slices.Collect(maps.Values(matched)), false)
}

// columnAt returns a visible column or an output, by its place among all the table's columns.
func (t *table[R]) columnAt(place int) column[R] {
	if place < len(t.columns) {
		return t.columns[place]
	}
	return t.outputs[place-len(t.columns)-t.arguments()-len(t.inputs)]
}

// mayEqual reports whether SQLite may find a label equal to a comparison's value.
func mayEqual(label sqlite.Value, c sqlite.Comparison) bool {
	const slack = 1e-14 // SQLite writes a number with 15 digits
	if isUnset(label) || isUnset(c.Value) {
		return isUnset(label) && isUnset(c.Value)
	}
	x, isNumber := number.Of(label)
	if y, otherIsNumber := number.Of(c.Value); isNumber && otherIsNumber && math.Abs(x-y) <= slack*math.Abs(y) {
		return true
	}
	return label.Bytes == c.Value.Bytes || math.IsInf(c.Value.Real, 0) || !strings.EqualFold(c.Collation, "BINARY")
}

// rows returns a scan's result of so many rows. Outputs that the statement does not read stay NULL.
func (t *table[R]) rows(call sqlite.Call, count int, at func(i int) R) sqlite.Rows {
	read := call.Outputs
	return sqlite.Rows{Count: count, Fill: func(i int, values []sqlite.Value) { t.fill(values, at(i), read) }}
}

// oneRow is rows for a single one, with less to allocate.
func (t *table[R]) oneRow(call sqlite.Call, row R) sqlite.Rows {
	read := call.Outputs
	return sqlite.Rows{Count: 1, Fill: func(_ int, values []sqlite.Value) { t.fill(values, row, read) }}
}

func (t *table[R]) fill(values []sqlite.Value, row R, read sqlite.Outputs) {
	for j := range t.columns {
		values[j] = t.columns[j].get(row)
	}
	for j := range t.outputs {
		if read.Has(j) {
			values[len(t.columns)+j] = t.outputs[j].get(row)
		}
	}
}

// rowsOf is rows for a slice.
func (t *table[R]) rowsOf(call sqlite.Call, all []R) sqlite.Rows {
	return t.rows(call, len(all), func(i int) R { return all[i] })
}

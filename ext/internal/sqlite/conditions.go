package sqlite

// #include "bridge.h"
import "C"

import (
	"fmt"
	"runtime/cgo"
	"slices"
	"unsafe"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/program"
)

// A hidden column is an input, which only = and IN can set. Any other condition on it
// merely tests its default. This file makes that an error where it would lose the row.

// Comparison is a condition that compares a column with a value. An IN makes one for each value.
type Comparison struct {
	// Operator is as SQL writes it, with the column on its left.
	Operator, Collation string
	Value               Value

	table  *openTable
	column int
}

var operators = map[C.int]string{
	C.SQLITE_INDEX_CONSTRAINT_EQ: "=", C.SQLITE_INDEX_CONSTRAINT_NE: "<>",
	C.SQLITE_INDEX_CONSTRAINT_IS: "IS", C.SQLITE_INDEX_CONSTRAINT_ISNOT: "IS NOT",
	C.SQLITE_INDEX_CONSTRAINT_ISNULL: "IS", C.SQLITE_INDEX_CONSTRAINT_ISNOTNULL: "IS NOT",
	C.SQLITE_INDEX_CONSTRAINT_LT: "<", C.SQLITE_INDEX_CONSTRAINT_LE: "<=",
	C.SQLITE_INDEX_CONSTRAINT_GT: ">", C.SQLITE_INDEX_CONSTRAINT_GE: ">=",
}

//export fairGoCompare
func fairGoCompare(handle C.uintptr_t, c *C.fair_comparison, collationSize C.int) {
	var value [1]Value
	readArguments(value[:], &c.value)
	t := cgo.Handle(handle).Value().(*openTable)
	t.comparisons = append(t.comparisons, Comparison{operators[c.op], C.GoStringN(c.collation, collationSize), value[0], t, int(c.column)})
}

func splitComparisons(all []Comparison) (visible, hidden []Comparison) {
	for _, c := range all {
		if c.column < len(c.table.module.Columns) {
			visible = append(visible, c)
		} else {
			hidden = append(hidden, c)
		}
	}
	return visible, hidden
}

// acceptsDefault refuses a comparison of a hidden column that the column's default fails.
func (c Comparison) acceptsDefault(defaults []Value) error {
	hidden := c.column - len(c.table.module.Columns)
	rows, err := c.table.conn.Query("SELECT 1 WHERE ?1 "+c.Operator+" ?2", defaults[hidden], c.Value)
	if err == nil && rows == nil {
		err = unsetInput(c.table.module.hiddenName(hidden))
	}
	return err
}

// Numeric reports whether SQLite turns text into numbers for the comparison, as it does
// when the value comes from a column of numbers.
func (c Comparison) Numeric() (bool, error) {
	programs, err := c.table.conn.Running()
	return slices.ContainsFunc(programs, func(p program.Program) bool { return p.Converts(c.table.address, c.column) }), err
}

func unsetInput(name string) error {
	return fmt.Errorf("%[1]s is an input, which this condition does not set: write %[1]s = value or %[1]s IN (values), "+
		"joined to the rest by AND, and use UNION ALL in place of OR", name)
}

// fairGoReview finds the hidden columns by which the running statements filter a table's rows,
// other than with an output, as in angle > tolerance. It refuses a later test that fails a default.
//
//export fairGoReview
func fairGoReview(table *C.fair_table, cursor *C.fair_cursor, message **C.char) C.int {
	t, visible := cgo.Handle(table.handle).Value().(*openTable), int(table.visible)
	return t.conn.report(message, func() error {
		defaults := map[int]program.Default{}
		for hidden, v := range unsafe.Slice(cursor.batch.values, table.hidden) {
			if kind := Type(v._type); cursor.settled>>hidden&1 == 0 && kind != Text && kind != Blob {
				defaults[hidden] = program.Default{Null: kind != Integer && kind != Float, Number: float64(v.integer) + float64(v.real)}
			}
		}
		programs, err := t.conn.Running()
		cursor.tested, cursor.equated = 0, 0
		for _, p := range programs {
			if hidden, rejects := p.Rejects(t.address, visible, defaults); rejects {
				return unsetInput(t.module.hiddenName(hidden))
			}
			for column, equality := range p.Filters(t.address, visible) {
				cursor.tested |= 1 << (column - visible)
				cursor.equated |= C.uint(flag(equality)) << (column - visible)
			}
		}
		return err
	})
}

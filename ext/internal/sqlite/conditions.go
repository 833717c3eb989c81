package sqlite

// #include "bridge.h"
import "C"

import (
	"fmt"
	"iter"
	"runtime/cgo"
	"slices"
	"strconv"
	"strings"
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
	for _, p := range programs {
		for t := range testsOf(p, c.table.address) {
			in, after := p[t.at], p[t.at+1] // an IN tests for NULL before it converts
			if slices.Contains(t.columns, c.column) && (in.Compares() && in.Affinity() >= 'C' || converts(p[t.at-1]) || converts(after)) {
				return true, nil
			}
		}
	}
	return false, err
}

func converts(in Instruction) bool { return in.Opcode == "Affinity" && in.P4 >= "C" }

func unsetInput(name string) error {
	return fmt.Errorf("%[1]s is an input, which this condition does not set: write %[1]s = value or %[1]s IN (values), "+
		"joined to the rest by AND, and use UNION ALL in place of OR", name)
}

// refuseTests returns an error if a running statement filters rows by one of some hidden
// columns, a bit for each. It may compare one with an output, as in angle > tolerance.
func refuseTests(table *openTable, hidden uint) error {
	if hidden == 0 {
		return nil
	}
	visible := len(table.module.Columns)
	programs, err := table.conn.Running()
	for _, p := range programs {
		for t := range testsOf(p, table.address) {
			for _, column := range t.columns {
				if slices.Min(t.columns) >= visible && hidden>>(column-visible)&1 == 1 && skipsRows(p, t.at) {
					return unsetInput(table.module.hiddenName(column - visible))
				}
			}
		}
	}
	return err
}

// test is a jump that depends on a value, with a table's columns that were read for it.
type test struct {
	at      int
	columns []int
}

func isTest(in Instruction) bool {
	return in.Compares() || slices.Contains([]string{"If", "IfNot", "IsNull", "NotNull", "NotFound"}, in.Opcode)
}

// testsOf yields a program's tests of the virtual table at an address.
func testsOf(p Program, address uintptr) iter.Seq[test] {
	return func(yield func(test) bool) {
		var columns []int
		ours := map[int]bool{} // by cursor
		for i, in := range p {
			switch {
			case in.Opcode == "VOpen":
				at, _ := strconv.ParseUint(strings.TrimPrefix(in.P4, "vtab:"), 16, 64)
				ours[in.P1] = uintptr(at) == address
			case in.Opcode == "VColumn" && ours[in.P1]:
				columns = append(columns, in.P2)
			case in.Opcode == "VFilter", strings.HasSuffix(in.Opcode, "Next"):
				columns = nil
			case isTest(in) && columns != nil:
				if !yield(test{i, columns}) {
					return
				}
				columns = nil
			}
		}
	}
}

// skipsRows reports whether the test at an index, or one after it in the same loop, goes
// on to the next row. One that does not is part of a result, as in a CASE.
func skipsRows(p Program, at int) bool {
	start := at - p[at].Address
	for _, in := range p[at:] {
		if in.Opcode == "VNext" || strings.HasPrefix(in.Opcode, "Agg") {
			break
		}
		if to := start + in.P2; (isTest(in) || in.Opcode == "Goto") && to < len(p) && strings.HasSuffix(p[to].Opcode, "Next") {
			return true
		}
	}
	return false
}

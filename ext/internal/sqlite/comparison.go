package sqlite

// #include "bridge.h"
import "C"

import (
	"fmt"
	"slices"
	"unsafe"
)

// Comparison is a condition that compares a column with a value. An IN makes one for each value.
type Comparison struct {
	// Column is the column's place in its table.
	Column int
	// Operator is as SQL writes it, with the column on its left.
	Operator  string
	Collation string
	Value     Value

	table *openTable
}

var operators = map[C.int]string{
	C.SQLITE_INDEX_CONSTRAINT_EQ:        "=",
	C.SQLITE_INDEX_CONSTRAINT_NE:        "<>",
	C.SQLITE_INDEX_CONSTRAINT_IS:        "IS",
	C.SQLITE_INDEX_CONSTRAINT_ISNOT:     "IS NOT",
	C.SQLITE_INDEX_CONSTRAINT_ISNULL:    "IS",
	C.SQLITE_INDEX_CONSTRAINT_ISNOTNULL: "IS NOT",
	C.SQLITE_INDEX_CONSTRAINT_LT:        "<",
	C.SQLITE_INDEX_CONSTRAINT_LE:        "<=",
	C.SQLITE_INDEX_CONSTRAINT_GT:        ">",
	C.SQLITE_INDEX_CONSTRAINT_GE:        ">=",
}

//export fairGoCompare
func fairGoCompare(handle C.uintptr_t, c *C.fair_constraint) {
	var value [1]Value
	readArguments(value[:], &c.value)
	t := tableOf(handle)
	t.comparisons = append(t.comparisons, Comparison{
		Column:    int(c.column),
		Operator:  operators[c.op],
		Collation: C.GoStringN(c.collation, c.collation_size),
		Value:     value[0],
		table:     t,
	})
}

// checkDefault refuses a comparison of an input, such as digits <= 2, that the input's default
// fails. Only = and IN can set an input, so SQLite would drop the row without a word.
func (c Comparison) checkDefault(inputs []Value) error {
	input := c.Column - len(c.table.module.Columns)
	rows, err := c.table.conn.Query("SELECT 1 WHERE ?1 "+c.Operator+" ?2", inputs[input], c.Value)
	if err != nil || rows != nil {
		return err
	}
	return fmt.Errorf("%[1]s is an input, which this condition does not set: write %[1]s = value or %[1]s IN (values)",
		c.table.module.inputName(input))
}

// Numeric reports whether SQLite turns text into numbers for the comparison, as it does when
// the value comes from a column of numbers. Only the statement's program shows that.
func (c Comparison) Numeric() (bool, error) {
	running, err := c.table.conn.Running()
	address := uintptr(unsafe.Pointer(c.table.vtab))
	converts := func(r RunningStatement) bool { return r.Program.convertsToNumber(address, c.Column) }
	return slices.ContainsFunc(running, converts), err
}

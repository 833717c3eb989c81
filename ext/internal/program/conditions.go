package program

import (
	"iter"
	"slices"
	"strconv"
	"strings"
)

// Converts reports whether the program turns text into numbers to test a column of the
// virtual table at an address.
func (p Program) Converts(table uintptr, column int) bool {
	converts := func(in Instruction) bool {
		return in.Compares() && in.Affinity() >= 'C' || in.Opcode == "Affinity" && in.P4 >= "C"
	}
	for t := range testsOf(p, table) {
		// An IN converts just before its look-up, or just after its test for NULL.
		if slices.Contains(t.columns, column) && slices.ContainsFunc(p[t.at-1:t.at+2], converts) {
			return true
		}
	}
	return false
}

// Filters returns the columns of the virtual table at an address by which the program
// filters rows, and for each whether it does so with an equality. It leaves out tests that
// also read one of the first few columns.
func (p Program) Filters(table uintptr, few int) map[int]bool {
	columns := map[int]bool{}
	for t := range testsOf(p, table) {
		if slices.Min(t.columns) >= few && skipsRows(p, t.at) {
			for _, column := range t.columns {
				columns[column] = columns[column] || p[t.at].Opcode == "Eq" || p[t.at].Opcode == "Ne"
			}
		}
	}
	return columns
}

// test is a jump that depends on a value, with a table's columns that were read for it.
type test struct {
	at      int
	columns []int
}

func isTest(in Instruction) bool {
	return in.Compares() || slices.Contains([]string{"If", "IfNot", "IsNull", "NotNull", "NotFound"}, in.Opcode)
}

// opens reports whether a VOpen is of the virtual table at an address.
func (in Instruction) opens(address uintptr) bool {
	at, _ := strconv.ParseUint(strings.TrimPrefix(in.P4, "vtab:"), 16, 64)
	return uintptr(at) == address
}

// testsOf yields a program's tests of the virtual table at an address.
func testsOf(p Program, address uintptr) iter.Seq[test] {
	return func(yield func(test) bool) {
		var columns []int
		ours := map[int]bool{} // by cursor
		for i, in := range p {
			switch {
			case in.Opcode == "VOpen":
				ours[in.P1] = in.opens(address)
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

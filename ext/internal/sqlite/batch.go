package sqlite

// #include "bridge.h"
import "C"

import "unsafe"

// Batch is some rows of a statement. It, and the bytes of its values, last only
// until the statement's next use.
type Batch struct {
	Rows    int
	columns int
	values  []C.fair_value
	arena   string
}

// Value returns one cell.
func (b *Batch) Value(row, column int) Value {
	v := &b.values[row*b.columns+column]
	if v.size > 0 {
		return Value{Type: Type(v._type), Real: float64(v.real), Bytes: b.arena[v.integer:][:v.size]}
	}
	return Value{Type: Type(v._type), Int: int64(v.integer), Real: float64(v.real)}
}

// Number returns a cell, and whether it is a number that a float64 holds exactly,
// as it does every integer near it. It is the quick way for nearly every cell.
func (b *Batch) Number(row, column int) (number float64, plain bool) {
	v := &b.values[row*b.columns+column]
	number = float64(v.integer) + float64(v.real) // one of them is 0
	return number, v._type <= C.SQLITE_FLOAT && number < 1<<53 && number > -1<<53
}

// Numbers is Number for a whole column. It stops at the first cell that is not plain.
func (b *Batch) Numbers(column int, numbers []float64) (plain bool) {
	for row := range numbers {
		numbers[row], plain = b.Number(row, column)
		if !plain {
			return false
		}
	}
	return true
}

// AppendZeros appends first plus the number of each row whose cell is 0, in a column
// of 0, 1 and NULL, and counts the NULLs. The list must have room for all the rows.
func (b *Batch) AppendZeros(list []int32, column int, first int32) (longer []int32, nulls int) {
	n := len(list)
	list = list[:n+b.Rows]
	for row := range b.Rows {
		if v := &b.values[row*b.columns+column]; v._type == C.SQLITE_NULL {
			nulls++
		} else {
			list[n] = first + int32(row)
			n += 1 - int(v.integer) // no branch to mispredict
		}
	}
	return list[:n], nulls
}

// Room returns an empty slice with room for n values, which is about to be filled. Its first pages
// are mapped at once: a page fault for each would take a fifth of a new connection's first query.
func Room[T int32 | float64](n int) []T {
	const least, most = 16 << 10, 1 << 20 // bytes
	s := make([]T, 0, n)
	if size := uintptr(n) * unsafe.Sizeof(T(0)); size >= least {
		C.fair_map_pages(C.uintptr_t(uintptr(unsafe.Pointer(unsafe.SliceData(s)))), C.size_t(min(size, most)))
	}
	return s
}

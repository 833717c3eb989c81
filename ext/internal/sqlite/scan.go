package sqlite

// #include "bridge.h"
import "C"

import (
	"fmt"
	"hash/crc32"
	"math"
	"math/bits"
	"runtime/cgo"
	"unsafe"
)

// Rows is the result of a scan.
type Rows struct {
	Count int
	// Only, if set, lists the Count rows that are shown. Each keeps the rowid of a whole scan.
	Only []int
	// Fill sets the visible columns of a row, and its outputs. They start as NULL.
	Fill func(row int, columns []Value)
}

// scan is a cursor's rows, and how many of them C has been given.
type scan struct {
	Rows
	// inputs are what the hidden inputs show, and arguments is the table's own copy.
	inputs, arguments []Value
	// row has room for the visible columns, the outputs and the rowid.
	row        []Value
	firstRowid int64
	sent       int
}

func (t *openTable) newScan() *scan {
	if s := t.spare; s != nil {
		t.spare = nil
		return s
	}
	m := t.module
	return &scan{
		inputs:    make([]Value, m.inputs()),
		arguments: make([]Value, m.inputs()),
		row:       make([]Value, len(m.Columns)+len(m.Outputs)+1),
	}
}

//export fairGoFilter
func fairGoFilter(handle C.uintptr_t, cursor *C.fair_cursor, request *C.fair_request, message **C.char) C.int {
	t := tableOf(handle)
	comparisons := t.comparisons
	t.comparisons = nil
	if request.code != C.SQLITE_OK {
		return request.code
	}
	return t.conn.report(message, func() error {
		s := t.newScan()
		if err := t.filter(s, enter(&cursor.run), request, comparisons); err != nil {
			return err
		}
		err := s.send(cursor)
		if s.sent < s.Count {
			cursor.more = C.uintptr_t(cgo.NewHandle(s))
		} else {
			s.Rows = Rows{}
			s.sent = 0
			t.spare = s
		}
		return err
	})
}

// filter asks the table for a scan's rows.
func (t *openTable) filter(s *scan, run Run, request *C.fair_request, comparisons []Comparison) (err error) {
	m := t.module
	if lost := uint64(request.null_equals) >> m.Arguments; lost != 0 {
		return fmt.Errorf("%[1]s = NULL would lose the row, since SQLite tests it again among so many conditions: "+
			"write %[1]s IS value, or give the weights as one JSON array", m.Options[bits.TrailingZeros64(lost)])
	}
	readArguments(s.inputs, request.inputs)
	copy(s.arguments, s.inputs)
	call := Call{
		Arguments: s.arguments,
		Run:       run,
		Monitor:   Monitor{table: t.vtab},
		RowSize:   len(s.row) - 1,
		Outputs:   Outputs(request.outputs),
	}
	var ofInputs []Comparison
	for _, c := range comparisons {
		switch {
		case c.Column >= len(m.Columns) && c.Column < len(m.Columns)+m.inputs():
			ofInputs = append(ofInputs, c)
		case m.Key == "":
			call.LabelComparisons = append(call.LabelComparisons, c)
		case c.Column == int(t.vtab.key):
			call.Comparisons = append(call.Comparisons, c)
		default:
			call.NumberComparisons = append(call.NumberComparisons, c)
		}
	}
	s.Rows, err = t.Filter(call)
	if err != nil {
		return err
	}
	// An input that SQLite tests again must show what it was given.
	for i := range s.inputs {
		given := s.inputs[i].Type
		if given == Absent || given == Null && request.null_is>>i&1 == 0 {
			s.inputs[i] = s.arguments[i]
		}
	}
	for _, c := range ofInputs {
		if err := c.checkDefault(s.inputs); err != nil {
			return err
		}
	}
	s.firstRowid = firstRowid(run, s.inputs[m.Arguments:])
	return nil
}

// firstRowid returns the rowid of a scan's first row. SQLite scans once for each branch of
// "digits = 1 OR effort = 2", and drops a row whose rowid it has seen. So rowids start at 1
// only for the options of a run's first scan, and at a hash of any others.
func firstRowid(run Run, options []Value) int64 {
	const oddMultiplier = 0x9e3779b97f4a7c15
	var hash uint64
	for i := range options {
		v := &options[i]
		if v.Type != Absent && v.Type != Null {
			hash += 1 + math.Float64bits(float64(v.Int)+v.Real) // the same for 1 and 1.0
		}
		if v.Bytes != "" {
			hash += uint64(crc32.ChecksumIEEE([]byte(v.Bytes)))
		}
		hash = (hash ^ hash>>32 + 1) * oddMultiplier
	}
	short := C.uint32_t(hash>>33 | 1)
	if run.state.first_options == 0 {
		run.state.first_options = short
	}
	if run.state.first_options == short {
		return 1
	}
	return int64(short)<<32 + 1
}

//export fairGoNext
func fairGoNext(handle C.uintptr_t, cursor *C.fair_cursor, message **C.char) C.int {
	s := cgo.Handle(cursor.more).Value().(*scan)
	if s.sent == s.Count {
		return C.SQLITE_OK
	}
	return tableOf(handle).conn.report(message, func() error { return s.send(cursor) })
}

// send replaces the cursor's batch with the next rows.
func (s *scan) send(cursor *C.fair_cursor) error {
	const batchRows = 512
	rows := min(s.Count-s.sent, batchRows)
	batch := &cursor.batch
	cursor.row = 0
	batch.rows = 0
	batch.arena_used = 0
	if !put(batch, 0, s.inputs, len(s.inputs)+rows*len(s.row)) {
		return errNoMemory
	}
	for i := range rows {
		row := s.sent + i
		if s.Only != nil {
			row = s.Only[row]
		}
		clear(s.row)
		s.Fill(row, s.row)
		s.row[len(s.row)-1] = IntValue(s.firstRowid + int64(row))
		if !put(batch, len(s.inputs)+i*len(s.row), s.row, 0) {
			return errNoMemory
		}
	}
	batch.rows = C.int(rows)
	s.sent += rows
	return nil
}

// put copies values into a batch from a given place, after making room for so many. It
// reports whether there was memory for them.
func put(batch *C.fair_batch, at int, values []Value, room int) bool {
	bytes := batch.arena_used
	for i := range values {
		bytes += C.size_t(len(values[i].Bytes))
	}
	fits := C.size_t(room) <= batch.values_room && bytes <= batch.arena_room
	if !fits && C.fair_reserve(batch, C.size_t(room), bytes) != C.SQLITE_OK {
		return false
	}
	out := unsafe.Slice(batch.values, batch.values_room)[at:]
	arena := unsafe.Slice((*byte)(unsafe.Pointer(batch.arena)), batch.arena_room)
	for i := range values {
		// Field by field: writing the pointer would show stale C memory to the garbage collector.
		from, to := &values[i], &out[i]
		to._type = C.int(from.Type)
		to.size = C.int(len(from.Bytes))
		to.integer = C.int64_t(from.Int)
		to.real = C.double(from.Real)
		if from.Bytes != "" {
			to.integer = C.int64_t(batch.arena_used)
			batch.arena_used += C.size_t(copy(arena[batch.arena_used:], from.Bytes))
		}
	}
	return true
}

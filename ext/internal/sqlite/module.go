package sqlite

// #include "bridge.h"
import "C"

import (
	"fmt"
	"math/bits"
	"runtime/cgo"
	"slices"
	"strings"
	"unsafe"
)

// Module is a kind of virtual table.
type Module struct {
	// Columns are the visible columns, as CREATE TABLE lists them.
	Columns []string
	// Arguments is how many arguments the table takes as a function, and Options
	// names the hidden columns after them. A [Call] has a value for each of both.
	Arguments int
	Options   []string
	// Outputs are hidden columns that a row fills, after its visible ones.
	Outputs []string
	// Checked, if set, is one of Columns whose comparisons a [Call] shows, so that the
	// table can refuse them, or look rows up by them. SQLite still applies them.
	Checked string
	// DirectOnly keeps views and triggers from using the table.
	DirectOnly bool

	// Function serves a table that exists under the module's own name.
	Function Table
	// Connect instead opens a table made by CREATE VIRTUAL TABLE, as part of that
	// statement if create is set.
	Connect func(create bool, database, name string, arguments []string, watch Watch) (StoredTable, error)
}

// Table is a virtual table.
type Table interface {
	// Filter returns the rows for a call. It may fill in absent arguments with their
	// defaults, which their hidden columns then show.
	Filter(Call) (Rows, error)
}

// TableFunction makes a virtual table of a function.
type TableFunction func(Call) (Rows, error)

// Filter calls f.
func (f TableFunction) Filter(call Call) (Rows, error) { return f(call) }

// StoredTable is a virtual table that is part of a database's schema.
type StoredTable interface {
	Table
	Drop() error
	Rename(name string) error
	// Write is called for each row that a statement inserts, updates or deletes.
	Write() error
}

// Rows is the result of a scan.
type Rows struct {
	Count int
	// Only, if set, lists the Count rows that are shown. Each keeps the rowid of a whole scan.
	Only []int
	// Fill sets the visible columns of a row, and its outputs.
	Fill func(row int, columns []Value)
}

func flag(b bool) C.int { return C.int(BoolValue(b).Int) }

func (m *Module) hiddenName(i int) string {
	if i < m.Arguments {
		return fmt.Sprint("fair_argument_", i+1)
	}
	return m.Options[i-m.Arguments]
}

func (m *Module) schema() string {
	columns := append([]string(nil), m.Columns...)
	for i := range m.Arguments + len(m.Options) {
		columns = append(columns, m.hiddenName(i)+" HIDDEN")
	}
	for _, output := range m.Outputs {
		columns = append(columns, output+" HIDDEN")
	}
	return "CREATE TABLE x(" + strings.Join(columns, ", ") + ")"
}

// openTable is a virtual table as SQLite holds it.
type openTable struct {
	Table
	conn   *Conn
	module *Module
	// address is that of its sqlite3_vtab, by which a program names it.
	address uintptr
	// comparisons are gathered for the next scan.
	comparisons []Comparison
	// spare is reused by the next scan. Fresh memory would cost a short query more,
	// in page faults, than all its work.
	spare *scan
}

//export fairGoConnect
func fairGoConnect(handle C.uintptr_t, create, count C.int, arguments **C.char, out *C.fair_table, message **C.char) C.int {
	r := cgo.Handle(handle).Value().(registration)
	return r.conn.report(message, func() (err error) {
		m := r.value.(*Module)
		if err := r.conn.check(C.fair_declare(r.conn.handle, terminated(m.schema()), flag(!m.DirectOnly))); err != nil {
			return err
		}
		table := m.Function
		if m.Connect != nil {
			var texts []string // the module, the database, the table, then its arguments
			for _, argument := range unsafe.Slice(arguments, count) {
				texts = append(texts, C.GoString(argument))
			}
			if table, err = m.Connect(create != 0, texts[1], texts[2], texts[3:], Watch{out}); err != nil {
				return err
			}
		}
		out.handle = C.uintptr_t(cgo.NewHandle(&openTable{Table: table, conn: r.conn, module: m, address: uintptr(unsafe.Pointer(out))}))
		out.outputs = C.int(len(m.Outputs))
		out.visible, out.hidden, out.checked = C.int(len(m.Columns)), C.int(m.Arguments+len(m.Options)), C.int(slices.Index(m.Columns, m.Checked))
		return nil
	})
}

//export fairGoAlter
func fairGoAlter(handle C.uintptr_t, change C.int, name *C.char, message **C.char) C.int {
	t := cgo.Handle(handle).Value().(*openTable)
	return t.conn.report(message, func() error {
		if err := t.conn.Settle(); err != nil {
			return err
		}
		switch table := t.Table.(StoredTable); change {
		case C.FAIR_DROP:
			return table.Drop()
		case C.FAIR_RENAME:
			return table.Rename(C.GoString(name))
		default:
			return table.Write()
		}
	})
}

// scan is a cursor's rows, and how many of them C has been given.
type scan struct {
	Rows
	hidden, row []Value
	sent        int
}

//export fairGoFilter
func fairGoFilter(table *C.fair_table, cursor *C.fair_cursor, arguments *C.fair_value, comparisonsCode C.int, message **C.char) C.int {
	t := cgo.Handle(table.handle).Value().(*openTable)
	comparisons := t.comparisons
	if t.comparisons = nil; comparisonsCode != C.SQLITE_OK {
		return comparisonsCode
	}
	cursor.run.calls = min(cursor.run.calls+1, 2)
	return t.conn.report(message, func() (err error) {
		s := t.spare
		if t.spare = nil; s == nil {
			s = &scan{hidden: make([]Value, table.hidden), row: make([]Value, table.visible+table.outputs+1)}
		}
		readArguments(s.hidden, arguments)
		checked, inputs := splitComparisons(comparisons)
		if s.Rows, err = t.Filter(Call{s.hidden, Run{&cursor.run}, checked, cursor.settled >> table.hidden}); err != nil {
			return err
		}
		for _, c := range inputs {
			if err := c.acceptsDefault(s.hidden); err != nil {
				return err
			}
		}
		if err = s.send(cursor); s.sent < s.Count {
			cursor.more = C.uintptr_t(cgo.NewHandle(s))
		} else {
			s.Rows, s.sent, t.spare = Rows{}, 0, s
		}
		return err
	})
}

//export fairGoNext
func fairGoNext(handle C.uintptr_t, cursor *C.fair_cursor, doubted C.uint, message **C.char) C.int {
	t := cgo.Handle(handle).Value().(*openTable)
	return t.conn.report(message, func() error {
		if doubted != 0 {
			return unsetInput(t.module.hiddenName(bits.TrailingZeros(uint(doubted))))
		}
		if s := cgo.Handle(cursor.more).Value().(*scan); s.sent < s.Count {
			return s.send(cursor)
		}
		return nil
	})
}

// send replaces the cursor's batch with the next rows.
func (s *scan) send(cursor *C.fair_cursor) error {
	const batchRows = 512
	batch, rows := &cursor.batch, min(s.Count-s.sent, batchRows)
	cursor.row, batch.rows, batch.arena_used = 0, 0, 0
	ok := put(batch, 0, s.hidden, len(s.hidden)+rows*len(s.row))
	for i := 0; i < rows && ok; i++ {
		row := s.sent + i
		if clear(s.row); s.Only != nil {
			row = s.Only[row]
		}
		s.Fill(row, s.row)
		s.row[len(s.row)-1] = IntValue(row + 1)
		ok = put(batch, len(s.hidden)+i*len(s.row), s.row, 0)
	}
	if !ok {
		return errMemory
	}
	batch.rows, s.sent = C.int(rows), s.sent+rows
	return nil
}

// put copies values into a batch from a given place, after making room for so many.
func put(batch *C.fair_batch, at int, values []Value, room int) bool {
	bytes := batch.arena_used
	for i := range values {
		bytes += C.size_t(len(values[i].Bytes))
	}
	if (C.size_t(room) > batch.values_room || bytes > batch.arena_room) && C.fair_reserve(batch, C.size_t(room), bytes) != C.SQLITE_OK {
		return false
	}
	out, arena := unsafe.Slice(batch.values, batch.values_room)[at:], unsafe.Slice((*byte)(unsafe.Pointer(batch.arena)), batch.arena_room)
	for i := range values {
		// Field by field: writing the pointer would show stale C memory to the garbage collector.
		v, to := &values[i], &out[i]
		to._type, to.size, to.integer, to.real = C.int(v.Type), C.int(len(v.Bytes)), C.int64_t(v.Int), C.double(v.Real)
		if v.Bytes != "" {
			to.integer = C.int64_t(batch.arena_used)
			batch.arena_used += C.size_t(copy(arena[batch.arena_used:], v.Bytes))
		}
	}
	return true
}

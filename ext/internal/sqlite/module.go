package sqlite

// #include "bridge.h"
import "C"

import (
	"fmt"
	"runtime/cgo"
	"slices"
	"strings"
	"unsafe"
)

// Module is a kind of virtual table. Its columns are the visible ones, then the hidden
// inputs (arguments, then options), then the hidden outputs. It may have 63 in all.
type Module struct {
	// Columns are the visible columns, as CREATE TABLE lists them, such as "rank INTEGER".
	Columns []string
	// Arguments is how many arguments the table takes as a function.
	Arguments int
	// Options names the inputs that WHERE sets. A [Call] has a value for each argument and option.
	Options []string
	// Outputs are hidden columns that a row fills, after its visible ones.
	Outputs []string
	// Key, if set, is the one of Columns that holds keys, and marks the table as a long one. A
	// [Call] then shows comparisons of the key and of the INTEGER and REAL columns, so that
	// the table can look rows up by them. SQLite still applies them.
	Key string
	// Labels, in a table with no Key, are TEXT columns or outputs whose comparisons a [Call] shows,
	// so that the table can leave out rows that would be costly to make. SQLite still applies them.
	Labels []string
	// DirectOnly keeps views and triggers from using the table.
	DirectOnly bool

	// Function serves a table that exists under the module's own name.
	Function Table
	// Connect instead opens a table made by CREATE VIRTUAL TABLE, as part of that
	// statement if create is set.
	Connect func(create bool, database, name string, arguments []string, monitor Monitor) (StoredTable, error)
}

// Table is a virtual table.
type Table interface {
	// Filter returns the rows for a call. It may replace absent and NULL arguments with their
	// defaults, which their hidden columns then show. Other arguments are shown as given.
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
	// Damage returns what PRAGMA integrity_check should report, or "" if the table is sound.
	Damage() (string, error)
}

// CreateModule adds a kind of virtual table.
func (c *Conn) CreateModule(name string, m *Module) error {
	if len(m.Columns)+m.inputs()+len(m.Outputs) > C.FAIR_MAX_COLUMNS || len(m.Outputs) > C.FAIR_MAX_OUTPUTS {
		return fmt.Errorf("%s has over %d columns or %d outputs", name, C.FAIR_MAX_COLUMNS, C.FAIR_MAX_OUTPUTS)
	}
	return c.check(C.fair_create_module(c.handle, terminated(name), flag(m.Connect != nil), c.register(m)))
}

func (m *Module) inputs() int { return m.Arguments + len(m.Options) }

func (m *Module) inputName(i int) string {
	if i < m.Arguments {
		return fmt.Sprint("fair_argument_", i+1)
	}
	return m.Options[i-m.Arguments]
}

func (m *Module) schema() string {
	columns := slices.Clone(m.Columns)
	for i := range m.inputs() {
		columns = append(columns, m.inputName(i)+" HIDDEN")
	}
	for _, output := range m.Outputs {
		columns = append(columns, output+" HIDDEN")
	}
	return "CREATE TABLE x(" + strings.Join(columns, ", ") + ")"
}

// describe tells C the layout of the columns.
func (m *Module) describe(table *C.fair_table) {
	table.visible = C.int(len(m.Columns))
	table.inputs = C.int(m.inputs())
	table.arguments = C.int(m.Arguments)
	table.outputs = C.int(len(m.Outputs))
	table.key = -1
	for i, column := range slices.Concat(m.Columns, make([]string, m.inputs()), m.Outputs) {
		if name, _, _ := strings.Cut(column, " "); slices.Contains(m.Labels, name) {
			table.searched |= 1 << i
		}
	}
	if m.Key == "" {
		return
	}
	for i, column := range m.Columns {
		name, declared, _ := strings.Cut(column, " ")
		if name == m.Key {
			table.key = C.int(i)
		}
		if name == m.Key || declared == "INTEGER" || declared == "REAL" {
			table.searched |= 1 << i
		}
	}
}

// openTable is a virtual table as SQLite holds it.
type openTable struct {
	Table
	conn   *Conn
	module *Module
	vtab   *C.fair_table
	// comparisons are gathered for the next scan.
	comparisons []Comparison
	// spare is reused by the next scan. Fresh memory would cost a short query more,
	// in page faults, than all its work.
	spare *scan
}

func tableOf(handle C.uintptr_t) *openTable { return cgo.Handle(handle).Value().(*openTable) }

//export fairGoConnect
func fairGoConnect(handle C.uintptr_t, create, count C.int, words **C.char, out *C.fair_table, message **C.char) C.int {
	r := cgo.Handle(handle).Value().(registration)
	m := r.value.(*Module)
	return r.conn.report(message, func() error {
		err := r.conn.check(C.fair_declare(r.conn.handle, terminated(m.schema()), flag(!m.DirectOnly)))
		if err != nil {
			return err
		}
		table := m.Function
		if m.Connect != nil {
			var texts []string // the module, the database, the table, then its arguments
			for _, word := range unsafe.Slice(words, count) {
				texts = append(texts, C.GoString(word))
			}
			table, err = m.Connect(create != 0, texts[1], texts[2], texts[3:], Monitor{table: out})
			if err != nil {
				return err
			}
		}
		m.describe(out)
		out.handle = C.uintptr_t(cgo.NewHandle(&openTable{Table: table, conn: r.conn, module: m, vtab: out}))
		return nil
	})
}

//export fairGoAlter
func fairGoAlter(handle C.uintptr_t, change C.int, name *C.char, message **C.char) C.int {
	t := tableOf(handle)
	table := t.Table.(StoredTable)
	return t.conn.report(message, func() error {
		if err := t.conn.BeforeSchemaChange(); err != nil {
			return err
		}
		switch change {
		case C.FAIR_DROP:
			releaseMemory()
			return table.Drop()
		case C.FAIR_RENAME:
			return table.Rename(C.GoString(name))
		}
		return table.Write()
	})
}

//export fairGoCheckIntegrity
func fairGoCheckIntegrity(handle C.uintptr_t, message **C.char) C.int {
	t := tableOf(handle)
	var damage string
	code := t.conn.report(message, func() (err error) {
		damage, err = t.Table.(StoredTable).Damage()
		return err
	})
	if code == C.SQLITE_OK && damage != "" {
		*message = t.conn.newMessage(userMessage(damage))
	}
	return code
}

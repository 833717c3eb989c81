package sqlite

// #include "bridge.h"
import "C"

import (
	"fmt"
	"strings"
	"unsafe"
)

// Statement is a prepared statement. It must be closed before the call from SQLite returns.
type Statement struct {
	conn    *Conn
	handle  *C.sqlite3_stmt
	batch   *C.fair_batch
	columns int
}

// Prepare compiles one statement, and binds its parameters.
func (c *Conn) Prepare(sql string, parameters ...Value) (*Statement, error) {
	if err := c.temp.start(c); err != nil {
		return nil, err
	}
	var handle *C.sqlite3_stmt
	if err := c.check(C.fair_prepare(c.handle, chars(sql), C.int(len(sql)), &handle)); err != nil {
		return nil, err
	}
	s := &Statement{c, handle, (*C.fair_batch)(C.malloc(C.sizeof_fair_batch)), int(C.fair_columns(c.handle.copy, handle))}
	clear(unsafe.Slice((*byte)(unsafe.Pointer(s.batch)), C.sizeof_fair_batch))
	for i, v := range parameters {
		code := C.fair_bind(c.handle.copy, handle, C.int(i+1), C.int(v.Type), C.int64_t(v.Int), C.double(v.Real), chars(v.Bytes), C.int(len(v.Bytes)))
		if err := c.check(code); err != nil {
			s.Close()
			return nil, err
		}
	}
	return s, nil
}

// Reset makes the statement start again.
func (s *Statement) Reset() { C.fair_reset(s.conn.handle.copy, s.handle) }

// Run steps the statement to its first row, if it has any, and resets it.
func (s *Statement) Run() error {
	defer s.Reset()
	_, err := s.Next(1)
	return err
}

// Close frees the statement.
func (s *Statement) Close() {
	C.fair_finalize(s.conn.handle.copy, s.handle)
	C.fair_release(s.batch)
	C.free(unsafe.Pointer(s.batch))
}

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
		if numbers[row], plain = b.Number(row, column); !plain {
			return false
		}
	}
	return true
}

// AppendZeros appends first plus the number of each row whose cell is 0, in a column
// of 0, 1 and NULL, and counts the NULLs. The list must have room for all the rows.
func (b *Batch) AppendZeros(list []int32, column int, first int32) (longer []int32, nulls int) {
	n, list := len(list), list[:len(list)+b.Rows]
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

// Fingerprint is a hash of all the values in some rows, in order.
type Fingerprint [2]uint64

func (f Fingerprint) String() string { return fmt.Sprintf("%016x%016x", f[0], f[1]) }

func (s *Statement) fetch(rows, kept int) (b Batch, done bool, err error) {
	s.batch.wanted, s.batch.kept = C.int(rows), C.int(kept)
	code := C.fair_fetch(s.conn.handle.copy, s.handle, s.batch)
	if err := s.conn.check(code); err != nil {
		return b, true, err
	}
	return Batch{
		Rows: int(s.batch.rows), columns: kept, values: unsafe.Slice(s.batch.values, int(s.batch.rows)*kept),
		arena: unsafe.String((*byte)(unsafe.Pointer(s.batch.arena)), s.batch.arena_used),
	}, code == C.SQLITE_DONE, nil
}

// Next returns up to so many rows, and leaves the statement open if it may have more.
func (s *Statement) Next(rows int) (Batch, error) {
	b, _, err := s.fetch(rows, s.columns)
	return b, err
}

// Scan runs the statement to its end, and returns the fingerprint of its rows.
// Visit sees their first kept columns. Text in the first numeric columns also has,
// as Real, the number that SQLite reads it as.
func (s *Statement) Scan(kept, numeric int, visit func(*Batch) error) (hash Fingerprint, err error) {
	const batchValues = 1024 // within the processor's first cache
	s.batch.numeric = C.int(numeric)
	for done := false; !done; {
		var b Batch
		if b, done, err = s.fetch(1+batchValues/(1+kept), kept); err == nil {
			err = visit(&b)
		}
		if err != nil {
			return hash, err
		}
	}
	return Fingerprint{uint64(s.batch.hash[0]), uint64(s.batch.hash[1])}, nil
}

// Sink is an internal SQL function that takes a row as its arguments, which costs
// far less than stepping to the row and asking for each column. A statement that
// calls Sink(?1, columns...) as its condition gives those rows to Scan, after UseSink.
const Sink = "fair_sink"

// ChoosySink is like [Sink], but leaves a row whose first cell may be blank, and returns NULL.
const ChoosySink = "fair_choosy_sink"

// MaxSinkColumns is what the oldest SQLite's limit on arguments leaves room for.
const MaxSinkColumns = 99

// UseSink binds the statement's call of [Sink].
func (s *Statement) UseSink() error {
	return s.conn.check(C.fair_bind_batch(s.conn.handle.copy, s.handle, s.batch))
}

// Query returns all the rows of a SELECT or a PRAGMA.
func (c *Conn) Query(sql string, parameters ...Value) ([][]Value, error) {
	s, err := c.Prepare(sql, parameters...)
	if err != nil {
		if strings.HasPrefix(sql, "PRAGMA") {
			err = fmt.Errorf("%s: %w", sql, err)
		}
		return nil, err
	}
	defer s.Close()
	if s.columns == 0 {
		return nil, fmt.Errorf("%.60s does nothing here: have the authorizer allow it, or use a SQLite that is built with it", sql)
	}
	return s.all()
}

func (s *Statement) all() (rows [][]Value, err error) {
	for done := false; !done && err == nil; {
		var b Batch
		b, done, err = s.fetch(16, s.columns)
		for i := range b.Rows {
			row := make([]Value, s.columns)
			for j := range row {
				row[j] = b.Value(i, j).Keep()
			}
			rows = append(rows, row)
		}
	}
	return rows, err
}

// Exec runs a statement to its end.
func (c *Conn) Exec(sql string, parameters ...Value) error {
	s, err := c.Prepare(sql, parameters...)
	if err != nil {
		return err
	}
	defer s.Close()
	_, err = s.all()
	return err
}

// Compile reports what keeps a statement from compiling, if anything.
func (c *Conn) Compile(sql string) error {
	s, err := c.Prepare(sql)
	if err == nil {
		s.Close()
	}
	return err
}

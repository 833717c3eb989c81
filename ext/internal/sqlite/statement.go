package sqlite

// #include "bridge.h"
import "C"

import (
	"fmt"
	"strings"
	"unsafe"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/memory"
)

// Statement is a prepared statement. It must be closed before the call from SQLite returns.
type Statement struct {
	conn    *Conn
	handle  *C.sqlite3_stmt
	batch   *C.fair_batch
	columns int
	// rows and bytes count what has been fetched since the last reset.
	rows, bytes int64
	// checked is about how many bytes those had taken when memory was last checked.
	checked int64
	budget  memory.Budget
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
	s := &Statement{
		conn:    c,
		handle:  handle,
		batch:   (*C.fair_batch)(C.calloc(1, C.sizeof_fair_batch)), // C.malloc would end the process if it failed
		columns: int(C.fair_columns(c.handle.copy, handle)),
	}
	if s.batch == nil {
		C.fair_finalize(c.handle.copy, handle)
		return nil, errNoMemory
	}
	for i, v := range parameters {
		if err := s.bind(i+1, v); err != nil {
			s.Close()
			return nil, err
		}
	}
	return s, nil
}

// bind sets a parameter, counted from 1.
func (s *Statement) bind(parameter int, v Value) error {
	return s.conn.check(C.fair_bind(s.conn.handle.copy, s.handle, C.int(parameter),
		C.int(v.Type), C.int64_t(v.Int), C.double(v.Real), chars(v.Bytes), C.int(len(v.Bytes))))
}

// Reset makes the statement start again.
func (s *Statement) Reset() {
	C.fair_reset(s.conn.handle.copy, s.handle)
	s.rows = 0
	s.bytes = 0
	s.checked = 0
	s.budget.End()
}

// Run steps the statement to its first row, if it has any, and resets it.
func (s *Statement) Run() error {
	defer s.Reset()
	_, err := s.Next(1)
	return err
}

// Close frees the statement.
func (s *Statement) Close() {
	C.fair_finalize(s.conn.handle.copy, s.handle)
	s.budget.End()
	C.fair_release(s.batch)
	C.free(unsafe.Pointer(s.batch))
}

// checkMemory returns an error unless there is room for a reader to keep the rows so far, and to
// work on them at the end. A short result needs no check.
func (s *Statement) checkMemory(kept int) error {
	const (
		fewRows, fewBytes    = 256, 256 << 10
		rowBytes, valueBytes = 32, 8
		growth               = 2 // a reader's columns double as they fill
	)
	s.rows += int64(s.batch.rows)
	s.bytes += int64(s.batch.arena_used)
	if kept == 0 || s.rows <= fewRows && s.bytes <= fewBytes {
		return nil
	}
	// A check takes system calls, and leaves a margin of far more than fewBytes.
	burst := s.rows * int64(rowBytes+kept*valueBytes)
	if s.checked > 0 && burst+s.bytes-s.checked < fewBytes {
		return nil
	}
	s.checked = burst + s.bytes
	s.budget.SetBurst(burst)
	return s.budget.Check(growth)
}

// fetch returns up to so many rows, with their first kept columns, if there is memory to keep them.
func (s *Statement) fetch(rows, kept int) (b Batch, done bool, err error) {
	s.batch.wanted = C.int(rows)
	s.batch.kept = C.int(kept)
	code := C.fair_fetch(s.conn.handle.copy, s.handle, s.batch)
	if err := s.conn.check(code); err != nil {
		return b, true, err
	}
	if err := s.checkMemory(kept); err != nil {
		return b, true, err
	}
	return Batch{
		Rows:    int(s.batch.rows),
		columns: kept,
		values:  unsafe.Slice(s.batch.values, int(s.batch.rows)*kept),
		arena:   unsafe.String((*byte)(unsafe.Pointer(s.batch.arena)), s.batch.arena_used),
	}, code == C.SQLITE_DONE, nil
}

// Next returns up to so many rows, and leaves the statement open if it may have more.
func (s *Statement) Next(rows int) (Batch, error) {
	b, _, err := s.fetch(rows, s.columns)
	return b, err
}

// Fingerprint is a hash of all the values in some rows, in order.
type Fingerprint [2]uint64

func (f Fingerprint) String() string { return fmt.Sprintf("%016x%016x", f[0], f[1]) }

// Scan runs the statement to its end, and returns the fingerprint of its rows.
// Visit sees their first kept columns. Text in the first numeric columns also has,
// as Real, the number that SQLite reads it as.
func (s *Statement) Scan(kept, numeric int, visit func(*Batch) error) (Fingerprint, error) {
	const batchValues = 1024 // within the processor's first cache
	s.batch.numeric = C.int(numeric)
	for {
		b, done, err := s.fetch(1+batchValues/(1+kept), kept)
		if err == nil {
			err = visit(&b)
		}
		if err != nil {
			return Fingerprint{}, err
		}
		if done {
			return Fingerprint{uint64(s.batch.hash[0]), uint64(s.batch.hash[1])}, nil
		}
	}
}

// Sink is an internal SQL function that takes a row as its arguments, which costs
// far less than stepping to the row and asking for each column. A statement that
// calls Sink(?1, columns...) as its condition gives those rows to Scan, after UseSink.
const Sink = "fair_sink"

// NonBlankSink is like [Sink], but skips a row whose first cell may be blank, and then returns
// NULL. Hosts' authorizers know it by its SQL name.
const NonBlankSink = "fair_choosy_sink"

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
		return nil, fmt.Errorf(
			"%.60s does nothing here: have the authorizer allow it, or use a SQLite that is built with it", sql)
	}
	return s.all()
}

func (s *Statement) all() (rows [][]Value, err error) {
	const batchRows = 16
	for {
		b, done, err := s.fetch(batchRows, s.columns)
		for i := range b.Rows {
			row := make([]Value, s.columns)
			for j := range row {
				row[j] = b.Value(i, j).Keep()
			}
			rows = append(rows, row)
		}
		if done {
			return rows, err
		}
	}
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

//go:build !fair_loadable

package sqlite

import (
	"database/sql"
	"errors"
	"runtime"
	"strings"
	"testing"
	"weak"
)

// opened is the last connection that the tests' own small extension was added to.
var opened weak.Pointer[Conn]

type counting struct{ conn *Conn }

func (counting) Filter(call Call) (Rows, error) {
	return Rows{Count: int(call.Arguments[0].Int), Fill: func(i int, row []Value) { row[0] = IntValue(i) }}, nil
}

func init() {
	Serve(func(c *Conn) error {
		opened = weak.Make(c)
		return errors.Join(
			c.CreateFunction("broken", 0, func(call Call) (Value, error) { return call.Arguments[5], nil }),
			c.CreateModule("counting", &Module{Columns: []string{"n"}, Arguments: 1, Function: counting{c}}))
	})
}

func TestPanicsBecomeErrorsAndClosingLeavesNothing(t *testing.T) {
	db, err := sql.Open("sqlite3", ":memory:")
	if err != nil {
		t.Fatal(err)
	}
	db.SetMaxOpenConns(1)
	if _, err := db.Exec("SELECT broken()"); err == nil || !strings.Contains(err.Error(), "internal error") {
		t.Errorf("a panic gives %v", err)
	}
	var sum int // of several batches, from a scan that is left unfinished
	if err := db.QueryRow("SELECT sum(n) FROM (SELECT n FROM counting(5000) LIMIT 2000)").Scan(&sum); err != nil || sum != 1999*1000 {
		t.Errorf("the sum is %d, %v", sum, err)
	}
	if runtime.GC(); opened.Value() == nil {
		t.Fatal("an open connection was collected")
	}
	if err := db.Close(); err != nil {
		t.Fatal(err)
	}
	if runtime.GC(); opened.Value() != nil {
		t.Error("something still holds the closed connection")
	}
}

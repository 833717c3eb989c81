//go:build !fair_loadable

package sqlite

import (
	"database/sql"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"
	"weak"
)

// These tests run on a small extension of their own.

// opened is the last connection that it was added to.
var opened weak.Pointer[Conn]

// The table wide has 16 arguments, 12 options and 6 outputs.
const wideArguments, wideOptions, wideOutputs = 16, 12, 6

func numbered(prefix string, count int) (names []string) {
	for i := range count {
		names = append(names, fmt.Sprint(prefix, i))
	}
	return names
}

// counting has the numbers below its argument.
func counting(call Call) (Rows, error) {
	fill := func(i int, row []Value) { row[0] = IntValue(i) }
	return Rows{Count: int(call.Arguments[0].Int), Fill: fill}, nil
}

// wide has one row, which lists the outputs that are read. Each of its options is 7 by default.
func wide(call Call) (Rows, error) {
	for i, v := range call.Arguments[wideArguments:] {
		if v.Type == Absent || v.Type == Null {
			call.Arguments[wideArguments+i] = IntValue(7)
		}
	}
	var read []int
	for i := range wideOutputs {
		if call.Outputs.Has(i) {
			read = append(read, i)
		}
	}
	return Rows{Count: 1, Fill: func(_ int, row []Value) { row[0] = TextValue(fmt.Sprint(read)) }}, nil
}

// compared fails, with a list of the comparisons that its scan was shown.
func compared(call Call) (Rows, error) {
	text := ""
	for _, c := range append(call.Comparisons, call.NumberComparisons...) {
		text += fmt.Sprintf("%d %s %v %s;", c.Column, c.Operator, c.Value, c.Collation)
	}
	return Rows{}, errors.New(text)
}

// callsSoFar counts the calls of one run.
func callsSoFar(call Call) (Value, error) {
	calls := RunState[int](call.Run)
	*calls++
	return IntValue(*calls), nil
}

func init() {
	Serve(func(c *Conn) error {
		opened = weak.Make(c)
		return errors.Join(
			c.CreateFunction("broken", 0, func(call Call) (Value, error) { return call.Arguments[5], nil }),
			c.CreateFunction("fail", 0, func(call Call) (Value, error) {
				return Value{}, errors.New(call.Arguments[0].Bytes)
			}),
			c.CreateFunction("calls", 0, callsSoFar),
			c.CreateFunction("callees", 0, func(call Call) (Value, error) {
				p, err := c.Explain(call.Arguments[0].Bytes)
				return TextValue(fmt.Sprint(len(p.Parts()), p.Callees())), err
			}),
			c.CreateModule("counting", &Module{
				Columns:   []string{"n"},
				Arguments: 1,
				Function:  TableFunction(counting),
			}),
			c.CreateModule("wide", &Module{
				Columns:   []string{"read"},
				Arguments: wideArguments,
				Options:   numbered("o", wideOptions),
				Outputs:   numbered("out", wideOutputs),
				Function:  TableFunction(wide),
			}),
			c.CreateModule("compared", &Module{
				Columns:   []string{"rank INTEGER", "key", "name TEXT"},
				Arguments: 1,
				Key:       "key",
				Function:  TableFunction(compared),
			}),
		)
	})
}

func openMemory(t *testing.T) *sql.DB {
	db, err := sql.Open("sqlite3", ":memory:")
	if err != nil {
		t.Fatal(err)
	}
	db.SetMaxOpenConns(1)
	t.Cleanup(func() { _ = db.Close() })
	return db
}

// answer returns a query's one value, or its error.
func answer(db *sql.DB, query string) (value string) {
	if err := db.QueryRow(query).Scan(&value); err != nil {
		return err.Error()
	}
	return value
}

func expectAnswers(t *testing.T, db *sql.DB, answers map[string]string) {
	t.Helper()
	for query, want := range answers {
		if got := answer(db, query); got != want {
			t.Errorf("%s\n got: %q\nwant: %q", query, got, want)
		}
	}
}

func TestPanicsBecomeErrorsAndClosingLeavesNothing(t *testing.T) {
	db := openMemory(t)
	if got := answer(db, "SELECT broken()"); !strings.Contains(got, "internal error") {
		t.Errorf("a panic gives %s", got)
	}
	// The sum is of several batches, from a scan that is left unfinished.
	expectAnswers(t, db, map[string]string{"SELECT sum(n) FROM (SELECT n FROM counting(5000) LIMIT 2000)": "1999000"})
	runtime.GC()
	if opened.Value() == nil {
		t.Fatal("an open connection was collected")
	}
	if err := db.Close(); err != nil {
		t.Fatal(err)
	}
	runtime.GC()
	if opened.Value() != nil {
		t.Error("something still holds the closed connection")
	}
}

func TestMessagesAreValidUTF8(t *testing.T) {
	expectAnswers(t, openMemory(t), map[string]string{
		"SELECT fail(x'4a6f73e9')":                                   `fair: Jos\xe9`,
		"SELECT fail(x'6100c3')":                                     `fair: a\x00\xc3`,
		"SELECT fail('fair: José ' || char(65533))":                  "fair: José \ufffd",
		"SELECT * FROM compared(1) WHERE key = CAST(x'ff' AS TEXT) ": `fair: 1 = '\xff' BINARY;`,
	})
}

func TestARunKeepsItsState(t *testing.T) {
	db := openMemory(t)
	for range 2 {
		expectAnswers(t, db, map[string]string{"SELECT group_concat(calls() || calls()) FROM counting(2)": "12,34"})
	}
}

func TestProgramsIncludeTheirTriggers(t *testing.T) {
	db := openMemory(t)
	if _, err := db.Exec("CREATE TABLE t(a); CREATE TRIGGER r AFTER INSERT ON t BEGIN SELECT hex(1); END"); err != nil {
		t.Fatal(err)
	}
	expectAnswers(t, db, map[string]string{
		"SELECT callees('SELECT SUM(abs(a)) FROM t')":    "1 [abs sum]",
		"SELECT callees('INSERT INTO t SELECT calls()')": "2 [calls hex]",
	})
}

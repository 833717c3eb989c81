// Package pulse runs a statement now and then during long work. That is when the host's
// signal handlers run, when an interrupt is noticed (sqlite3_is_interrupted needs 3.41), and
// when the progress handler is called, which goes by the instructions of one statement.
//
// It promises that work which asks for the context's error often enough hears of all three.
// It assumes that only the goroutine of a call from SQLite asks.
package pulse

import (
	"strings"
	"time"
)

// Statement is a prepared statement.
type Statement interface {
	// Run steps it once, and resets it.
	Run() error
	Close()
}

// Context is a context whose error is that of the last beat. Its Done channel never closes.
type Context struct {
	Prepare func(sql string) (Statement, error)

	statement Statement
	last      time.Time
	err       error
}

// Each beat runs about 8,000 instructions, so that even a handler that is called once in a
// million is reached within a second.
const beatInterval = 5 * time.Millisecond

var beatSQL = func() string {
	values := "(VALUES (0)" + strings.Repeat(", (0)", 39) + ")"
	return "SELECT 1 FROM " + values + " AS a, " + values + " AS b WHERE a.column1 + b.column1"
}()

// Err beats if it is time to.
func (p *Context) Err() error {
	if now := time.Now(); p.last.IsZero() {
		p.last = now
	} else if p.err == nil && now.Sub(p.last) > beatInterval {
		p.err = p.beat()
		p.last = time.Now()
	}
	return p.err
}

func (p *Context) beat() error {
	if p.statement == nil {
		statement, err := p.Prepare(beatSQL)
		if err != nil {
			return err
		}
		p.statement = statement
	}
	return p.statement.Run()
}

// Stop readies the context for the next call.
func (p *Context) Stop() {
	if p.statement != nil {
		p.statement.Close()
	}
	p.statement, p.last, p.err = nil, time.Time{}, nil
}

func (*Context) Deadline() (deadline time.Time, ok bool) { return deadline, false }
func (*Context) Done() <-chan struct{}                   { return nil }
func (*Context) Value(any) any                           { return nil }

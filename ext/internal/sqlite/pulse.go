package sqlite

import (
	"strings"
	"time"
)

// pulse runs a statement now and then during long work. That is when the host's signal
// handlers run, when an interrupt is noticed (sqlite3_is_interrupted needs 3.41), and when
// the progress handler is called, which goes by the instructions of one statement.
type pulse struct {
	conn      *Conn
	statement *Statement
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

func (p *pulse) Err() error {
	if now := time.Now(); p.last.IsZero() {
		p.last = now
	} else if p.err == nil && now.Sub(p.last) > beatInterval {
		p.err = p.beat()
		p.last = time.Now()
	}
	return p.err
}

func (p *pulse) beat() (err error) {
	if p.statement == nil {
		if p.statement, err = p.conn.Prepare(beatSQL); err != nil {
			return err
		}
	}
	defer p.statement.Reset()
	_, err = p.statement.Next(1)
	return err
}

// stop readies the pulse for the next call.
func (p *pulse) stop() {
	if p.statement != nil {
		p.statement.Close()
	}
	p.statement, p.last, p.err = nil, time.Time{}, nil
}

func (*pulse) Deadline() (deadline time.Time, ok bool) { return deadline, false }
func (*pulse) Done() <-chan struct{}                   { return nil }
func (*pulse) Value(any) any                           { return nil }

package sqlite

import "time"

// heartbeat is the context of a call. During long work it runs a short statement now and then.
// That is when an interrupt is noticed (sqlite3_is_interrupted needs 3.41), and when the progress
// handler is called, which goes by the instructions of one statement.
type heartbeat struct {
	conn      *Conn
	statement *Statement
	last      time.Time
	err       error
}

// Each beat runs about 8,000 instructions, so that even a handler that is called once in a
// million is reached within a second.
const beatInterval = 5 * time.Millisecond

var beatSQL = "SELECT 1 FROM " + zeros(40) + " AS a, " + zeros(40) + " AS b WHERE a.column1 + b.column1"

// engineGrowth is how many times over the engine may allocate what it has, between two looks at its
// context: append makes a longer copy of a list of cells.
const engineGrowth = 1

// Err checks the memory, beats if it is time to, and returns the call's first failure.
func (h *heartbeat) Err() error {
	now := time.Now()
	switch {
	case h.err != nil:
	case h.last.IsZero():
		h.last = now
	case now.Sub(h.last) > beatInterval:
		h.err = h.beat()
		h.last = time.Now()
	}
	if h.err == nil {
		h.err = h.conn.budget.Check(engineGrowth)
	}
	return h.err
}

func (h *heartbeat) beat() (err error) {
	if h.statement == nil {
		h.statement, err = h.conn.Prepare(beatSQL)
		if err != nil {
			return err
		}
	}
	return h.statement.Run()
}

// stop readies the context for the next call.
func (h *heartbeat) stop() {
	if h.statement != nil {
		h.statement.Close()
	}
	*h = heartbeat{conn: h.conn}
}

func (*heartbeat) Deadline() (deadline time.Time, ok bool) { return deadline, false }
func (*heartbeat) Done() <-chan struct{}                   { return nil }
func (*heartbeat) Value(any) any                           { return nil }

package sqlite

// #include "bridge.h"
import "C"

// Caster reads numbers as the host's SQLite does, which may differ from Go in the last bit.
// It must be closed before the call from SQLite returns.
type Caster struct {
	Conn      *Conn
	statement *Statement
}

// Numeric returns what CAST(text AS NUMERIC) does.
func (c *Caster) Numeric(text string) (v Value, err error) {
	if c.statement == nil {
		if c.statement, err = c.Conn.Prepare("SELECT CAST(?1 AS NUMERIC)"); err != nil {
			return v, err
		}
	}
	defer c.statement.Reset()
	if err := c.Conn.check(C.fair_bind(c.Conn.handle.copy, c.statement.handle, 1, C.int(Text), 0, 0, chars(text), C.int(len(text)))); err != nil {
		return v, err
	}
	b, err := c.statement.Next(1)
	if err != nil {
		return v, err
	}
	return b.Value(0, 0), nil
}

// Close frees the statement, if one was needed.
func (c *Caster) Close() {
	if c.statement != nil {
		c.statement.Close()
		c.statement = nil
	}
}

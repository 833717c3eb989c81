package sqlite

// Caster reads numbers as the host's SQLite does, which may differ from Go in the last bit.
// It must be closed before the call from SQLite returns.
type Caster struct {
	Conn      *Conn
	statement *Statement
}

// Numeric returns what CAST(text AS NUMERIC) does.
func (c *Caster) Numeric(text string) (v Value, err error) {
	if c.statement == nil {
		c.statement, err = c.Conn.Prepare("SELECT CAST(?1 AS NUMERIC)")
		if err != nil {
			return v, err
		}
	}
	defer c.statement.Reset()
	if err := c.statement.bind(1, TextValue(text)); err != nil {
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

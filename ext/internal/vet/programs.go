package vet

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// programs remembers what SQLite compiled some statements to.
type programs map[string]sqlite.Program

// explain compiles a statement, and remembers its program.
func (ps programs) explain(conn *sqlite.Conn, statement string) (sqlite.Program, error) {
	p, err := conn.Explain(statement)
	ps[statement] = p
	return p, err
}

func (ps programs) unchanged(conn *sqlite.Conn) bool {
	// A Transaction holds the schema's version, which any new table moves.
	same := func(a, b sqlite.Instruction) bool {
		return a == b || a.Opcode == "Transaction" && b.Opcode == a.Opcode
	}
	for statement, before := range ps {
		if now, err := conn.Explain(statement); err != nil || !slices.EqualFunc(before, now, same) {
			return false
		}
	}
	return true
}

package sqlite

// #include "bridge.h"
import "C"

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// Explain compiles a statement without running it.
func (c *Conn) Explain(sql string) (p Program, err error) {
	s, err := c.Prepare("EXPLAIN " + sql)
	if err != nil {
		return nil, err
	}
	defer s.Close()
	const columns = 7
	_, err = s.Scan(columns, 0, func(b *Batch) error {
		p = slices.Grow(p, b.Rows)
		for row := range b.Rows {
			p = append(p, readInstruction(b, row))
		}
		return nil
	})
	return p, err
}

func readInstruction(b *Batch, row int) Instruction {
	flags := b.Value(row, 6)
	if flags.Type == Text { // older SQLites write them in hexadecimal
		flags.Int, _ = strconv.ParseInt(flags.Bytes, 16, 32)
	}
	return Instruction{
		Address: int(b.Value(row, 0).Int),
		Opcode:  b.Value(row, 1).Keep().Bytes,
		P1:      int(b.Value(row, 2).Int),
		P2:      int(b.Value(row, 3).Int),
		P3:      int(b.Value(row, 4).Int),
		P4:      b.Value(row, 5).Keep().Bytes,
		P5:      int(flags.Int),
	}
}

// RunningStatement is a statement that is under way.
type RunningStatement struct {
	SQL string
	// Program is nil for a PRAGMA, which may take effect as it is compiled, and for a statement
	// that no longer compiles, such as a CREATE of what exists by now.
	Program Program
}

var pragma = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?is)^(\s|;|--[^\n]*|/\*.*?\*/)*pragma\b`)
})

// Running returns the statements that are under way, the caller's among them.
func (c *Conn) Running() (running []RunningStatement, err error) {
	for n := C.int(0); ; n++ {
		text := C.fair_running_sql(c.handle, n)
		if text == nil {
			return running, nil
		}
		r := RunningStatement{SQL: strings.TrimLeft(C.GoString(text), "; \t\r\n")}
		if !pragma().MatchString(r.SQL) {
			r.Program, err = c.Explain(r.SQL)
			if err != nil && !IsBadSQL(err) {
				return nil, err
			}
		}
		running = append(running, r)
	}
}

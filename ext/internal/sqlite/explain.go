package sqlite

// #include "bridge.h"
import "C"

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/program"
)

// Explain compiles a statement without running it.
func (c *Conn) Explain(sql string) (p program.Program, err error) {
	s, err := c.Prepare("EXPLAIN " + sql)
	if err != nil {
		return nil, err
	}
	defer s.Close()
	_, err = s.Scan(7, 0, func(b *Batch) error {
		p = slices.Grow(p, b.Rows)
		for row := range b.Rows {
			number := func(column int) int { return int(b.Value(row, column).Int) }
			in := program.Instruction{
				Address: number(0), Opcode: b.Value(row, 1).Keep().Bytes,
				P1: number(2), P2: number(3), P3: number(4), P4: b.Value(row, 5).Keep().Bytes, P5: number(6),
			}
			if old := b.Value(row, 6); old.Type == Text { // older SQLites write it in hexadecimal
				flags, _ := strconv.ParseInt(old.Bytes, 16, 32)
				in.P5 = int(flags)
			}
			p = append(p, in)
		}
		return nil
	})
	return p, err
}

// A PRAGMA may take effect as it is compiled.
var pragma = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?is)^(\s|;|--[^\n]*|/\*.*?\*/)*pragma\b`) })

// Running returns the programs of the statements that are under way, the caller's among them.
func (c *Conn) Running() (programs []program.Program, err error) {
	for n := C.int(0); ; n++ {
		text := C.fair_running_sql(c.handle, n)
		if text == nil {
			return programs, nil
		}
		sql := strings.TrimLeft(C.GoString(text), "; \t\r\n")
		if pragma().MatchString(sql) {
			continue
		}
		p, err := c.Explain(sql)
		if err != nil && !IsBadSQL(err) { // such as a CREATE of what exists by now
			return nil, err
		}
		programs = append(programs, p)
	}
}

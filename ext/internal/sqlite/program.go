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

// Instruction is a row of EXPLAIN.
type Instruction struct {
	Address        int
	Opcode         string
	P1, P2, P3, P5 int
	P4             string
}

// Program is what SQLite compiles a statement to, followed by its triggers' programs.
type Program []Instruction

// Explain compiles a statement without running it.
func (c *Conn) Explain(sql string) (p Program, err error) {
	s, err := c.Prepare("EXPLAIN " + sql)
	if err != nil {
		return nil, err
	}
	defer s.Close()
	_, err = s.Scan(7, 0, func(b *Batch) error {
		p = slices.Grow(p, b.Rows)
		for row := range b.Rows {
			number := func(column int) int { return int(b.Value(row, column).Int) }
			in := Instruction{number(0), b.Value(row, 1).Keep().Bytes, number(2), number(3), number(4), number(6), b.Value(row, 5).Keep().Bytes}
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
func (c *Conn) Running() (programs []Program, err error) {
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

// Count returns how many instructions have one of the opcodes.
func (p Program) Count(opcodes ...string) (count int) {
	for _, in := range p {
		if slices.Contains(opcodes, in.Opcode) {
			count++
		}
	}
	return count
}

// callee returns the name of the scalar, aggregate or window function that the instruction
// calls, in lower case.
func (in Instruction) callee() (name string, calls bool) {
	if !strings.Contains(in.Opcode, "Func") && !strings.HasPrefix(in.Opcode, "Agg") {
		return "", false
	}
	return strings.ToLower(in.P4[:max(0, strings.LastIndexByte(in.P4, '('))]), true
}

// Callees names each function that the program calls, once.
func (p Program) Callees() (names []string) {
	for _, in := range p {
		if name, calls := in.callee(); calls && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// Compares reports whether the instruction compares two values.
func (in Instruction) Compares() bool {
	return slices.Contains([]string{"Eq", "Ne", "Lt", "Le", "Gt", "Ge"}, in.Opcode)
}

// Affinity returns the conversion that a comparison applies, by SQLite's letter for it:
// A or less for none, B for text, and C or more for numbers.
func (in Instruction) Affinity() byte { return byte(in.P5 & 0x47) }

// Collation returns the name of the collation that a comparison uses, in upper case.
func (in Instruction) Collation() string {
	name := strings.Trim(strings.ToUpper(in.P4), "()")
	for _, encoding := range []string{"-8", "-16LE", "-16BE"} {
		name = strings.TrimSuffix(name, encoding)
	}
	if name == "" {
		return "BINARY"
	}
	return name
}

// straight are the common opcodes after which the next instruction runs, at least at first.
var straight = strings.Fields("Once BeginSubrtn Noop Explain Null Integer Int64 Real String String8 Blob Variable Copy SCopy Move " +
	"Concat Function Cast Affinity MakeRecord NewRowid Insert IdxInsert OpenEphemeral OpenPseudo SorterOpen ResultRow Return")

// OpensAfter reports whether the program is sure to open a table after it calls a function.
// SQLite aborts a statement that does so once a virtual table has been created.
func (p Program) OpensAfter(function string) (calls, opens bool) {
	at := -1
	for i, in := range p {
		if name, _ := in.callee(); name == function {
			at = i
		}
	}
	if at < 0 {
		return false, false
	}
	result := p[at].P3
	for range p {
		switch in := p[at]; {
		case in.Opcode == "OpenRead" || in.Opcode == "OpenWrite":
			return true, true
		case in.Opcode == "Goto":
			at = in.P2
		case slices.Contains(straight, in.Opcode), in.Opcode == "IsNull" && in.P1 == result:
			at++
		default:
			return true, false
		}
	}
	return true, false
}

// Package program reads what EXPLAIN shows of a statement: which functions it calls, how it
// compares, and what it does next.
//
// It promises to err toward "not known" on instructions that it does not recognize. It
// assumes the opcodes of SQLite 3.34 or newer, and needs no database.
package program

import (
	"slices"
	"strings"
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

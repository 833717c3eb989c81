package sqlite

import (
	"slices"
	"strconv"
	"strings"
)

// Instruction is a row of EXPLAIN.
type Instruction struct {
	Address        int
	Opcode         string
	P1, P2, P3, P5 int
	P4             string
}

// Program is what SQLite compiles a statement to, followed by its triggers' programs. Its
// methods know the opcodes of SQLite 3.34 and newer.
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

// Callees names each function that the program calls, once.
func (p Program) Callees() (names []string) {
	for _, in := range p {
		if name, calls := in.callee(); calls && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// Parts returns the statement's own program, then that of each trigger and foreign key action.
func (p Program) Parts() (parts []Program) {
	start := 0
	for end := 1; end <= len(p); end++ {
		if end == len(p) || p[end].Address == 0 {
			parts = append(parts, p[start:end])
			start = end
		}
	}
	return parts
}

// callee returns the name of the scalar, aggregate or window function that the instruction
// calls, in lower case.
func (in Instruction) callee() (name string, calls bool) {
	if !strings.Contains(in.Opcode, "Func") && !strings.HasPrefix(in.Opcode, "Agg") {
		return "", false
	}
	return strings.ToLower(in.P4[:max(0, strings.LastIndexByte(in.P4, '('))]), true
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

// convertsToNumber reports whether the program turns text into numbers to test a column of the
// virtual table at an address. It looks at the first test after each read of the column.
func (p Program) convertsToNumber(table uintptr, column int) bool {
	converts := func(in Instruction) bool {
		return in.Compares() && in.Affinity() >= 'C' || in.Opcode == "Affinity" && in.P4 >= "C"
	}
	tests := []string{"If", "IfNot", "IsNull", "NotNull", "NotFound"}
	onTable := map[int]bool{} // by cursor
	wasRead := false
	for i, in := range p {
		switch {
		case in.Opcode == "VOpen":
			address, _ := strconv.ParseUint(strings.TrimPrefix(in.P4, "vtab:"), 16, 64)
			onTable[in.P1] = uintptr(address) == table
		case in.Opcode == "VColumn" && onTable[in.P1] && in.P2 == column:
			wasRead = true
		case in.Opcode == "VFilter", strings.HasSuffix(in.Opcode, "Next"):
			wasRead = false
		case wasRead && (in.Compares() || slices.Contains(tests, in.Opcode)):
			// An IN converts just before its look-up, or just after its test for NULL.
			if slices.ContainsFunc(p[i-1:min(i+2, len(p))], converts) {
				return true
			}
			wasRead = false
		}
	}
	return false
}

// fallsThrough are the common opcodes after which the next instruction runs, at least at first.
var fallsThrough = strings.Fields("Once BeginSubrtn Noop Explain Null Integer Int64 Real String String8 Blob " +
	"Variable Copy SCopy Move Concat Function Cast Affinity MakeRecord NewRowid Insert IdxInsert OpenEphemeral " +
	"OpenPseudo SorterOpen ResultRow Return")

// OpensAfter reports whether the program calls a function, and whether it is sure to open a table
// after that. SQLite aborts a statement that does so once a virtual table has been created.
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
		in := p[at]
		switch {
		case in.Opcode == "OpenRead" || in.Opcode == "OpenWrite":
			return true, true
		case in.Opcode == "Goto":
			at = in.P2
		case slices.Contains(fallsThrough, in.Opcode), in.Opcode == "IsNull" && in.P1 == result:
			at++
		default:
			return true, false
		}
	}
	return true, false
}

package program

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
)

// This file follows plain copies of a table's defaults, in the order in which they are written.

// Default is what a table shows in a column that no argument sets: NULL, or a number.
type Default struct {
	Null   bool
	Number float64
}

// held is what a register holds. The zero value is anything.
type held struct {
	Default
	known bool
	// column is that of which it is the default, and 0 for a constant.
	column int
	fields []held // of a record
}

// flow is what is known of the registers and cursors, part way through a program.
type flow struct {
	registers map[int]held
	rows      map[int][]held // by cursor: the records put in
	twins     map[int]int    // by cursor: the one that it duplicates
	pseudo    map[int]int    // by cursor: the register that it reads
}

// The opcodes that write one register, by the operand that names it.
var (
	writeP1 = strings.Fields("AddImm Cast SoftNull MemMax")
	writeP2 = strings.Fields("Integer Int64 Real String String8 Blob Variable Null BeginSubrtn Rowid IdxRowid NewRowid Sequence Count " +
		"Not BitNot IsTrue ZeroOrNull Param Copy SCopy IntCopy Move SorterData RowData OffsetLimit")
	writeP3 = strings.Fields("Column VColumn Function PureFunc Add Subtract Multiply Divide Remainder Concat BitAnd BitOr ShiftLeft ShiftRight " +
		"And Or MakeRecord AggStep AggInverse AggValue Offset")
)

// The flags of a comparison.
const (
	jumpIfNull  = 0x10
	storeInP2   = 0x20 // before SQLite 3.36
	nullIsValue = 0x80
)

// output returns the first register that the instruction writes.
func (in Instruction) output() (register int, writes bool) {
	switch {
	case slices.Contains(writeP1, in.Opcode):
		return in.P1, true
	case slices.Contains(writeP2, in.Opcode), in.Compares() && in.P5&storeInP2 != 0:
		return in.P2, true
	}
	return in.P3, slices.Contains(writeP3, in.Opcode)
}

func (in Instruction) jumpsOnValue() bool {
	_, writes := in.output()
	return isTest(in) && !writes
}

// step follows what one instruction copies or overwrites.
func (f flow) step(in Instruction) {
	span := func(first, count int) (values []held) {
		for i := range count {
			values = append(values, f.registers[first+i])
		}
		return values
	}
	values := []held{{}}
	switch in.Opcode {
	case "OpenDup":
		f.twins[in.P1] = in.P2
	case "OpenPseudo":
		f.pseudo[in.P1] = in.P2
	case "Insert", "IdxInsert", "SorterInsert":
		f.rows[f.original(in.P1)] = append(f.rows[f.original(in.P1)], f.registers[in.P2])
	case "Integer":
		values[0] = held{Default: Default{Number: float64(in.P1)}, known: true}
	case "Real":
		number, err := strconv.ParseFloat(in.P4, 64)
		if err != nil { // newer SQLites keep its bits in two operands
			number = math.Float64frombits(uint64(in.P3)<<32 | uint64(uint32(in.P1)))
		}
		values[0] = held{Default: Default{Number: number}, known: true}
	case "AggStep":
		if name, _ := in.callee(); name == "min" || name == "max" {
			values = span(in.P2, 1)
		}
	case "Null":
		values = make([]held, max(in.P3-in.P2, 0)+1)
	case "SCopy":
		values = span(in.P1, 1)
	case "Copy":
		values = span(in.P1, in.P3+1)
	case "Move":
		values = span(in.P1, in.P3)
	case "MakeRecord":
		values[0].fields = span(in.P1, in.P2)
	case "SorterData", "RowData":
		values[0] = f.lastRow(in.P1)
	case "Column":
		row := f.lastRow(in.P1)
		if register, is := f.pseudo[in.P1]; is {
			row = f.registers[register]
		}
		if in.P2 < len(row.fields) && row.fields[in.P2].column > 0 {
			values[0] = row.fields[in.P2]
		}
	}
	if first, writes := in.output(); writes {
		for i, v := range values {
			f.registers[first+i] = v
		}
	}
}

func (f flow) original(cursor int) int {
	if twin, is := f.twins[cursor]; is {
		return twin
	}
	return cursor
}

func (f flow) lastRow(cursor int) held {
	if rows := f.rows[f.original(cursor)]; rows != nil {
		return rows[len(rows)-1]
	}
	return held{}
}

// decide reports whether an instruction tests a column's default, and jumps. A value that
// is not known is taken to differ from it, since asking for the default would be idle.
func (f flow) decide(in Instruction) (column int, jumps bool) {
	left, right := f.registers[in.P3], f.registers[in.P1]
	switch in.Opcode {
	case "IsNull", "NotNull":
		return right.column, right.column > 0 && right.Null == (in.Opcode == "IsNull")
	case "NotFound":
		listed := func(row held) bool {
			return len(row.fields) > 0 && row.fields[0].known && row.fields[0].Default == left.Default
		}
		return left.column, left.column > 0 && !slices.ContainsFunc(f.rows[f.original(in.P1)], listed)
	case "If", "IfNot":
		return right.column, right.column > 0 && (right.Null && in.P3 != 0 || !right.Null && (right.Number != 0) == (in.Opcode == "If"))
	}
	if column = cmp.Or(left.column, right.column); column == 0 || !in.Compares() {
		return 0, false
	}
	switch order := cmp.Compare(left.Number, right.Number); {
	case (left.Null || right.Null) && in.P5&nullIsValue == 0:
		return column, in.P5&jumpIfNull != 0
	case !left.known || !right.known || left.Null != right.Null:
		return column, in.Opcode == "Ne"
	default:
		return column, slices.Contains([][]string{{"Lt", "Le", "Ne"}, {"Le", "Eq", "Ge"}, {"Gt", "Ge", "Ne"}}[order+1], in.Opcode)
	}
}

package program

import "strings"

// A default can leave its table's loop, through a sorter, an aggregate or a subquery, and be
// tested later, when the table can no longer see what becomes of the row.

// Rejects returns a hidden column of the virtual table at an address whose default makes the
// program drop a row, after that table's loop. Hidden columns are counted from the one after
// the visible ones, and a plan's number has a bit for each that it sets.
func (p Program) Rejects(table uintptr, visible int, defaults map[int]Default) (hidden int, rejects bool) {
	p = p[:p.ownLength()]
	f := flow{map[int]held{}, map[int][]held{}, map[int]int{}, map[int]int{}}
	for _, in := range p { // constants are set up last, and run first
		if in.Address >= p[0].P2 {
			f.step(in)
		}
	}
	plans, joins := map[int]int{}, map[int]bool{} // by our cursors; by address
	var loopEnd, passed, doubtful int
	for at, in := range p {
		f.step(in)
		plan, ours := plans[in.P1]
		switch d, has := defaults[in.P2-visible]; {
		case in.Opcode == "VOpen" && in.opens(table):
			plans[in.P1] = 0
		case in.Opcode == "VFilter" && ours:
			plans[in.P1], loopEnd = int(f.registers[in.P3].Number), max(loopEnd, in.P2)
		case in.Opcode == "VColumn" && ours && has && plan>>(in.P2-visible)&1 == 0:
			f.registers[in.P3] = held{Default: d, known: true, column: in.P2}
		case in.Opcode == "Goto", in.Opcode == "NotNull":
			joins[in.P2] = true
		}
		if register, writes := in.output(); writes && joins[at+1] { // one branch of several, as in a CASE
			delete(f.registers, register)
		}
		if at < max(loopEnd, passed) || !in.jumpsOnValue() {
			continue
		}
		switch column, jumps := f.decide(in); {
		case jumps && in.Opcode == "NotNull" && p.Count("NullRow") > 0: // it asks what an outer join left unmatched
		case jumps && !p.dropsRow(at):
			passed = in.P2
		case jumps && (at >= doubtful || in.Opcode == "Ne"): // an equality meant more rows
			return column - visible, true
		case column == 0 && !p.dropsRow(at): // the left of an OR, perhaps
			doubtful = max(doubtful, in.P2)
		}
	}
	return 0, false
}

// ownLength returns how many instructions come before those of the triggers.
func (p Program) ownLength() (length int) {
	for length < len(p) && p[length].Address == length {
		length++
	}
	return length
}

// dropsRow reports whether the jump at an index leaves for the next row, and so passes over
// the place where this one would be used.
func (p Program) dropsRow(at int) bool {
	to := p[at].P2
	if to <= at || to >= len(p) {
		return to <= at && p[to].Opcode == "Return"
	}
	target := p[to]
	return p[at:to].Count("ResultRow", "Insert", "IdxInsert", "SorterInsert", "Yield", "AggStep", "DecrJumpZero") > 0 &&
		(strings.HasSuffix(target.Opcode, "Next") || p[to:to+1].Count("Prev", "Return", "Halt", "EndCoroutine") > 0 || target.Opcode == "Goto" && target.P2 < at)
}

package proof

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/bound"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/check"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Problem is a set of rules compiled against merged rows. It is never changed once made.
type Problem struct {
	*rows.Points
	Rules []rule.Rule
	Space Space

	everything bound.Cutoff
	root       *Subproblem
	blackBoxes []rule.BlackBox
	windowRows int32 // the most rows that a black box is shown
}

// NewProblem compiles rules, whose groups must be among those of the points.
func NewProblem(ps *rows.Points, rules []rule.Rule) *Problem {
	pr := &Problem{Points: ps, Rules: rules, everything: bound.Everything(ps)}
	pr.root = newRoot(pr.everything.Deal(check.OfRules(&ps.Classes, rules)))
	for _, r := range rules {
		if box, ok := r.(rule.BlackBox); ok {
			pr.blackBoxes, pr.windowRows = append(pr.blackBoxes, box), max(pr.windowRows, int32(box.K))
		}
	}
	if pr.HasBlackBoxes() {
		pr.root.window = &window{items: slices.DeleteFunc(work.Iota(len(ps.Items)), func(i int32) bool { return ps.Lead[i] != i })}
	}
	pr.Space = newSpace(ps, pr.everything.Items, ps.Columns() <= 2 || pr.HasBlackBoxes())
	return pr
}

// Root returns the subproblem of all weights.
func (pr *Problem) Root() *Subproblem { return pr.root }

// Faces returns the cells that together cover all weights.
func (pr *Problem) Faces() []Cell { return pr.Space.faces(pr.root) }

// HasBlackBoxes reports whether some rule can only be asked.
func (pr *Problem) HasBlackBoxes() bool { return pr.blackBoxes != nil }

// WindowRows returns the most rows that a black box is shown.
func (pr *Problem) WindowRows() int { return int(pr.windowRows) }

// AskSteps is what one question to all the black boxes is taken to cost.
func (pr *Problem) AskSteps() (steps int) {
	for _, box := range pr.blackBoxes {
		steps += box.Steps()
	}
	return steps
}

// MemoryLimit returns the most bytes that a queue of cells, or a cache of subproblems, should hold.
func (pr *Problem) MemoryLimit() int { return max(48<<20, 48*len(pr.Items)) }

// Arithmetic returns a verdict on all weights that needs no scores. If it rules them
// out, the reason says how the quotas contradict each other, or the sizes of their groups.
func (pr *Problem) Arithmetic() (v Verdict, reason string) {
	if len(pr.Rules) > 0 {
		reason = check.Contradiction(&pr.Classes, rule.Quotas(pr.Rules))
	}
	if reason != "" {
		return violating, reason
	}
	return mixed, ""
}

// Subproblem is what remains undecided of the rules over some weights: the checks that
// are still open, and the rows that can still matter to them. Smaller cells inherit it and
// narrow it further. It is never changed once it is shared.
type Subproblem struct {
	cutoffs []Cutoff
	window  *window // nil without black boxes
	// In a strict subproblem, no near-tie had a say in what was dropped, so it holds for
	// all weights in its box, zeros too. Others have no root, and never leave their cell.
	box  geom.Box // nil for all weights
	root *Subproblem
}

// Cutoff and Check are the parts of a subproblem. Other packages may read them, to guess better.
type (
	Cutoff = bound.Cutoff
	Check  = check.Check
)

func newRoot(cutoffs []Cutoff) *Subproblem {
	root := &Subproblem{cutoffs: cutoffs}
	root.root = root
	return root
}

// At returns the subproblem itself if it holds for w, and else that of all weights.
func (s *Subproblem) At(w []float64) *Subproblem {
	if s.box == nil || s.box.Contains(w) {
		return s
	}
	return s.root
}

// Cutoffs returns the open checks with their rows, which must not be changed.
func (s *Subproblem) Cutoffs() []Cutoff { return s.cutoffs }

// AsksBlackBoxes reports whether judging weights may take a question to a black box.
func (s *Subproblem) AsksBlackBoxes() bool { return s.window != nil }

// Size returns the number of items that examining the subproblem visits.
func (s *Subproblem) Size() (items int) {
	for i := range s.cutoffs {
		items += len(s.cutoffs[i].Items)
	}
	if s.window != nil {
		items += len(s.window.items)
	}
	return items
}

// Bytes estimates the memory that the subproblem holds.
func (s *Subproblem) Bytes() int {
	total := 64
	for i := range s.cutoffs {
		total += s.cutoffs[i].Bytes()
	}
	if s.window != nil {
		total += 96 + 4*len(s.window.items) + 64*len(s.window.exchanges)
	}
	return total
}

package proof

import (
	"slices"
	"sync"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/blackbox"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/bound"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/check"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// Problem is a set of rules compiled against merged rows, and the limits on the weights. It
// is never changed once made.
type Problem struct {
	*rows.Points
	Rules  []rule.Rule
	Limits Limits
	Space  Space

	everything []Cutoff // by list
	root       *Subproblem
}

// Setting is what all problems about the same points share. Making it takes passes over the items.
type Setting struct {
	points     *rows.Points
	everything []Cutoff
	stretched  func() Space
}

// NewSetting returns the setting of some points.
func NewSetting(ps *rows.Points) *Setting {
	s := &Setting{points: ps, stretched: sync.OnceValue(func() Space { return newSpace(ps, false) })}
	for list := range ps.Lists {
		s.everything = append(s.everything, bound.Everything(ps, int32(list)))
	}
	return s
}

// NewProblem compiles rules, whose groups, lists and marks must be among those of the points.
func NewProblem(ps *rows.Points, rules []rule.Rule, limits Limits) *Problem {
	return NewSetting(ps).Problem(rules, limits)
}

// Problem is [NewProblem] for the setting's points.
func (s *Setting) Problem(rules []rule.Rule, limits Limits) *Problem {
	ps := s.points
	pr := &Problem{Points: ps, Rules: rules, Limits: limits, everything: s.everything, root: newRoot()}
	for _, listed := range rule.ByList(rules) {
		all := pr.everything[ps.ListID(listed[0].List)]
		var boxes []rule.Rule
		var marks []Cutoff
		for i := range listed {
			switch r := &listed[i]; {
			case r.Kind == rule.Total:
			case r.Kind == rule.BlackBox:
				boxes = append(boxes, *r)
			case r.AtMark():
				at := slices.IndexFunc(marks, func(c Cutoff) bool { return c.Mark == ps.MarkItem(r.Mark) })
				if at < 0 {
					at = len(marks)
					marks = append(marks, all.AtMark(ps, r.Mark))
				}
				marks[at].Open = append(marks[at].Open, check.OfPassMark(ps, r))
			}
		}
		pr.root.cutoffs = append(pr.root.cutoffs, marks...)
		pr.root.cutoffs = append(pr.root.cutoffs, all.Deal(check.OfTops(ps, listed))...)
		if boxes != nil {
			pr.root.windows = append(pr.root.windows, blackbox.NewWindow(ps, boxes...))
		}
	}
	for _, pooled := range rule.Pools(rules) {
		pr.root.cutoffs = append(pr.root.cutoffs, pr.poolOf(pooled)...)
	}
	pr.Space = newSpace(ps, true)
	if ps.Columns() > 2 && !pr.root.AsksBlackBoxes() {
		pr.Space = s.stretched()
	}
	return pr
}

// WithLimits returns the same rules under other limits. Subproblems know nothing of limits,
// and so serve both.
func (pr *Problem) WithLimits(limits Limits) *Problem {
	limited := *pr
	limited.Limits = limits
	return &limited
}

// Root returns the subproblem of all weights.
func (pr *Problem) Root() *Subproblem { return pr.root }

// Faces returns the cells that together cover all weights.
func (pr *Problem) Faces() []Cell { return pr.Space.faces(pr.root) }

// WindowRows returns the most rows that the black boxes of all lists are shown.
func (pr *Problem) WindowRows() (shown int) {
	for _, win := range pr.root.windows {
		shown += int(win.Shown)
	}
	return shown
}

// AskSteps is what one question to all the black boxes is taken to cost.
func (pr *Problem) AskSteps() (steps int) {
	for _, win := range pr.root.windows {
		for _, box := range win.Rules {
			steps += box.QuestionSteps()
		}
	}
	return steps
}

// MemoryLimit returns the most bytes that a queue of cells, or a cache of subproblems, should hold.
func (pr *Problem) MemoryLimit() int { return max(48<<20, 48*len(pr.Items)) }

// Arithmetic returns a verdict on all weights that needs no scores. If the rules' bounds rule
// them out, the obstacle says how those contradict each other, or the sizes of their groups.
func (p *Prover) Arithmetic() (Verdict, cause.Obstacle) {
	obstacle := check.Contradiction(p.Problem.Points, p.Problem.Rules, p.Meter)
	if obstacle.Kind != cause.NoObstacle {
		return violating, obstacle
	}
	return p.Problem.Limits.Verdict(), obstacle
}

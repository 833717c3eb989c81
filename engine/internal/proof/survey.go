package proof

import (
	"slices"
	"sync/atomic"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/bound"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/check"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// surveyedItems is the number of undecided items down to which a survey divides its boxes.
const surveyedItems = 300

// Survey halves all weights into boxes, and bounds the counts of all groups in each, for one top or
// pass mark of one list. It grows as [Record] values need it, and saves each from doing that work again.
//
// What it says of a box depends only on the box, not on who asked first. It is safe for concurrent use.
type Survey struct {
	// all has every row of the list, and no checks. k is 0 under a pass mark.
	all   Cutoff
	k     int32
	faces []*surveyBox
	// room is how many more bytes it may keep. Past that, it works a box out for each who asks.
	room *atomic.Int64
}

// surveyBox is one box of a survey. Its cell has the subproblem of its parent.
type surveyBox struct {
	cell   Cell
	result atomic.Pointer[surveyResult]
}

// surveyResult is what a survey knows of one box. Its counts are by group.
type surveyResult struct {
	// cell is narrowed, and cropped to the limits. With no inside, it is outside them.
	cell   Cell
	inside []float64
	// least and most bound the counts all over the cell. atInside are those of one order under inside.
	least, most, atInside []int32
	// halves is nil where the survey ends.
	halves []*surveyBox
	steps  int64
}

// NewSurvey returns a survey of a rule's list, and its top or its mark.
func NewSurvey(pr *Problem, of *rule.Rule, room *atomic.Int64) *Survey {
	s := &Survey{all: pr.everything[pr.ListID(of.List)], k: int32(of.K), room: room}
	if of.AtMark() {
		s.all = s.all.AtMark(pr.Points, of.Mark)
	}
	for _, face := range pr.Space.faces(newRoot(s.all)) {
		s.faces = append(s.faces, &surveyBox{cell: face})
	}
	return s
}

// look returns what is known of a box. It costs the same steps whether or not that was kept.
func (s *Survey) look(p *Prover, box *surveyBox) *surveyResult {
	if known := box.result.Load(); known != nil {
		p.Spend(work.CellSteps)
		p.Charge(known.steps - work.CellSteps)
		return known
	}
	before := p.Steps()
	result := s.examine(p, box.cell)
	result.steps = p.Steps() - before
	bytes := 1024 + result.cell.Bytes() + 8*len(result.most)
	if s.room.Add(-int64(bytes)) >= 0 && !box.result.CompareAndSwap(nil, result) {
		return box.result.Load()
	}
	return result
}

func (s *Survey) examine(p *Prover, c Cell) *surveyResult {
	p.Spend(work.CellSteps)
	ps, limits := p.Problem.Points, p.Problem.Limits
	if !limits.crop(&c) || p.outsideLimits(&c) {
		return &surveyResult{cell: c}
	}
	frame := bound.BoxFrame(ps, c.box)
	left := p.histogram.Shed(c.strict.cutoffs[0], s.k, &frame)
	c.strict = &Subproblem{cutoffs: []Cutoff{left}, box: c.box, root: c.strict.root}
	c.open = c.strict

	result := &surveyResult{inside: limits.shape(&c).Inside(), least: left.AboveIn}
	most := check.Tally{In: slices.Clone(left.AboveIn)}
	for _, id := range left.Items {
		most.Add(&ps.Classes, ps.Items[id])
	}
	p.Spend(len(left.Items))
	result.most = most.In
	result.atInside = s.countsAt(p.Judge, left, result.inside)

	c.noteSize(c.Size())
	result.cell = c
	if c.Size() <= surveyedItems || c.stuck() {
		return result
	}
	if halves, ok := p.Problem.Space.Divide(&c, c.bestAxis(ps)); ok {
		result.halves = []*surveyBox{{cell: halves[0]}, {cell: halves[1]}}
	}
	return result
}

// countsAt returns each group's count under w, for one order of near-ties.
func (s *Survey) countsAt(j *Judge, left Cutoff, w []float64) []int32 {
	if left.Mark != 0 {
		return slices.Clone(j.selectAll(left, w, printable).Sure.In)
	}
	ranking := j.rankTops(left, w, printable, s.k, s.k)
	counts := slices.Clone(ranking.AboveIn)
	for _, row := range ranking.Rows[:s.k-ranking.Above] {
		for _, g := range ranking.GroupsOf[ranking.ClassOf[row]] {
			counts[g]++
		}
	}
	return counts
}

package proof

import (
	"cmp"
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

// smallGroup is how many times its list must outnumber a group for a survey's bounds to serve it. They
// take it that all its undecided rows could be selected at once, or left out at once.
const smallGroup = 8

// Record is the furthest that weights have been seen to move one group's count in a top, or at a pass mark.
//
// Its subproblem has one check, which always asks for one row more than the record, so a
// cell that is ruled out cannot beat it. Cells stay ruled out as the check rises.
type Record struct {
	// Count is reached, or passed, under Weights, however near-ties fall.
	Count   int
	Weights []float64

	survey *Survey
	root   *Subproblem
	check  *Check
	sign   int
}

// Candidate is a cell that may hold weights which beat a record.
type Candidate struct {
	// Only one is set: a box of the survey, or else a cell of the record's own subproblem.
	box  *surveyBox
	cell *Cell
}

// Bytes estimates the memory that the candidate holds.
func (c Candidate) Bytes() int {
	if c.box != nil {
		return c.box.cell.Bytes()
	}
	return c.cell.Bytes()
}

// NewRecord returns a record of the highest count if sign is 1, and of the lowest if it is -1.
func NewRecord(pr *Problem, survey *Survey, g *rows.Group, sign int) *Record {
	all := survey.all
	most := cmp.Or(survey.k, pr.Lists[all.List].Rows)
	unbeaten := &Check{K: survey.k, Group: pr.GroupID[g], Min: most + 1, Max: most}
	if sign < 0 {
		unbeaten.Min, unbeaten.Max = 0, -1
	}
	all.Open = []*Check{unbeaten}
	return &Record{survey: survey, root: newRoot(all), check: unbeaten, sign: sign}
}

// Demanding returns the subproblem of all weights under which the count goes as far as a goal.
func (r *Record) Demanding(goal int) *Subproblem {
	demand := Check{K: r.check.K, Group: r.check.Group, Min: int32(goal), Max: math.MaxInt32}
	if r.sign < 0 {
		demand.Min, demand.Max = 0, int32(goal)
	}
	all := r.survey.all
	all.Open = []*Check{&demand}
	return newRoot(all)
}

// Faces returns candidates that together cover all weights.
func (r *Record) Faces(pr *Problem) (faces []Candidate) {
	list := &pr.Lists[r.survey.all.List]
	isSmall := list.GroupRows[r.check.Group] <= list.Rows/smallGroup
	for i, face := range pr.Space.faces(r.root) {
		if isSmall && face.Size() > surveyedItems {
			faces = append(faces, Candidate{box: r.survey.faces[i]})
		} else {
			faces = append(faces, Candidate{cell: &face})
		}
	}
	return faces
}

// Try returns the count that w is sure of, and takes it as the record if it is one within the limits.
func (r *Record) Try(j *Judge, w []float64) int { return r.try(j, r.root, w) }

// try is Try with a strict subproblem in which the check is open.
func (r *Record) try(j *Judge, near *Subproblem, w []float64) int {
	var least, most int32
	cutoff, group := near.At(w).cutoffs[0], r.check.Group
	if cutoff.Mark != 0 {
		selected := j.selectAll(cutoff, w, printable)
		least = selected.Sure.In[group]
		most = least + selected.Tied.In[group]
	} else {
		least, most = j.rankTops(cutoff, w, printable, r.check.K, r.check.K).Count(group, r.check.K)
	}
	count := r.leastFar(least, most)
	if !r.isBeatenBy(count) || !j.problem.Limits.allow(w, printable) {
		return count
	}
	r.Count = count
	r.Weights = w
	if r.sign > 0 {
		r.check.Min = int32(count + 1)
	} else {
		r.check.Max = int32(count - 1)
	}
	return count
}

// leastFar returns the end of a range of counts that goes less far in the record's direction.
func (r *Record) leastFar(least, most int32) int {
	if r.sign > 0 {
		return int(least)
	}
	return int(most)
}

func (r *Record) isBeatenBy(count int) bool { return r.Weights == nil || r.sign*count > r.sign*r.Count }

// Branch tries a candidate's centre, and returns the count there, and the parts that cover
// all of it that may beat the record. It returns false if it had to give the candidate up.
func (r *Record) Branch(p *Prover, c Candidate) (parts []Candidate, count int, covered bool) {
	if c.box != nil {
		parts, count = r.branchBox(p, c.box)
		return parts, count, true
	}
	cells, count, covered := r.branchCell(p, *c.cell)
	for _, cell := range cells {
		parts = append(parts, Candidate{cell: &cell})
	}
	return parts, count, covered
}

// branchBox is Branch for a box of the survey. Where that ends, the record's own cells take over.
func (r *Record) branchBox(p *Prover, box *surveyBox) (parts []Candidate, count int) {
	result, group := r.survey.look(p, box), r.check.Group
	if result.inside == nil {
		return nil, 0
	}
	count = int(result.atInside[group])
	if r.isBeatenBy(count) {
		r.try(p.Judge, r.adopt(result.cell).strict, result.inside)
	}
	if !r.isBeatenBy(int(result.least[group])) && !r.isBeatenBy(int(result.most[group])) {
		return nil, count
	}
	if result.halves == nil {
		return []Candidate{{cell: r.adopt(result.cell)}}, count
	}
	return []Candidate{{box: result.halves[0]}, {box: result.halves[1]}}, count
}

// adopt returns a cell of the survey as one of the record's own subproblem.
func (r *Record) adopt(c Cell) *Cell {
	cutoff := c.strict.cutoffs[0]
	cutoff.Open = r.root.cutoffs[0].Open
	c.strict = &Subproblem{cutoffs: []Cutoff{cutoff}, box: c.strict.box, root: r.root}
	c.open = c.strict
	return &c
}

func (r *Record) branchCell(p *Prover, c Cell) (parts []Cell, count int, covered bool) {
	limits := p.Problem.Limits
	if !limits.crop(&c) {
		return nil, 0, true
	}
	inside := limits.shape(&c).Inside()
	if r.Weights == nil { // until there is a record, the check rules everything out
		r.Try(p.Judge, inside)
	}
	if r.Weights == nil {
		return nil, 0, false
	}
	before := r.Count
	examined := c
	verdict, by := p.Examine(&examined)
	if verdict == violating {
		return nil, 0, true
	}
	near := c.strict
	if len(examined.strict.cutoffs) > 0 {
		near = examined.strict
	}
	for _, w := range examined.PassingBorders() {
		r.try(p.Judge, near, w)
	}
	count = r.try(p.Judge, near, inside)
	if by.Kind == NoSplit && r.Count == before {
		examined = c
		verdict, by = examineFailure(p.Judge, &examined, inside)
		if verdict == violating {
			return nil, count, true
		}
		if by.Kind == NoSplit && limits.Cross(&c) && c.box.Diameter() > farNudge {
			by = Halve(c.box.Widest())
		}
	}
	if halves, ok := p.Problem.Space.Divide(&examined, by); ok {
		return halves[:], count, true
	}
	if r.Count != before {
		return []Cell{c}, count, true // it met the old check, and may meet the new one
	}
	return nil, count, false
}

package proof

import (
	"cmp"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// Record is the furthest that weights have been seen to move one group's count under a rule.
//
// Its subproblem has one check, which always asks for one row more than the record, so a
// cell that is ruled out cannot beat it. Cells stay ruled out as the check rises.
type Record struct {
	// Count is reached, or passed, under Weights, however near-ties fall.
	Count   int
	Weights []float64

	root  *Subproblem
	check *Check
	sign  int
}

// NewRecord returns a record of the highest count if sign is 1, and of the lowest if it is -1.
// Of the rule, only its list and its top or its mark count.
func NewRecord(pr *Problem, of *rule.Rule, g *rows.Group, sign int) *Record {
	all := pr.everything[pr.ListID(of.List)]
	most := cmp.Or(int32(of.K), pr.Lists[all.List].Rows)
	r := &Record{sign: sign, check: &Check{K: int32(of.K), Group: pr.GroupID[g], Min: most + 1, Max: most}}
	if sign < 0 {
		r.check.Min, r.check.Max = 0, -1
	}
	if of.AtMark() {
		all = all.AtMark(pr.Points, of.Mark)
	}
	all.Open = []*Check{r.check}
	r.root = newRoot(all)
	return r
}

// Root returns the subproblem of beating the record.
func (r *Record) Root() *Subproblem { return r.root }

// Faces returns cells, of that subproblem, that together cover all weights.
func (r *Record) Faces(pr *Problem) []Cell { return pr.Space.faces(r.root) }

// Try returns the count that w is sure of, and takes it as the record if it is one within the
// limits. The check must be open in near.
func (r *Record) Try(j *Judge, near *Subproblem, w []float64) int {
	var least, most int32
	if b, g := near.At(w).cutoffs[0], r.check.Group; b.Mark != 0 {
		s := j.selectAll(b, w, printable)
		least, most = s.Sure.In[g], s.Sure.In[g]+s.Tied.In[g]
	} else {
		least, most = j.rankTops(b, w, printable, r.check.K, r.check.K).Count(g, r.check.K)
	}
	count := int(least)
	if r.sign < 0 {
		count = int(most)
	}
	if (r.Weights == nil || r.sign*count > r.sign*r.Count) && j.problem.Limits.allow(w, printable) {
		if r.Count, r.Weights = count, w; r.sign > 0 {
			r.check.Min = int32(count + 1)
		} else {
			r.check.Max = int32(count - 1)
		}
	}
	return count
}

// Branch tries a cell's centre, and returns the count there, and the cells that cover
// all of it that may beat the record. It returns false if it had to give the cell up.
func (r *Record) Branch(p *Prover, c Cell) (parts []Cell, count int, covered bool) {
	limits := p.Problem.Limits
	if !limits.crop(&c) {
		return nil, 0, true
	}
	inside := limits.shape(&c).Inside()
	if r.Weights == nil { // until there is a record, the check rules everything out
		if r.Try(p.Judge, r.root, inside); r.Weights == nil {
			return nil, 0, false
		}
	}
	examined, before := c, r.Count
	v, by := p.Examine(&examined)
	if v == violating {
		return nil, 0, true
	}
	for _, w := range examined.PassingBorders() {
		r.Try(p.Judge, c.strict, w)
	}
	if count = r.Try(p.Judge, c.strict, inside); by.Kind == NoSplit && r.Count == before {
		examined = c
		if v, by = examineFailure(p.Judge, &examined, inside); v == violating {
			return nil, count, true
		} else if by.Kind == NoSplit && limits.Cross(&c) && c.box.Diameter() > farNudge {
			by = Halve(c.box.Widest())
		}
	}
	if halves, ok := p.Problem.Space.Divide(&examined, by); ok {
		return halves[:], count, true
	} else if r.Count != before {
		return []Cell{c}, count, true // it met the old check, and may meet the new one
	}
	return nil, count, false
}

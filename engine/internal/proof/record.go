package proof

import (
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/check"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// Record is the furthest that weights have been seen to move one group's count in a top.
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
func NewRecord(pr *Problem, g *rows.Group, k, sign int) *Record {
	r := &Record{sign: sign, check: check.OfQuota(&pr.Classes, rule.Quota{Group: g, K: k, Min: k + 1, Max: k})}
	if sign < 0 {
		r.check.Min, r.check.Max = 0, -1
	}
	r.root = newRoot(pr.everything.Deal([]*Check{r.check}))
	return r
}

// Root returns the subproblem of beating the record.
func (r *Record) Root() *Subproblem { return r.root }

// Faces returns cells, of that subproblem, that together cover all weights.
func (r *Record) Faces(pr *Problem) []Cell { return pr.Space.faces(r.root) }

// Try returns the count that w is sure of, and takes it as the record if it is one. The
// check must be open in near.
func (r *Record) Try(j *Judge, near *Subproblem, w []float64) int {
	least, most := j.rankTops(near.At(w).cutoffs[0], w, printable, r.check.K, r.check.K).Count(r.check.Group, r.check.K)
	count := int(least)
	if r.sign < 0 {
		count = int(most)
	}
	if r.Weights == nil || r.sign*count > r.sign*r.Count {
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
	examined, before, inside := c, r.Count, c.Shape().Inside()
	v, by := p.Examine(&examined)
	if v == violating {
		return nil, 0, true
	}
	if count = r.Try(p.Judge, c.strict, inside); by.Kind == NoSplit && r.Count == before {
		examined = c
		if v, by = examineFailure(p.Judge, &examined, inside); v == violating {
			return nil, count, true
		}
	}
	if halves, ok := p.Problem.Space.Divide(&examined, by); ok {
		return halves[:], count, true
	} else if r.Count != before {
		return []Cell{c}, count, true // it met the old check, and may meet the new one
	}
	return nil, count, false
}

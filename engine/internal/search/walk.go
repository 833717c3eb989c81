package search

import (
	"cmp"
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// A solver keeps its memo from one query to the next while that holds no more than keptMemoBytes, and
// keptMemoItemBytes for each item.
const (
	keptMemoBytes     = 8 << 20
	keptMemoItemBytes = 32
)

// canWalk reports whether a search may share its cells with others. It must be one that runs to its
// end, with nothing stored, and under the limits that all the others have.
func (s *Solver) canWalk(t *team, effort float64) bool {
	return !t.budget.mayNotFinish() && effort >= 1 && !s.Index.HasCells() && s.builtBy == nil && s.starts == nil
}

// walk searches through the solver's memo. It returns false if it runs out of memory.
func (s *Solver) walk(t *team, known outcome, effort, tolerance float64) (found outcome, ok bool) {
	defer func() {
		if s.memo.Bytes() > keptMemoBytes+keptMemoItemBytes*len(t.problem.Items) {
			s.memo = proof.Memo{}
		}
	}()
	const visitBytes = 96
	room := s.memo.Bytes() + cmp.Or(s.MemoryLimit, t.problem.MemoryLimit())
	end := t.Steps() + t.budget.atEffort(effort)
	w := proof.NewWalk(t.problem, &s.memo, known.Incumbent)
	ok = true
	work.InTime(t.Context(), func() {
		examined := 0
		for ok && t.Steps() < end && w.Below(walkLimit(w, tolerance)) {
			batch := w.Take(t.Lead(), min(1+examined/8, 256), walkLimit(w, tolerance))
			steps := 0
			for _, v := range batch {
				steps += v.Size() + work.CellSteps
			}
			t.Each(len(batch), steps, func(p *proof.Prover, i int) { w.Examine(p, batch[i]) })
			w.Settle(batch)
			examined += len(batch)
			ok = s.memo.Bytes()+visitBytes*w.Waiting() <= room
		}
	})
	found = outcome{Incumbent: w.Inside(), bound: max(known.bound, w.Bound())}
	if border := w.Border(); border.Angle()+proof.BorderHandicap < found.Angle() {
		found.Incumbent = border
	}
	if ok && found.Angle() < known.Angle() { // what was known is confirmed on all rows already
		t.Lead().Judge.Recheck(found.Witness)
	}
	return found, ok
}

// walkLimit is [nearestSearch.angleToBeat] for a walk.
func walkLimit(w *proof.Walk, tolerance float64) float64 {
	angle := math.Inf(1)
	if inside := w.Inside(); inside.Found() {
		angle = inside.Angle() - tolerance + 2*proof.AngleSlack
	}
	if border := w.Border(); border.Found() {
		angle = min(angle, border.Angle()+proof.BorderHandicap-max(0, tolerance-Tolerance))
	}
	return angle
}

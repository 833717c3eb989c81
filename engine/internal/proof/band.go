package proof

import (
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/blackbox"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/bound"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/ties"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

// Two rows are near-tied in a band around their exchange. It is about 1e-12 rad wide
// for most, but can cover most weights for rows that are close in every column.

// failure is a way for near-ties to fall that breaks the oracle. Given other weights v, it calls
// visit with pairs of items that v may no longer let fall that way. The depth says how far v is
// past the edge of that pair's band. If any pair is deeper than [ties.Drift], one such is visited.
type failure func(v []float64, visit func(a, b int32, depth float64))

// failingOrder is a ranking on which some order of near-ties breaks the oracle. The rows that
// this order puts behind another that matters are in the blocks from out on, and those
// that it takes into a top are in the blocks before in.
type failingOrder struct {
	*ties.Ranking
	out, in int
}

// examineFailure examines a cell from weights in it that fail. The order that breaks the
// oracle stays possible until a row that it puts behind another gets clearly ahead of it.
// If none does anywhere in the cell, the cell is violating. Otherwise that band's edge is
// where to cut.
func examineFailure(j *Judge, c *Cell, w []float64) (Verdict, Split) {
	if len(w) > geom.MaxPolytopeColumns || slices.Contains(w, 0) { // a zero makes exact ties that the cell lacks
		return mixed, Split{}
	}
	f := findFailure(j, c.strict, w)
	if f == nil {
		return mixed, Split{}
	}
	poly := c.polytope()
	var by Split
	deepest := ties.Drift
	for i := range poly.Len() {
		f(poly.Vertex(i), func(a, b int32, depth float64) {
			if depth > deepest {
				by = Split{Kind: byBand, A: a, B: b}
				deepest = depth
			}
		})
	}
	if by.Kind == NoSplit {
		return violating, by
	}
	edge := ties.Edge(j.problem.Points, by.A, by.B, ties.NearTie)
	least, greatest := 0.0, 0.0
	for i := range poly.Len() {
		depth := depthPast(edge, poly.Vertex(i))
		least, greatest = min(least, depth), max(greatest, depth)
	}
	if least < -ties.Drift && greatest > ties.Drift {
		return mixed, by
	}
	return mixed, Split{}
}

// depthPast returns how far v is past a plane, as a share of what moving each weight could do.
func depthPast(normal, v []float64) float64 {
	size := math.SmallestNonzeroFloat64
	for j, x := range normal {
		size += math.Abs(x) * v[j]
	}
	return geom.Dot(normal, v) / size
}

// eachOvertaking is the order as a [failure]. It looks for a row that the order puts behind another,
// and that is clearly ahead of it under v.
func (f failingOrder) eachOvertaking(v []float64, visit func(a, b int32, depth float64)) {
	n := len(f.Blocks)
	tie := ties.NearTie * f.Greatest(v)
	f.Spend(4 * len(v) * n)
	scores := make([]rows.Double, n)
	leader := make([]int, n) // leader[a] has the highest score from a on
	for a := n - 1; a >= 0; a-- {
		scores[a] = f.PreciseScore(f.Blocks[a].Item, v)
		leader[a] = a
		if a+1 < n && scores[leader[a+1]].Minus(scores[a]) > 0 {
			leader[a] = leader[a+1]
		}
	}
	first := f.out // the first block that the order may put behind b
	for b := range f.in {
		for first < n && f.Blocks[first].Position-f.Blocks[b].Position > f.Tie {
			first++
		}
		ahead := func(a int) bool { return scores[a].Minus(scores[b]) > tie }
		wellAhead := func(a int) bool {
			f.Spend(4 * len(v))
			depth := depthPast(ties.Edge(f.Points, f.Blocks[a].Item, f.Blocks[b].Item, ties.NearTie), v)
			visit(f.Blocks[a].Item, f.Blocks[b].Item, depth)
			return depth > ties.Drift
		}
		if first == n || !ahead(leader[first]) || wellAhead(leader[first]) {
			continue
		}
		for a := first; a < n; a++ {
			if ahead(a) && wellAhead(a) {
				break
			}
		}
	}
}

// findFailure returns how w fails, or nil if it does not.
func findFailure(j *Judge, s *Subproblem, w []float64) failure {
	r := j.ranking
	for i := range s.cutoffs {
		cutoff := &s.cutoffs[i]
		if cutoff.IsTotal() {
			if f := failingTotal(j, bound.PoolAt(s.cutoffs, i), w); f != nil {
				return f
			}
			continue
		}
		if cutoff.Mark != 0 {
			if j.missed(cutoff, w, exact, false) > 0 {
				return failingSelection(j, cutoff, w)
			}
			continue
		}
		j.rank(cutoff, w, exact)
		for _, c := range cutoff.Open {
			if narrowTie(r, func() bool { return r.Shortfall(c) > 0 }) {
				return failingTop(r, c.K-r.Above).eachOvertaking
			}
		}
	}
	for _, win := range s.windows {
		r.Rank(win.Items, w, exact)
		if narrowTie(r, func() bool { return j.asker.Consult(win.Panel, r) != blackbox.Passed }) {
			_, _, end := r.Around(win.Shown)
			return failingOrder{Ranking: r, out: 0, in: end}.eachOvertaking
		}
	}
	return nil
}

// failingTop returns the failing order of a ranking whose first k rows break a check.
func failingTop(r *ties.Ranking, k int32) failingOrder {
	first, at, end := r.Around(k)
	switch {
	case r.Settled(k) < k: // the top ends among near-ties
		return failingOrder{Ranking: r, out: first, in: end}
	case r.Blocks[at].End > k: // it ends among exact ties
		return failingOrder{Ranking: r, out: at, in: at + 1}
	}
	return failingOrder{Ranking: r, out: at + 1, in: at + 1}
}

// failingSelection returns the failure of w at a pass mark. It lasts until a row changes sides.
func failingSelection(j *Judge, b *Cutoff, w []float64) failure {
	ps := j.problem.Points
	return func(v []float64, visit func(a, b int32, depth float64)) {
		for _, id := range b.Items {
			j.ranking.Spend(16 * len(v))
			depth := depthPast(ties.Edge(ps, b.Mark, id, ties.NearTie), v)
			if ties.SideOfMark(ps, id, b.Mark, w, exact) == ties.FallsShort {
				depth = -depth
			}
			visit(b.Mark, id, depth)
		}
	}
}

// narrowTie reports whether a ranking fails. If so, it makes the tie about as narrow as
// still fails, so that fewer pairs take part.
func narrowTie(r *ties.Ranking, fails func() bool) bool {
	if !fails() {
		return false
	}
	full := r.Tie
	for _, share := range []float64{0, 0.5, 0.75, 0.875, 0.9375, 1} {
		r.Tie = share * full
		if fails() {
			break
		}
	}
	return true
}

package proof

import (
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/blackbox"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/ties"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

// Two rows are near-tied in a band around their exchange. It is about 1e-12 rad wide
// for most, but can cover most weights for rows that are close in every column.

// failure is a way for near-ties to fall that breaks the oracle. It calls visit with pairs
// of items where it may put a behind b, but a is clearly ahead under v. If any pair for some
// b is so by more than drift, one such is visited.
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
	poly, by, deepest := c.polytope(), Split{}, ties.Drift
	for i := range poly.Len() {
		f(poly.Vertex(i), func(a, b int32, depth float64) {
			if depth > deepest {
				by, deepest = Split{Kind: byBand, A: a, B: b}, depth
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

// eachOvertaking is the order as a [failure].
func (f failingOrder) eachOvertaking(v []float64, visit func(a, b int32, depth float64)) {
	n, tie := len(f.Blocks), ties.NearTie*f.Greatest(v)
	f.Spend(4 * len(v) * n)
	scores, leader := make([]rows.Double, n), make([]int, n) // leader[a] has the highest score from a on
	for a := n - 1; a >= 0; a-- {
		if scores[a], leader[a] = f.PreciseScore(f.Blocks[a].Item, v), a; a+1 < n && scores[leader[a+1]].Minus(scores[a]) > 0 {
			leader[a] = leader[a+1]
		}
	}
	for b, first := 0, f.out; b < f.in; b++ {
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
		if first < n && ahead(leader[first]) && !wellAhead(leader[first]) {
			for a := first; a < n && (!ahead(a) || !wellAhead(a)); {
				a++
			}
		}
	}
}

// findFailure returns how w fails, or nil if it does not.
func findFailure(j *Judge, s *Subproblem, w []float64) failure {
	r := j.ranking
	for i := range s.cutoffs {
		if b := &s.cutoffs[i]; b.Mark != 0 {
			if j.missed(b, w, exact, false) > 0 {
				return failingSelection(j, b, w)
			}
			continue
		}
		j.rank(&s.cutoffs[i], w, exact)
		for _, c := range s.cutoffs[i].Open {
			if !narrowTie(r, func() bool { return r.Shortfall(c) > 0 }) {
				continue
			}
			k := c.K - r.Above
			first, at, end := r.Around(k)
			switch {
			case r.Settled(k) < k:
				return failingOrder{r, first, end}.eachOvertaking
			case r.Blocks[at].End > k:
				return failingOrder{r, at, at + 1}.eachOvertaking
			}
			return failingOrder{r, at + 1, at + 1}.eachOvertaking
		}
	}
	for _, win := range s.windows {
		if r.Rank(win.Items, w, exact); narrowTie(r, func() bool { return j.asker.Consult(win.Panel, r) != blackbox.Passed }) {
			_, _, end := r.Around(win.Shown)
			return failingOrder{r, 0, end}.eachOvertaking
		}
	}
	return nil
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
		if r.Tie = share * full; fails() {
			break
		}
	}
	return true
}

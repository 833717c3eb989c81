package engine

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
)

// Two rows are near-tied in a band around their exchange. It is about 1e-12 rad wide
// for most, but can cover most weights for rows that are close in every column.

// double is a number with twice the precision of a float64.
type double struct{ hi, lo float64 }

func twoSum(a, b float64) double {
	sum := a + b
	part := sum - a
	return double{sum, (a - (sum - part)) + (b - part)}
}

func (a double) minus(b double) float64 { return (a.hi - b.hi) + (a.lo - b.lo) }

// span returns the distance from a column's worst value that gains all of its top.
func (t *Table) span(j int) float64 {
	span := min(t.tops[j]*t.scales[j].Divisor, math.MaxFloat64)
	if t.columns[j].Ascending {
		return -span
	}
	return span
}

// preciseScore returns a lead item's score from the table's own values.
func (ps *points) preciseScore(item int32, w []float64) (score double) {
	row := ps.rowsAt(item)[0]
	for j, weight := range w {
		if span := ps.table.span(j); span != 0 {
			gain, factor := twoSum(ps.table.columns[j].Values[row], -ps.table.scales[j].Worst), weight*ps.top[j]
			share := gain.hi / span
			rest := (math.FMA(-share, span, gain.hi) + gain.lo) / span
			product := float64(share * factor) // the conversion forbids fusing it with the sum
			sum := twoSum(score.hi, product)
			score = double{sum.hi, score.lo + sum.lo + math.FMA(share, factor, -product) + rest*factor}
		}
	}
	return score
}

// bandEdge returns the normal of the plane past which lead item a is clearly ahead of b.
func (ps *points) bandEdge(a, b int32) []float64 {
	normal := ps.slack(-nearTie)
	for j := range normal {
		if values, span := ps.table.columns[j].Values, ps.table.span(j); span != 0 {
			normal[j] += (values[ps.rowsAt(a)[0]] - values[ps.rowsAt(b)[0]]) / span * ps.top[j]
		}
	}
	return normal
}

// close reports whether two items differ, but so little that their band may be wide.
func (ps *points) close(a, b int32) bool {
	apart := floats.Distance(ps.gains.Row(a), ps.gains.Row(b), math.Inf(1))
	return apart > 0 && apart < closeRows
}

// examineFailure examines a cell from weights in it that fail. Some order of their
// near-ties breaks the oracle, and that order stays possible until a row that it puts
// behind another gets clearly ahead of it. If none does anywhere in the cell, the cell
// is violating. Otherwise that band's edge is where to cut.
func (p *prover) examineFailure(c *cell, w []float64) (State, cut) {
	if p.columns() > geom.MaxPolytopeColumns {
		return Mixed, cut{}
	}
	l, out, in := p.failure(c.strict, w)
	if l == nil {
		return Mixed, cut{}
	}
	poly := c.polytope()
	// depth is how far v is past a band's edge, as a share of what moving each weight could do.
	depth := func(edge, v []float64) float64 {
		size := math.SmallestNonzeroFloat64
		for j, x := range edge {
			size += math.Abs(x) * v[j]
		}
		return geom.Dot(edge, v) / size
	}
	by, deepest := cut{}, drift
	scores, leader := make([]double, len(l.chains)), make([]int, len(l.chains))
	for i := range poly.Len() {
		v := poly.Vertex(i)
		p.spend(4 * len(v) * len(scores))
		for a := len(scores) - 1; a >= 0; a-- { // leader[a] has the highest score from a on
			if scores[a], leader[a] = p.preciseScore(l.chains[a].item, v), a; a+1 < len(scores) && scores[leader[a+1]].minus(scores[a]) > 0 {
				leader[a] = leader[a+1]
			}
		}
		for b, first := 0, out; b < in; b++ {
			for first < len(scores) && l.chains[first].score-l.chains[b].score > l.tie {
				first++
			}
			clear := func(a int) bool { return scores[a].minus(scores[b]) > nearTie*p.greatest(v) }
			passes := func(a int) bool {
				p.spend(4 * len(v))
				d := depth(p.bandEdge(l.chains[a].item, l.chains[b].item), v)
				if d > deepest {
					by, deepest = cut{kind: bandCut, a: l.chains[a].item, b: l.chains[b].item}, d
				}
				return d > drift
			}
			if first < len(scores) && clear(leader[first]) && !passes(leader[first]) {
				for a := first; a < len(scores) && (!clear(a) || !passes(a)); {
					a++
				}
			}
		}
	}
	if by.kind == noCut {
		return Violating, by
	}
	for i, edge := 0, p.bandEdge(by.a, by.b); i < poly.Len(); i++ {
		if depth(edge, poly.Vertex(i)) < -drift {
			return Mixed, by
		}
	}
	return Mixed, cut{}
}

// failure returns a ladder on which w fails, or nil. Its tie is made as narrow as still
// fails, so that fewer pairs take part. The rows that the failing order leaves out of
// its top, or that it orders, are in the chains from out on; those that it takes are before in.
func (p *prover) failure(v *view, w []float64) (l *ladder, out, in int) {
	narrowest := func(fails func() bool) bool {
		if !fails() {
			return false
		}
		full := l.tie
		for _, share := range []float64{0, 0.5, 0.75, 0.875, 0.9375, 1} {
			if l.tie = share * full; fails() {
				break
			}
		}
		return true
	}
	for i := range v.bands {
		l = p.climbBand(&v.bands[i], w, exact)
		for _, c := range v.bands[i].open {
			if !narrowest(func() bool { return l.shortfall(c) > 0 }) {
				continue
			}
			k := c.k - l.above
			first, at, end := l.around(k)
			switch {
			case l.settled(k) < k:
				return l, first, end
			case l.chains[at].end > k:
				return l, at, at + 1
			}
			return l, at + 1, at + 1
		}
	}
	if v.window != nil {
		if l = p.climb(v.window.items, w, exact); narrowest(func() bool { return p.consultLadder(l) != passed }) {
			_, _, end := l.around(p.windowRows)
			return l, 0, end
		}
	}
	return nil, 0, 0
}

package engine

import (
	"cmp"
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
)

// frame is a set of weights in the form that bounds scores fastest: a box, of
// which a single vector is a special case, or the vertices of a polytope.
type frame struct {
	box      kernel.Frame
	vertices []kernel.Vec // each scaled so that its greatest possible score is 1
	single   bool
	// least and most bound the greatest possible score.
	least, most float64
	// skipFlat ignores a vertex at which all rows tie. It adds nothing to their
	// order elsewhere, and would otherwise keep every one of them undecided.
	skipFlat bool
	// gap, if it exceeds clearGap, takes its place.
	gap float64
}

func (ps *points) boxFrame(b geom.Box) frame {
	f := frame{least: ps.greatest(b.Lo()), most: ps.greatest(b.Hi())}
	for j := range b.Lo() {
		f.box.Mid[j], f.box.Half[j] = b.Mid(j), b.Width(j)/2
	}
	return f
}

func (ps *points) singleFrame(w []float64) frame {
	f := frame{single: true, least: ps.greatest(w), most: ps.greatest(w)}
	copy(f.box.Mid[:], w)
	return f
}

func (ps *points) polytopeFrame(poly *geom.Polytope) frame {
	f := frame{vertices: make([]kernel.Vec, 0, poly.Len()), least: 1, most: 1}
	for i := range poly.Len() {
		if greatest := ps.greatest(poly.Vertex(i)); greatest > 0 {
			var v kernel.Vec
			for j, x := range poly.Vertex(i) {
				v[j] = x / greatest
			}
			f.vertices = append(f.vertices, v)
		}
	}
	return f
}

// bounds returns each item's least and greatest score over the frame, less the
// score of ref. The slices last until the next call.
func (p *prover) bounds(f *frame, items []int32, ref *kernel.Vec) (lo, hi []float64) {
	p.lo, p.hi = sized(p.lo, len(items)), sized(p.hi, len(items))
	lo, hi = p.lo, p.hi
	if f.vertices == nil {
		p.spend(len(items))
		f.box.Ref = *ref
		p.gains.Bounds(lo, hi, items, &f.box)
		return lo, hi
	}
	p.spend(len(f.vertices) * (8 + len(items)/2))
	p.scores = sized(p.scores, len(items))
	first := true
	for v := range f.vertices {
		vertex := &f.vertices[v]
		p.gains.Scores(p.scores, items, vertex)
		if f.skipFlat {
			if least, greatest := kernel.Extent(p.scores); greatest-least <= flatTie {
				continue
			}
		}
		kernel.Widen(lo, hi, p.scores, geom.Dot(ref[:p.columns()], vertex[:]), first)
		first = false
	}
	if first {
		clear(lo)
		clear(hi)
	}
	return lo, hi
}

// typical returns the median, column by column, of a sample of the items. A
// median gives the many equal values of a sparse column no width at all.
func (ps *points) typical(items []int32) (ref kernel.Vec) {
	const most = 63
	var sample [most][]float64
	n := min(most, len(items), 7+len(items)/32)
	for i := range n {
		sample[i] = ps.gains.Row(items[(2*i+1)*len(items)/(2*n)])
	}
	for j := range ps.columns() {
		sorted := [most]float64{math.Inf(1)}
		for i, row := range sample[:n] {
			for ; i > 0 && sorted[i-1] > row[j]; i-- {
				sorted[i] = sorted[i-1]
			}
			sorted[i] = row[j]
		}
		if n > 0 {
			ref[j] = sorted[n/2]
		}
	}
	return ref
}

// scored is an item and a score of it.
type scored struct {
	score      float64
	item, rows int32
}

// bestFirst orders entries by falling score, and equal scores by item.
func bestFirst(a, b scored) int {
	return cmp.Or(cmp.Compare(b.score, a.score), cmp.Compare(a.item, b.item))
}

// nth returns the entry that holds the row of the given rank, counted from 1 at
// the highest score. It reorders the entries.
func nth(entries []scored, rank int32) scored {
	for {
		a, b, c := entries[0].score, entries[len(entries)/2].score, entries[len(entries)-1].score
		pivot := max(min(a, b), min(max(a, b), c))
		higher, lower, higherRows, equalRows := 0, len(entries), int32(0), int32(0)
		for i := 0; i < lower; {
			switch e := entries[i]; {
			case e.score > pivot:
				entries[i], entries[higher] = entries[higher], e
				higher, i, higherRows = higher+1, i+1, higherRows+e.rows
			case e.score < pivot:
				lower--
				entries[i], entries[lower] = entries[lower], e
			default:
				i, equalRows = i+1, equalRows+e.rows
			}
		}
		switch {
		case rank <= higherRows:
			entries = entries[:higher]
		case rank <= higherRows+equalRows:
			return entries[higher]
		default:
			entries, rank = entries[lower:], rank-higherRows-equalRows
		}
	}
}

// pointAt returns the point among items that holds the row of the given rank
// under the scores.
func (p *prover) pointAt(items []int32, scores []float64, rank int32) scored {
	p.spend(2 * len(items))
	p.ranks = p.ranks[:0]
	for i, it := range items {
		if rows := len(p.rowsAt(it)); rows > 0 {
			p.ranks = append(p.ranks, scored{scores[i], it, int32(rows)})
		}
	}
	return nth(p.ranks, rank)
}

// scoresAt returns the items' scores under w, which last until the next call.
func (p *prover) scoresAt(items []int32, w []float64) []float64 {
	var v kernel.Vec
	copy(v[:], w)
	p.scores = sized(p.scores, len(items))
	p.gains.Scores(p.scores, items, &v)
	return p.scores
}

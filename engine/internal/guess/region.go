package guess

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// region is the weights under which each open top keeps the rows that it has now.
type region struct {
	scorer      rows.Scorer
	separations []separation
	items       []int32
	between     []rows.Scored
}

// separation keeps some points at or above some others.
type separation struct{ above, below []int32 }

// enter makes it the region of w.
func (r *region) enter(p *proof.Prover, s *proof.Subproblem, w []float64) {
	r.scorer.Points, r.scorer.Meter = p.Problem.Points, p.Meter
	r.separations, r.items = r.separations[:0], work.Sized(r.items, s.Size())
	room, cutoffs := r.items, s.Cutoffs()
	for i := range cutoffs {
		b := &cutoffs[i]
		tiers := r.tiers(b, w, room[:len(b.Items)])
		for j := 1; j < len(tiers); j++ {
			r.separations = append(r.separations, separation{tiers[j-1], tiers[j]})
		}
		room = room[len(b.Items):]
	}
}

// tiers fills a list with a cutoff's points, and cuts it wherever an open top ends
// under w. Only the points between the first such end and the last need sorting.
func (r *region) tiers(b *proof.Cutoff, w []float64, list []int32) (tiers [][]int32) {
	scores, shortest, longest := r.scorer.Scores(b.Items, w), b.Open[0].K, b.Open[len(b.Open)-1].K
	first := r.scorer.PointAt(b.Items, scores, shortest-b.Above)
	last := first
	if longest > shortest {
		last = r.scorer.PointAt(b.Items, scores, longest-b.Above)
	}
	above, below, placed, between := 0, len(list), b.Above, r.between[:0]
	for i, it := range b.Items {
		switch size := int32(len(r.scorer.RowsAt(it))); {
		case size == 0:
		case scores[i] > first.Score:
			list[above], above, placed = it, above+1, placed+size
		case scores[i] < last.Score:
			list[below-1], below = it, below-1
		default:
			between = append(between, rows.Scored{Score: scores[i], Item: it, Rows: size})
		}
	}
	r.between = between
	r.scorer.Spend(16 * len(between))
	slices.SortFunc(between, rows.BestFirst)
	start, open := 0, b.Open
	cutAt := func(end int) {
		if end > start {
			tiers, start = append(tiers, list[start:end]), end
		}
	}
	for _, point := range between {
		if len(open) == 0 {
			list[below-1], below = point.Item, below-1
			continue
		}
		list[above], above, placed = point.Item, above+1, placed+point.Rows
		if open[0].K < placed { // the top ends among the point's own rows, so nothing may pass it either way
			cutAt(above - 1)
		}
		for ; len(open) > 0 && open[0].K <= placed; open = open[1:] {
			cutAt(above)
		}
	}
	if below < len(list) {
		tiers = append(tiers, list[below:])
	}
	return tiers
}

// breach returns the normal of the exchange or the bound that w is furthest on the
// wrong side of, if that is more than slack.
func (r *region) breach(w []float64, slack float64) (normal []float64) {
	if least := slices.Min(w); -least > slack {
		normal = make([]float64, len(w))
		normal[slices.Index(w, least)] = 1
		return normal
	}
	for _, f := range r.separations {
		r.scorer.Spend(work.CellSteps/6 + (len(f.above)+len(f.below))/3)
		scores := r.scorer.Scores(f.above, w)
		lowest, _ := kernel.Extent(scores)
		a := f.above[slices.Index(scores, lowest)]
		scores = r.scorer.Scores(f.below, w)
		if _, highest := kernel.Extent(scores); highest-lowest > slack {
			normal, slack = r.scorer.Normal(a, f.below[slices.Index(scores, highest)]), highest-lowest
		}
	}
	return normal
}

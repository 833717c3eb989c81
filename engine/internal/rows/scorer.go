package rows

import (
	"cmp"
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Scorer scores items on one goroutine, in scratch space of its own.
type Scorer struct {
	*Points
	*work.Meter
	scores  []float64
	ranks   []Scored
	leading []int32
}

// Scores returns the items' scores under w, which last until the next call.
func (s *Scorer) Scores(items []int32, w []float64) []float64 {
	var v kernel.Vec
	copy(v[:], w)
	s.scores = work.Sized(s.scores, len(items))
	s.Gains.Scores(s.scores, items, &v)
	return s.scores
}

// PointAt returns the point among items that holds the row of the given rank under the scores.
func (s *Scorer) PointAt(items []int32, scores []float64, rank int32) Scored {
	s.Spend(2 * len(items))
	s.ranks = s.ranks[:0]
	for i, it := range items {
		if rows := len(s.RowsAt(it)); rows > 0 {
			s.ranks = append(s.ranks, Scored{scores[i], it, int32(rows)})
		}
	}
	return Nth(s.ranks, rank)
}

// Leading returns, in their order, the lead items that hold the first so many rows under w,
// or score within a gap of those. The list lasts until the next call.
func (s *Scorer) Leading(leads []int32, w []float64, rows int32, gap float64) []int32 {
	scores := s.Scores(leads, w)
	from := func(floor float64) (total int32) {
		s.Spend(len(leads) / 4)
		s.leading, s.ranks = s.leading[:0], s.ranks[:0]
		for i, score := range scores {
			if score >= floor-gap {
				size := int32(len(s.RowsAt(leads[i])))
				if s.ranks = append(s.ranks, Scored{score, leads[i], size}); score >= floor {
					total += size
				}
			}
		}
		return total
	}
	// A sample gives a floor that leaves few to select from. If it leaves too few, all are taken.
	const stride = 32
	floor := math.Inf(-1)
	if rank := rows/stride + rows/(4*stride) + 6; int(rank) < len(leads)/(2*stride) {
		s.ranks = s.ranks[:0]
		for i := 0; i < len(leads); i += stride {
			s.ranks = append(s.ranks, Scored{scores[i], leads[i], 1})
		}
		floor = Nth(s.ranks, rank).Score
	}
	if from(floor) < rows {
		from(math.Inf(-1))
	}
	s.Spend(2 * len(s.ranks))
	n := len(s.ranks)
	s.ranks = append(s.ranks, s.ranks...) // selecting reorders them
	floor = Nth(s.ranks[n:], rows).Score - gap
	for _, e := range s.ranks[:n] {
		if e.Score >= floor {
			s.leading = append(s.leading, e.Item)
		}
	}
	return s.leading
}

// Scored is an item, a score of it, and the rows that it stands for.
type Scored struct {
	Score      float64
	Item, Rows int32
}

// BestFirst orders entries by falling score, and equal scores by item.
func BestFirst(a, b Scored) int {
	return cmp.Or(cmp.Compare(b.Score, a.Score), cmp.Compare(a.Item, b.Item))
}

// Nth returns the entry that holds the row of the given rank, counted from 1 at
// the highest score. It reorders the entries.
func Nth(entries []Scored, rank int32) Scored {
	for {
		a, b, c := entries[0].Score, entries[len(entries)/2].Score, entries[len(entries)-1].Score
		pivot := max(min(a, b), min(max(a, b), c))
		higher, lower, higherRows, equalRows := 0, len(entries), int32(0), int32(0)
		for i := 0; i < lower; {
			switch e := entries[i]; {
			case e.Score > pivot:
				entries[i], entries[higher] = entries[higher], e
				higher, i, higherRows = higher+1, i+1, higherRows+e.Rows
			case e.Score < pivot:
				lower--
				entries[i], entries[lower] = entries[lower], e
			default:
				i, equalRows = i+1, equalRows+e.Rows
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

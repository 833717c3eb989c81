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
			s.ranks = append(s.ranks, Scored{Score: scores[i], Item: it, Rows: int32(rows)})
		}
	}
	return Nth(s.ranks, rank)
}

// Leading returns, in their order, the lead items that hold the first so many rows under w,
// or score within a gap of those. The list lasts until the next call.
func (s *Scorer) Leading(leads []int32, w []float64, rows int32, gap float64) []int32 {
	scores := s.Scores(leads, w)
	// gather lists the items from a gap below a floor upward, and returns how many rows reach the floor.
	gather := func(floor float64) (total int32) {
		s.Spend(len(leads) / 4)
		s.ranks = s.ranks[:0]
		for i, score := range scores {
			if score >= floor-gap {
				size := int32(len(s.RowsAt(leads[i])))
				s.ranks = append(s.ranks, Scored{Score: score, Item: leads[i], Rows: size})
				if score >= floor {
					total += size
				}
			}
		}
		return total
	}
	// A sample gives a floor that leaves few to select from. If it leaves too few, all are taken.
	const stride = 32
	floor := math.Inf(-1)
	rank := rows/stride + rows/(4*stride) + 6
	if int(rank) < len(leads)/(2*stride) {
		s.ranks = s.ranks[:0]
		for i := 0; i < len(leads); i += stride {
			s.ranks = append(s.ranks, Scored{Score: scores[i], Item: leads[i], Rows: 1})
		}
		floor = Nth(s.ranks, rank).Score
	}
	if gather(floor) < rows {
		gather(math.Inf(-1))
	}
	s.Spend(2 * len(s.ranks))
	n := len(s.ranks)
	s.ranks = append(s.ranks, s.ranks...) // selecting reorders them
	floor = Nth(s.ranks[n:], rows).Score - gap
	s.leading = s.leading[:0]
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
// the highest score. It is a quickselect, and leaves the entries with higher scores before that one.
func Nth(entries []Scored, rank int32) Scored {
	for {
		pivot := MedianOf3(entries[0].Score, entries[len(entries)/2].Score, entries[len(entries)-1].Score)
		// The entries before higher are above the pivot, and those from lower on are below it.
		higher, lower := 0, len(entries)
		var higherRows, equalRows int32
		for i := 0; i < lower; {
			e := entries[i]
			switch {
			case e.Score > pivot:
				entries[i], entries[higher] = entries[higher], e
				higherRows += e.Rows
				higher++
				i++
			case e.Score < pivot:
				lower--
				entries[i], entries[lower] = entries[lower], e
			default:
				equalRows += e.Rows
				i++
			}
		}
		switch {
		case rank <= higherRows:
			entries = entries[:higher]
		case rank <= higherRows+equalRows:
			return entries[higher]
		default:
			entries = entries[lower:]
			rank -= higherRows + equalRows
		}
	}
}

// MedianOf3 returns the middle one of three values.
func MedianOf3[T cmp.Ordered](a, b, c T) T { return max(min(a, b), min(max(a, b), c)) }

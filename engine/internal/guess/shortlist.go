package guess

import (
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// shortlist is some items laid out for the single-precision kernels: class by class, each
// padded to whole registers with items of no rows.
type shortlist struct {
	blocks kernel.Blocks
	ref    kernel.Vec // the row that values are relative to
	items  []int32
	sizes  []int32 // by place: the rows of its item
	runs   []classRun
	rows   int32 // the sum of the sizes
}

// classRun is the part of a shortlist, up to end, that holds one class.
type classRun struct{ class, end int32 }

// padding is the item at a place that only fills a register.
const padding = -1

// fill makes it the list of items that are given class by class.
func (s *shortlist) fill(ps *rows.Points, items []int32, ref *kernel.Vec) {
	s.ref = *ref
	s.items = s.items[:0]
	s.sizes = s.sizes[:0]
	s.runs = s.runs[:0]
	s.rows = 0
	pad := func(multiple int) {
		for len(s.items)%multiple != 0 {
			s.items = append(s.items, padding)
			s.sizes = append(s.sizes, 0)
		}
	}
	for i, id := range items {
		it := ps.Items[id]
		s.items = append(s.items, id)
		s.sizes = append(s.sizes, it.Rows)
		s.rows += it.Rows
		if i+1 == len(items) || ps.Items[items[i+1]].Class != it.Class {
			pad(kernel.Lanes32)
			s.runs = append(s.runs, classRun{class: it.Class, end: int32(len(s.items))})
		}
	}
	pad(kernel.BlockRows)
	s.blocks.Resize(len(s.items), ps.Columns())
	for i, id := range s.items {
		if id == padding {
			s.blocks.Set(i, ref[:ps.Columns()], ref[:])
		} else {
			s.blocks.Set(i, ps.Gains.Row(id), ref[:])
		}
	}
}

// scores returns the items' scores under w, less that of ref, in room if it is large enough.
func (s *shortlist) scores(m *work.Meter, room []float32, w []float64) []float32 {
	var single [kernel.MaxColumns]float32
	for j, x := range w {
		single[j] = float32(x)
	}
	m.Spend(len(s.items) * (len(w) + 2) / 128)
	room = work.Sized(room, len(s.items))
	s.blocks.Scores(room, &single)
	return room
}

// probe is a level of score, and the number of rows above it.
type probe struct {
	level float32
	over  int32
}

// bracket returns two levels such that fewer than first rows are above hi, and at least
// last are above lo, with about spare more rows between them than that takes. It starts
// from a guess at the level, and at the gap between one row's score and the next's.
func (s *shortlist) bracket(
	m *work.Meter, scores []float32, first, last, spare int32, level, spacing float32,
) (lo, hi float32) {
	const inf = math.MaxFloat32
	low := probe{level: -inf, over: s.rows}
	high := probe{level: inf}
	reach := float32(spare)/3 + float32(last-first)/2
	a, b := level-reach*spacing, level+reach*spacing // the levels to try next
	for pass := 0; pass < 24 && low.over-high.over > last-first+spare; pass++ {
		m.Spend(6 + len(scores)/32)
		before := low.over - high.over
		overA, overB := kernel.Above(scores, s.sizes, a, b)
		for _, p := range [2]probe{{level: a, over: overA}, {level: b, over: overB}} {
			if p.over >= last && p.level > low.level {
				low = p
			} else if p.over < first && p.level < high.level {
				high = p
			}
		}
		if low.level > -inf && high.level < inf {
			between := low.over - high.over
			if between >= before {
				break
			}
			// Aim just outside both ends, by more the further the last aim was off.
			width := high.level - low.level
			spacing = width / float32(between)
			allowance := float32(spare)/4 + float32(min(low.over-last, first-high.over))/8
			a = max(high.level-(float32(last-high.over)+allowance)*spacing, low.level+width/64)
			b = min(high.level-(float32(first-high.over)-allowance)*spacing, high.level-width/64)
			continue
		}
		// One end is still missing, so move toward it in steps that double.
		excess := float32(overA+overB)/2 - float32(first+last)/2
		level = (a+b)/2 + excess*spacing
		reach += float32(math.Abs(float64(excess))) / 4
		a, b = level-reach*spacing, level+reach*spacing
		spacing *= 2
	}
	return low.level, high.level
}

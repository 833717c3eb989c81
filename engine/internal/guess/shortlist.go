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
	sizes  []int32
	runs   []classRun
	rows   int32
}

// classRun is the part of a shortlist, up to end, that holds one class.
type classRun struct{ class, end int32 }

const padding = -1

// fill makes it the list of items that are given class by class.
func (s *shortlist) fill(ps *rows.Points, items []int32, ref *kernel.Vec) {
	s.ref, s.items, s.sizes, s.runs, s.rows = *ref, s.items[:0], s.sizes[:0], s.runs[:0], 0
	pad := func(multiple int) {
		for len(s.items)%multiple != 0 {
			s.items, s.sizes = append(s.items, padding), append(s.sizes, 0)
		}
	}
	for i, id := range items {
		it := ps.Items[id]
		s.items, s.sizes, s.rows = append(s.items, id), append(s.sizes, it.Rows), s.rows+it.Rows
		if i+1 == len(items) || ps.Items[items[i+1]].Class != it.Class {
			pad(kernel.Lanes32)
			s.runs = append(s.runs, classRun{it.Class, int32(len(s.items))})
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

// bracket returns two levels such that fewer than first rows are above hi, and at least
// last are above lo, with about spare more rows between them than that takes. It starts
// from a guess at the level, and at the gap between one row's score and the next's.
func (s *shortlist) bracket(m *work.Meter, scores []float32, first, last, spare int32, level, spacing float32) (lo, hi float32) {
	const inf = math.MaxFloat32
	lo, hi = -inf, inf
	overLo, overHi := s.rows, int32(0)
	reach := float32(spare)/3 + float32(last-first)/2
	a, b := level-reach*spacing, level+reach*spacing
	for pass, idle := 0, 0; pass < 24 && idle < 1 && overLo-overHi > last-first+spare; pass++ {
		m.Spend(6 + len(scores)/32)
		before := overLo - overHi
		overA, overB := kernel.Above(scores, s.sizes, a, b)
		for _, probe := range [2]struct {
			level float32
			over  int32
		}{{a, overA}, {b, overB}} {
			if probe.over >= last && probe.level > lo {
				lo, overLo = probe.level, probe.over
			} else if probe.over < first && probe.level < hi {
				hi, overHi = probe.level, probe.over
			}
		}
		// Aim just outside both ends, by more the further the last aim was off.
		if lo > -inf && hi < inf {
			if idle++; overLo-overHi < before {
				idle = 0
			}
			spacing = (hi - lo) / float32(overLo-overHi)
			miss := float32(spare)/4 + float32(min(overLo-last, first-overHi))/8
			a = max(hi-(float32(last-overHi)+miss)*spacing, lo+(hi-lo)/64)
			b = min(hi-(float32(first-overHi)-miss)*spacing, hi-(hi-lo)/64)
			continue
		}
		over := float32(overA+overB) / 2
		level = (a+b)/2 + (over-float32(first+last)/2)*spacing
		reach += float32(math.Abs(float64(over-float32(first+last)/2))) / 4
		a, b, spacing = level-reach*spacing, level+reach*spacing, spacing*2
	}
	return lo, hi
}

// Package ties ranks rows under one set of weights, and works out all that their
// near-ties allow: each group's fewest and most rows in a top, and every order.
//
// It promises that these are exact, not bounds. It assumes that the items that it is
// given hold every row that can be at or near the end of a top that is asked about.
package ties

import (
	"cmp"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Ranking is an order of rows with its ties made explicit. Rows that tie exactly form a
// block, in key order. Rows of different blocks whose positions are within Tie of each
// other may fall in either order; no others may.
type Ranking struct {
	*rows.Points
	*work.Meter
	Blocks []Block // by falling position
	Rows   []int32
	Tie    float64
	// Above and AboveIn count, in all and by group, rows that precede all of these.
	Above   int32
	AboveIn []int32

	dealt []Block
	ends  []int32
}

// Block is some rows that tie exactly.
type Block struct {
	// Position stands for the score. Between close blocks it differs exactly as their scores do,
	// and between others by more than any near-tie.
	Position   float64
	Start, End int32 // in Rows
	Item       int32
}

// Rank replaces the ranking by that of some items under w. Rows count as near-tied
// if they could be after the weights had moved by the margin.
func (r *Ranking) Rank(items []int32, w []float64, margin Margin) {
	r.Blocks, r.Rows = r.Blocks[:0], r.Rows[:0]
	r.Tie = NearTie * r.Greatest(w)
	r.Above = 0
	r.AboveIn = nil
	for _, it := range items {
		if r.Lead[it] == it {
			// One formula for all, so that equal rows get equal scores.
			r.Blocks = append(r.Blocks, Block{Position: geom.Dot(r.Gains.Row(it), w), Item: it})
		}
	}
	r.sortAll(w)
	r.sharpen(w, margin)
	r.listRows(w)
	r.Spend(len(r.Rows) / 4)
}

// listRows lists the sorted blocks' rows. Blocks that differ only in columns with a weight of
// zero tie exactly, and become one.
func (r *Ranking) listRows(w []float64) {
	merge := !r.AnyTies && slices.Contains(w, 0)
	n := 0
	for _, b := range r.Blocks {
		b.Start = int32(len(r.Rows))
		r.Rows = append(r.Rows, r.RowsAt(b.Item)...)
		b.End = int32(len(r.Rows))
		if merge && n > 0 && r.CompareWeighted(r.Blocks[n-1].Item, b.Item, w) == 0 {
			n--
			b.Start = r.Blocks[n].Start
		}
		r.Blocks[n] = b
		n++
	}
	r.Blocks = r.Blocks[:n]
	if merge {
		for _, b := range r.Blocks {
			slices.Sort(r.Rows[b.Start:b.End])
		}
	}
}

// sortAll sorts a long ranking by dealing it into buckets of scores, which are mostly tiny.
func (r *Ranking) sortAll(w []float64) {
	n := len(r.Blocks)
	least, greatest := math.Inf(1), math.Inf(-1)
	for _, b := range r.Blocks {
		least, greatest = min(least, b.Position), max(greatest, b.Position)
	}
	if n < 64 || greatest-least < 1e-200 {
		r.sort(r.Blocks, w)
		return
	}
	r.Spend(4 * n)
	scale := float64(2*n-1) / (greatest - least)
	r.dealt = work.Sized(r.dealt, n)
	r.ends = work.Sized(r.ends, 2*n+1)
	clear(r.ends)
	for _, b := range r.Blocks {
		r.ends[int((greatest-b.Position)*scale)+1]++
	}
	for i := range 2 * n {
		r.ends[i+1] += r.ends[i]
	}
	for _, b := range r.Blocks {
		end := &r.ends[int((greatest-b.Position)*scale)]
		r.dealt[*end] = b
		*end++
	}
	start := int32(0)
	for _, end := range r.ends {
		if end-start > 1 {
			r.sort(r.dealt[start:end], w)
		}
		start = end
	}
	r.Blocks, r.dealt = r.dealt, r.Blocks
}

func (r *Ranking) sort(blocks []Block, w []float64) {
	slices.SortFunc(blocks, func(a, b Block) int {
		r.Spend(2)
		if a.Position != b.Position {
			return cmp.Compare(b.Position, a.Position)
		}
		return cmp.Or(r.CompareWeighted(a.Item, b.Item, w), cmp.Compare(a.Item, b.Item))
	})
}

// sharpen turns the sorted blocks' scores into positions. Rounding moves a score by a
// ten-thousandth of a near-tie, and so moves the edge of a wide band by as much of its
// width. Within each run of close scores the differences are therefore worked out again.
func (r *Ranking) sharpen(w []float64, margin Margin) {
	greatest := r.Greatest(w)
	position := 0.0
	for rest := r.Blocks; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n-1].Position-rest[n].Position <= ClearGap*greatest {
			n++
		}
		run := rest[:n]
		rest = rest[n:]
		run[0].Position = 0
		if n > 1 && greatest > 0 {
			r.Spend(4 * n * len(w))
			// Drift moves a gap by a share of the spread, and a near-tie by a share of itself.
			first := r.PreciseScore(run[0].Item, w)
			shrink := 1 + float64(margin)*Drift*(r.spread(run, w)/greatest/NearTie+4)
			for i := range run {
				run[i].Position = r.PreciseScore(run[i].Item, w).Minus(first) / shrink
			}
			r.sort(run, w)
		}
		shift := position - run[0].Position
		for i := range run {
			run[i].Position += shift
		}
		position = run[n-1].Position - 2*ClearGap*greatest
	}
}

// spread bounds the sum, over the columns, of how much two of the blocks' scores differ.
func (r *Ranking) spread(run []Block, w []float64) (total float64) {
	for j, weight := range w {
		least, greatest := math.Inf(1), math.Inf(-1)
		for _, b := range run {
			x := r.Gains.Row(b.Item)[j]
			least, greatest = min(least, x), max(greatest, x)
		}
		total += weight * (greatest - least)
	}
	return total
}

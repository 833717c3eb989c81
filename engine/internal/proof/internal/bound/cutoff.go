// Package bound bounds the groups' counts over a whole set of weights, in three ways:
// by a [Histogram] of score intervals, by [Pairs] of rows, and by a [Pivot] row.
//
// It promises that a check which it fails is broken, by some order of near-ties, under
// all those weights. It assumes that a [Cutoff] is used only within the frames over
// which it was narrowed.
package bound

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/check"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Cutoff holds the open checks of one k, of several close together, or of one pass mark, and the
// rows of one list that may still fall on either side. It is never changed once it is shared.
type Cutoff struct {
	Open    []*check.Check // by increasing k
	List    int32
	Mark    int32 // the pass mark's item, or 0 for a top
	Items   []int32
	Above   int32   // the number of rows that are surely in the top
	AboveIn []int32 // the same, by group
	// Ref is the mark, or a typical row of Items. Scores are bounded relative to it, which
	// keeps their order and makes their intervals far narrower.
	Ref kernel.Vec
	// Sums has, for each open check about a total, the gain of the rows that are surely selected.
	// Joined says that the total runs on over the next cutoff's list.
	Sums   []rows.Sum
	Joined bool

	rows    int32   // in Items
	classes []int32 // those of Items
	reach   float64 // a guess at how far from Ref's score the top ends; 0 is no guess
	level   float64 // a guess at where it ends, less Ref's score
	weak    weakSpot
}

// Everything returns a cutoff of all a list's rows, with no checks.
func Everything(ps *rows.Points, list int32) Cutoff {
	l := &ps.Lists[list]
	items := l.Items()
	absent := func(class int32) bool { return l.ClassRows[class] == 0 }
	return Cutoff{
		List:    list,
		Items:   items,
		AboveIn: make([]int32, len(ps.Groups)),
		Ref:     ps.Typical(items),
		rows:    l.Rows,
		classes: slices.DeleteFunc(work.Iota(len(l.ClassRows)), absent),
	}
}

// AtMark returns a copy of a cutoff for some checks about a pass mark.
func (b Cutoff) AtMark(ps *rows.Points, mark float64, checks ...*check.Check) Cutoff {
	b.Mark = ps.MarkItem(mark)
	b.Open = checks
	copy(b.Ref[:], ps.Gains.Row(b.Mark))
	return b
}

// Deal shares checks, given by increasing k, among copies of a cutoff.
func (b Cutoff) Deal(checks []*check.Check) (cutoffs []Cutoff) {
	for i, c := range checks {
		// A cutoff keeps every row between its first and last k, so a gap starts a
		// new one; so does doubling, because one Ref suits only nearby ranks.
		last := len(cutoffs) - 1
		if last < 0 || c.K-checks[i-1].K > max(16, c.K/16) || c.K/2 > cutoffs[last].Open[0].K+8 {
			cutoffs = append(cutoffs, b)
			last++
		}
		cutoffs[last].Open = append(cutoffs[last].Open, c)
	}
	return cutoffs
}

// SuitsPivot reports whether a [Pivot] is likely to decide more than a [Histogram] did:
// where few rows are left, or many are duplicates, whose order a histogram does not know.
func (b *Cutoff) SuitsPivot() bool {
	return len(b.Items) <= FewItems+int(b.Open[len(b.Open)-1].K-b.Open[0].K) || int(b.rows) >= 2*len(b.Items)
}

// Bytes estimates the memory that the cutoff holds.
func (b *Cutoff) Bytes() int {
	return 256 + 8*len(b.Open) + 24*len(b.Sums) + 4*(len(b.Items)+len(b.classes)+len(b.AboveIn))
}

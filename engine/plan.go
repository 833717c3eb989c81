package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
)

// plan is a set of rules compiled against merged rows.
type plan struct {
	*points
	rules      []Rule
	checks     []*check // by increasing k
	blackBoxes []BlackBox
	windowRows int32 // the most rows that a black box is shown
	root       *view
	crossSlack []float64
	stretch    []float64 // by column: see stretches
}

// view is what remains undecided over some part of weight space. Smaller parts
// inherit it and narrow it further. A view is never changed once it is shared.
type view struct {
	bands  []band
	window *window // nil without black boxes
}

// band holds the open checks of one k, or of several close together, and the
// rows that may still fall on either side of such a k.
type band struct {
	open    []*check // by increasing k
	items   []int32
	rows    int32   // in items
	classes []int32 // those of items
	above   int32   // the number of rows that are surely in the top
	aboveIn []int32 // the same, by group
	// ref is a typical row of items. Scores are bounded relative to it, which
	// keeps their order and makes their intervals far narrower.
	ref kernel.Vec
	// reach guesses how far from ref's score the top may end; 0 is no guess.
	reach float64
	weak  weakSpot
}

func newPlan(ps *points, rules []Rule) *plan {
	pl := &plan{points: ps, rules: rules, root: &view{}, crossSlack: ps.slack(crossTie)}
	for _, q := range pl.quotas() {
		if q.Min > 0 || q.Max < q.K {
			pl.checks = append(pl.checks, ps.quotaCheck(q))
		}
	}
	for _, rule := range rules {
		switch r := rule.(type) {
		case ImpactRatio:
			pl.checks = append(pl.checks, ps.ratioCheck(r))
		case BlackBox:
			pl.blackBoxes = append(pl.blackBoxes, r)
			pl.windowRows = max(pl.windowRows, int32(r.K))
		}
	}
	slices.SortStableFunc(pl.checks, func(a, b *check) int { return cmp.Compare(a.k, b.k) })

	all := ps.everything()
	for i, c := range pl.checks {
		// A band keeps every row between its first and last k, so a gap starts a
		// new one; so does doubling, because one ref suits only nearby ranks.
		last := len(pl.root.bands) - 1
		if last < 0 || c.k-pl.checks[i-1].k > max(16, c.k/16) || c.k/2 > pl.root.bands[last].open[0].k+8 {
			pl.root.bands, last = append(pl.root.bands, all), last+1
		}
		pl.root.bands[last].open = append(pl.root.bands[last].open, c)
	}
	pl.stretch = pl.stretches(&all)
	if pl.blackBoxes != nil {
		pl.root.window = &window{items: slices.DeleteFunc(slices.Clone(all.items), func(i int32) bool { return ps.lead[i] != i })}
	}
	return pl
}

// stretches returns how much each column's values spread, as a power of two.
//
// A box keeps one weight fixed, and that column then adds no width to any score.
// Fixing the weight that moves scores most, rather than the largest, takes far
// fewer boxes where columns have long tails. Cells of two columns, and those for
// black boxes, must instead be even in angle.
func (pl *plan) stretches(all *band) []float64 {
	stretch := slices.Repeat([]float64{1}, pl.columns())
	if pl.columns() <= 2 || pl.blackBoxes != nil {
		return stretch
	}
	var spread [MaxColumns]float64
	for _, it := range all.items { // in portable arithmetic, because stored trees depend on it
		for j, x := range pl.gains.Row(it) {
			spread[j] += math.Abs(x - all.ref[j])
		}
	}
	if widest := slices.Max(spread[:]); widest > 0 {
		for j := range stretch {
			_, exponent := math.Frexp(max(spread[j]/widest, 1.0/16))
			stretch[j] = math.Ldexp(1, exponent)
		}
	}
	return stretch
}

// everything returns a band of all rows, with no checks.
func (ps *points) everything() band {
	b := band{rows: int32(ps.table.Rows()), items: count32(len(ps.items)), classes: count32(len(ps.classRows)), aboveIn: make([]int32, len(ps.groups))}
	b.ref = ps.typical(b.items)
	return b
}

// quotas returns the rules' limits on single counts, those of every prefix too.
func (pl *plan) quotas() (quotas []Quota) {
	for _, rule := range pl.rules {
		switch r := rule.(type) {
		case Quota:
			quotas = append(quotas, r)
		case PrefixQuota:
			quotas = append(quotas, r.binding()...)
		}
	}
	return quotas
}

func (ps *points) quotaCheck(q Quota) *check {
	return &check{
		k: int32(q.K), group: ps.groupID[q.Group],
		min: int32(min(max(q.Min, 0), q.K+1)), max: int32(min(max(q.Max, -1), q.K)),
	}
}

func (ps *points) ratioCheck(r ImpactRatio) *check {
	compiled := &ratio{num: r.Ratio.Num().Uint64(), den: r.Ratio.Denom().Uint64(), strict: r.Strict}
	for _, g := range r.Groups {
		compiled.groups, compiled.sizes = append(compiled.groups, ps.groupID[g]), append(compiled.sizes, int32(len(g.Rows)))
	}
	return &check{k: int32(r.K), ratio: compiled}
}

// size returns the number of items that examining the view visits.
func (v *view) size() (items int) {
	for i := range v.bands {
		items += len(v.bands[i].items)
	}
	if v.window != nil {
		items += len(v.window.items)
	}
	return items
}

// bytes estimates the memory that the view holds.
func (v *view) bytes() int {
	total := 64 + 4*v.size()
	for i := range v.bands {
		b := &v.bands[i]
		total += 256 + 8*len(b.open) + 4*(len(b.classes)+len(b.aboveIn))
	}
	if v.window != nil {
		total += 96 + 64*len(v.window.exchanges)
	}
	return total
}

package forecast

import (
	"cmp"
	"math"
	"math/big"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// demand is one rule, ready for a table of any size.
type demand struct {
	rule    rule.Rule
	list    int32
	tallies []int32 // of its groups

	top      *limit // for a rule about a top, given its list's rows
	mark     float64
	marked   bool
	prefix   *rule.Rule
	ratio    *rule.Fraction
	min, max *limit // nil for an open end, or for the numbers of prefix
	isShare  bool   // it needs somebody to reach the mark
	each     bool
	// proportion and significance are those of a FA*IR test.
	proportion, significance float64
	// leastRatio is that of ratio, as a float.
	leastRatio float64
}

func newDemand(r rule.Rule, list int32) demand {
	terms := &r.From.Terms
	d := demand{rule: r, list: list, each: r.From.Each, marked: r.AtMark(), mark: r.Mark, isShare: r.Kind == rule.MarkShare}
	d.top = newLimit(rule.Bound{Rows: big.NewRat(int64(terms.Selection.Top), 1)}, false, false)
	if terms.Selection.Kind != rule.Top {
		d.top = newLimit(rule.Bound{Share: cmp.Or(terms.Selection.Share, big.NewRat(1, 1))}, true, false)
	}
	if r.Kind == rule.Ratio {
		d.ratio = &r.Lower
		d.leastRatio, _ = r.Lower.Value.Float64()
		return d
	}
	if r.Kind == rule.PrefixQuota {
		d.prefix = &r
	}
	if terms.Measure == rule.FairStar {
		d.proportion, _ = terms.Proportion.Float64()
		d.significance, _ = terms.Significance.Float64()
	}
	isPrefix := d.prefix != nil // whose bounds round outward
	if terms.Lower != nil {
		d.min = newLimit(*terms.Lower, !isPrefix, terms.StrictLower)
	}
	if terms.Upper != nil {
		d.max = newLimit(*terms.Upper, isPrefix, terms.StrictUpper)
	}
	return d
}

// limit is a bound, and how it is rounded to whole rows.
type limit struct {
	rule.Bound
	rows, share, population float64
	up, strict              bool
}

func newLimit(b rule.Bound, up, strict bool) *limit {
	l := &limit{Bound: rule.Bound{Rows: cmp.Or(b.Rows, new(big.Rat)), Share: cmp.Or(b.Share, new(big.Rat)), Population: cmp.Or(b.Population, new(big.Rat))}, up: up, strict: strict}
	l.rows, _ = l.Rows.Float64()
	l.share, _ = l.Share.Float64()
	l.population, _ = l.Population.Float64()
	l.rows = min(max(l.rows, -math.MaxInt32), math.MaxInt32)
	return l
}

// sizes are those of a selection, of its list, and of a group in that list.
type sizes struct{ selected, list, group int }

// shareAt returns the part of the bound that is a share of the selected rows.
func (l *limit) shareAt(s sizes) float64 {
	if l.population == 0 {
		return l.share
	}
	return l.share + l.population*float64(s.group)/float64(s.list)
}

// rounder rounds limits as exact decimals would. It remembers the cases that floats cannot settle.
type rounder struct{ exact map[roundingCase]int }

type roundingCase struct {
	*limit
	sizes
}

// round returns a limit in whole rows.
func (r *rounder) round(l *limit, s sizes) int {
	x := min(max(l.rows+float64(s.selected)*l.shareAt(s), -1), math.MaxInt32-1)
	if below := math.Floor(x); x-below > 1e-4 && x-below < 1-1e-4 {
		if l.up {
			below++
		}
		return int(below)
	}
	if l.population == 0 {
		s.list, s.group = 1, 0
	}
	if l.share == 0 && l.population == 0 {
		s.selected = 0
	}
	n, known := r.exact[roundingCase{l, s}]
	if !known {
		if len(r.exact) == 0 || len(r.exact) > 1<<18 {
			r.exact = map[roundingCase]int{}
		}
		n = l.nearWhole(s, int(math.Round(x)))
		r.exact[roundingCase{l, s}] = n
	}
	return n
}

// nearWhole rounds a limit that is all but equal to n.
func (l *limit) nearWhole(s sizes, n int) int {
	x := big.NewRat(int64(s.group), int64(s.list))
	x.Add(x.Mul(x, l.Population), l.Share)
	x.Add(x.Mul(x, big.NewRat(int64(s.selected), 1)), l.Rows)
	switch order := x.Cmp(big.NewRat(int64(n), 1)); {
	case l.up && (order > 0 || order == 0 && l.strict):
		return n + 1
	case !l.up && (order < 0 || order == 0 && l.strict):
		return n - 1
	}
	return n
}

// allowed returns the least and the most of its group that a demand allows among the selected rows.
func (r *rounder) allowed(d *demand, s sizes) (least, most int) {
	least, most = 0, math.MaxInt32
	if d.min != nil {
		least = r.round(d.min, s)
	}
	if d.max != nil {
		most = r.round(d.max, s)
	}
	return least, most
}

// among returns the rows of which a demand's count is a share: those of its list for a count at a
// pass mark, and otherwise those selected.
func (d *demand) among(s sizes) int {
	if d.marked && !d.isShare {
		return s.list
	}
	return s.selected
}

// shares returns the bounds on a share at a pass mark.
func (d *demand) shares(s sizes) (lower, upper float64) {
	if lower, upper = 0, 1; d.min != nil {
		lower = d.min.shareAt(s)
	}
	if d.max != nil {
		upper = d.max.shareAt(s)
	}
	return lower, upper
}

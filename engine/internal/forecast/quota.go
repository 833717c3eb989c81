package forecast

import (
	"math"
	"sort"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// quotaKind forecasts a [rule.Quota]. Its slacks are on the arcsine scale, with the count as a share
// of the top or, at a pass mark, of the list.
type quotaKind struct{}

func (quotaKind) holds(t *drawnTable, c *cut, i int) bool {
	count, s := t.count(c, i)
	return !isShareOfNobody(c, s) && t.isWithinBounds(c, count, s)
}

// isShareOfNobody reports whether a share fails because its list has no eligible row.
func isShareOfNobody(c *cut, s sizes) bool { return s.selected == 0 && c.written.Measure == rule.Share }

func (quotaKind) slacks(t *drawnTable, c *cut, i int) slacks {
	count, s := t.count(c, i)
	if isShareOfNobody(c, s) {
		return nobodySelected
	}
	places := t.top[c.number]
	most := min(t.bound(c, upper, s), places)
	return slacks{
		lower: countArcsine(count, places) - countArcsine(t.bound(c, lower, s), places),
		upper: countArcsine(places-count, places) - countArcsine(places-most, places),
	}
}

// todaysPlaces returns the most rows that a rule can select today.
func todaysPlaces(r *rule.Rule, listRows int) int {
	if r.AtMark() {
		return listRows
	}
	return r.K
}

func (quotaKind) binds(r *rule.Rule, listRows int) [sides]bool {
	return [sides]bool{lower: r.Min > 0, upper: r.Max < todaysPlaces(r, listRows)}
}

func (quotaKind) leastVariance(r *rule.Rule, selected float64, listRows int) float64 {
	if r.AtMark() {
		return arcsineVariance / float64(listRows)
	}
	return shareVariance(selected, listRows)
}

// tighten ends a bound that has no room for its slack one past the counts that there are.
func (quotaKind) tighten(r *rule.Rule, listRows int, wanted slacks) (cause.Tightening, bool) {
	places := todaysPlaces(r, listRows)
	raise := func(count int, slack float64) int {
		if slack == 0 || count > places {
			return count
		}
		needed := countArcsine(count, places) + slack
		return sort.Search(places+1, func(n int) bool { return countArcsine(n, places) >= needed })
	}
	least := raise(r.Min, wanted[lower])
	most := places - raise(places-r.Max, wanted[upper])
	if least == r.Min && most == r.Max {
		return cause.Tightening{}, false
	}
	r.Min, r.Max = least, most
	return cause.Tightening{
		AtLeast: least, AtMost: most, Places: places,
		Impossible: least > min(most, places) || most < 0,
	}, true
}

// arcsineVariance, over k, is about the variance of a share of k rows on the arcsine scale.
const arcsineVariance = 0.25

// arcsine puts a share on the scale where its variance does not depend on its size.
func arcsine(share float64) float64 { return math.Asin(math.Sqrt(min(max(share, 0), 1))) }

// countArcsine is arcsine for a count among k rows. An answer lies where the count has just risen,
// as does a new table that just passes, and so neither is given half a row.
func countArcsine(count, k int) float64 { return arcsine(float64(count) / float64(k+1)) }

// shareVariance returns that of a group's share of the rows selected from a list, on the arcsine scale.
func shareVariance(selected float64, listRows int) float64 {
	return max(1-selected/float64(listRows), 0) * arcsineVariance / max(selected, 1)
}

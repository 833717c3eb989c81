package forecast

import (
	"fmt"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// prefixKind forecasts a [rule.PrefixQuota]. Its first few places are all luck, so it takes no margin.
type prefixKind struct{}

// maxPrefixes is the longest top of a drawn table whose every prefix is tested.
const maxPrefixes = 10_000_000

// holds is about one prefix: the rows taken so far.
func (prefixKind) holds(t *drawnTable, c *cut, i int) bool {
	count, s := t.count(c, i)
	r := &t.rules[i]
	switch {
	case t.minimums[c.number] != nil:
		return count >= t.minimums[c.number][s.selected-1]
	case c.written.IsBounded():
		return t.isWithinBounds(c, count, s)
	case s.selected > r.K:
		return true
	}
	allowed := r.Prefix(s.selected)
	return count >= allowed.Min && count <= allowed.Max
}

// startPrefixes readies a prefix rule for a table whose top is known.
func (t *drawnTable) startPrefixes(c *cut) {
	k := t.top[c.number]
	if k > maxPrefixes {
		work.Abort(fmt.Errorf("%s would have %d prefixes, past the limit of %d: ask about fewer rows",
			c.written.Name, k, maxPrefixes))
	}
	if c.written.Measure != rule.FairStar || k == 0 {
		return
	}
	if today := &t.rules[c.first]; k == today.K && !today.Small {
		t.minimums[c.number] = today.Minimums
	} else {
		t.minimums[c.number] = t.fairStar.minimums(c.written, k, t.meter)
	}
}

// isSteady reports whether a prefix rule that holds before and after a run of like rows holds all along
// it. That is so for a share and for FA*IR, but a table of counts can have any shape.
func (c *cut) isSteady() bool { return c.written.Measure != rule.Count }

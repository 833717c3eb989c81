package sql

import "github.com/sqlite-fair/sqlite-fair/engine"

// Wording says how the numbers of each rule from [Rule.Compile] follow from a table, for an
// [engine.Forecast].
func (r Rule) Wording() engine.Wording {
	w := engine.Wording{Each: r.Each}
	if r.topIsShare {
		w.TopShare = r.top
	} else if r.top != nil {
		w.Top = floor(r.top, 1)
	}
	switch r.kind {
	case "fair_star":
		w.Proportion, _ = r.proportion.Float64()
		w.Significance, _ = r.significance.Float64()
	case "share", "count":
		w.Min, w.Max, w.Strict = r.wordBound(r.lower), r.wordBound(r.upper), r.strict
	}
	return w
}

func (r Rule) wordBound(b *bound) *engine.Bound {
	switch {
	case b == nil:
		return nil
	case r.kind == "count":
		return &engine.Bound{Rows: b.offset}
	}
	return &engine.Bound{Share: b.offset, Population: b.factor}
}

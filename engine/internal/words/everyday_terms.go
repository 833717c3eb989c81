package words

import (
	"math/big"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// Statement states a rule in whole sentences.
func (e Everyday) Statement(index int) string {
	r := e.rules[index]
	var text string
	switch r.Measure {
	case rule.Count:
		text = e.quota(r, "number")
	case rule.Share:
		text = e.quota(r, "share")
	case rule.ImpactRatio:
		text = e.impactRatio(r)
	case rule.FairStar:
		text = e.fairStar(r)
	case rule.Passes:
		text = prose.Capital(e.Selection(index)) + " must pass a custom test."
	case rule.Mean, rule.Sum:
		text = e.totalStatement(r)
	case rule.Weights:
		text = e.limits(r.Limits)
	}
	if r.Lists != nil {
		scope := "in every one."
		if r.Pooled {
			scope = "over all of them together."
		}
		text += " Candidates are ranked in separate lists by " + e.vocabulary.ListedBy(index) +
			", and this must hold " + scope
		if r.Selection.Kind == rule.ListTop {
			text += " Each list has its own number of places."
		}
	}
	return text + smallGroups(r)
}

// smallGroups says which groups a rule leaves unbound, after a space. It is "" if it binds all.
func smallGroups(r *rule.Written) string {
	const unbound = " is shown, but not bound by this."
	switch {
	case !r.Each:
	case r.MinGroup.Share != nil && r.Lists != nil:
		return " A group with under " + percentage(r.MinGroup.Share) + " of its list’s candidates" + unbound
	case r.MinGroup.Share != nil:
		return " A group with under " + percentage(r.MinGroup.Share) + " of all candidates" + unbound
	case r.MinGroup.Rows > 1 && r.Lists != nil:
		return " A group with fewer than " + prose.Whole(r.MinGroup.Rows) + " candidates in its list" + unbound
	case r.MinGroup.Rows > 1:
		return " A group with fewer than " + prose.Whole(r.MinGroup.Rows) + " candidates" + unbound
	}
	return ""
}

// Bounds states the bounds of a share, a count or an impact ratio, as in "at least 80%".
func (e Everyday) Bounds(index int) string {
	r := e.rules[index]
	return span{
		lower: boundOf(r, r.Lower), strictLower: r.StrictLower,
		upper: boundOf(r, r.Upper), strictUpper: r.StrictUpper,
	}.String()
}

// quota states a rule on the number or the share of a group.
func (e Everyday) quota(r *rule.Written, quantity string) (text string) {
	selection, bounds := e.Selection(r.Number), e.Bounds(r.Number)
	switch {
	case r.Each || isRelative(r.Lower) || isRelative(r.Upper):
		text = "Among " + selection + ", the " + quantity + " of " + e.counted(r) + " must be " + bounds + "."
	case r.Lower == nil && !r.StrictUpper:
		text = prose.Capital(bounds) + " of " + selection + " may be " + e.counted(r) + "."
	default:
		text = prose.Capital(bounds) + " of " + selection + " must be " + e.counted(r) + "."
	}
	if r.Selection.EveryPrefix {
		text += " The same goes for every shorter top, from the first place on, " +
			"with a minimum rounded down and a maximum rounded up."
	}
	return text
}

func (e Everyday) impactRatio(r *rule.Written) string {
	text := "With candidates grouped by " + e.vocabulary.GroupedBy(r.Number) +
		", each group’s selection rate must be " + e.Bounds(r.Number) + " of the highest group’s. " +
		"A group’s rate is the share of it that is among " + e.Selection(r.Number) + "."
	if r.Lower.Share.Cmp(big.NewRat(4, 5)) == 0 && !r.StrictLower {
		text += " This is the four-fifths rule."
	}
	return text
}

func (e Everyday) fairStar(r *rule.Written) string {
	return "All the way down " + e.Selection(r.Number) + ", " + e.counted(r) +
		" must never fall clearly behind what they would get if each place went to them with a chance of " +
		percentage(r.Proportion) + ". This is the FA*IR test, at a significance of " + written(r.Significance, 1) + "."
}

// counted names the candidates that a rule counts.
func (e Everyday) counted(r *rule.Written) string {
	if r.Each {
		return "candidates of each group by " + e.vocabulary.GroupedBy(r.Number)
	}
	return "candidates " + e.vocabulary.Members(r.Number, r.Groups[0])
}

// isRelative reports whether a bound depends on the group's share of its list.
func isRelative(b *rule.Bound) bool {
	return b != nil && b.Population != nil && b.Population.Sign() != 0
}

// boundOf states one of a rule's bounds. It is "" for nil.
func boundOf(r *rule.Written, b *rule.Bound) string {
	switch {
	case b == nil:
		return ""
	case r.IsTotal():
		return valueBound(r, b)
	case r.Measure == rule.Count:
		return written(b.Rows, 1)
	case !isRelative(b):
		return percentage(b.Share)
	}
	population := "their share of all candidates"
	if r.Lists != nil {
		population = "their share of their list"
	}
	return multiple(written(b.Population, 1), population) + offset(written(b.Share, 100))
}

// multiple multiplies something by a written number.
func multiple(factor, of string) string {
	if factor == "1" {
		return of
	}
	return factor + " times " + of
}

// offset adds a written number of percentage points, which may be negative.
func offset(points string) string {
	sign := " plus "
	if points[0] == '-' {
		sign = " minus "
		points = points[1:]
	}
	switch points {
	case "0":
		return ""
	case "1":
		return sign + "1 percentage point"
	}
	return sign + points + " percentage points"
}

// written writes one of a rule's own numbers, times a factor. Nil counts as 0.
func written(x *big.Rat, factor float64) string {
	if x == nil {
		return "0"
	}
	rounded, _ := x.Float64()
	return prose.Significant(rounded*factor, 12)
}

func percentage(share *big.Rat) string { return written(share, 100) + "%" }

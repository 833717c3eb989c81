package proof

import (
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/check"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/ties"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// pooledChoice is the rows that some lists select under one set of weights.
type pooledChoice struct {
	amount *rule.Amount
	// sure rows are selected, and each of the tops fills some more places.
	sure []int32
	tops []choice
}

// choosePool returns what some rules that share one total select.
func (a *auditor) choosePool(rules []rule.Rule) *pooledChoice {
	pr := a.problem
	p := &pooledChoice{amount: rules[0].Amount}
	for i := range rules {
		all := pr.selectionOf(&rules[i]).ForTotal(pr.Points, nil)
		ranking := &ties.Ranking{Points: pr.Points, Meter: a.judge.ranking.Meter}
		c := a.judge.choose(&all, int32(rules[i].K), a.unit, exact, ranking)
		for _, item := range c.sure {
			p.sure = append(p.sure, pr.RowsAt(item)...)
		}
		if c.ranking != nil {
			p.tops = append(p.tops, choice{ranking: ranking, places: c.places})
		}
	}
	return p
}

// least returns the least that the selected rows gain, however their ties fall.
func (p *pooledChoice) least(form check.Form) rows.Sum {
	sum := form.Sum(p.sure)
	for _, top := range p.tops {
		sum = sum.Plus(top.ranking.LeastTotal(top.places, &form))
	}
	return sum
}

func (p *pooledChoice) alwaysMeets(form check.Form) bool { return p.least(form).Over(form.Need) >= 0 }

// extreme returns the least total or mean that ties allow if sign is 1, and the greatest if it is
// -1. It starts from one that they allow. For a mean, every order must select a known value.
//
// The order that falls furthest short of one mean has a lower mean, until there is none lower.
func (p *pooledChoice) extreme(from, sign float64) float64 {
	if !p.amount.IsMean {
		return sign * p.least(check.Excess(p.amount.Values, 0, sign)).Value()
	}
	for range 64 {
		excess := p.least(check.Excess(p.amount.Values, from, sign))
		step := excess.Value() / float64(max(excess.Known, 1))
		if step >= -1e-15*math.Abs(from) {
			break
		}
		from += sign * step
	}
	return from
}

// plainChoice returns the rows that a plain ranking selects.
func (a *auditor) plainChoice(p *pooledChoice, rules []rule.Rule) []int32 {
	selected := slices.Clone(p.sure)
	for _, top := range p.tops {
		if top.ranking.Settled(top.places) < top.places {
			selected = nil
			for _, r := range rules {
				selected = append(selected, a.plainOrder(r.List)[:r.K]...)
			}
			break
		}
		selected = append(selected, top.ranking.Rows[:top.places]...)
	}
	return selected
}

// total returns the one finding on some rules that share a total.
func (a *auditor) total(rules []rule.Rule) cause.Finding {
	p := a.choosePool(rules)
	selected := a.plainChoice(p, rules)
	amount := p.amount
	values := check.Excess(amount.Values, 0, 1)
	sum := values.Sum(selected)

	f := a.newFinding(&rules[0], nil)
	if rules[0].IsPooled() {
		f.List = nil
	}
	f.K = len(selected)
	f.Top = f.K
	f.AtMost = f.K
	f.Value = sum.Value()
	if amount.IsMean {
		f.Value /= float64(sum.Known)
	}
	f.Total = &cause.Total{Known: int(sum.Known), AtLeast: amount.Least, AtMost: amount.Most}
	f.Total.Least, f.Total.Greatest = math.NaN(), math.NaN()
	if !amount.IsMean || p.alwaysMeets(check.SomeKnown(amount.Values)) {
		f.Total.Least, f.Total.Greatest = p.extreme(f.Value, 1), p.extreme(f.Value, -1)
	}
	f.Cause = p.causeOf(&f, selected)
	f.OK = f.Cause == cause.Met
	return f
}

// causeOf says why the amount's bounds are not met, given the rows of a plain ranking.
func (p *pooledChoice) causeOf(f *cause.Finding, selected []int32) cause.Cause {
	broken := slices.DeleteFunc(check.FormsOf(p.amount), p.alwaysMeets)
	isPlainlyBroken := func(form check.Form) bool { return form.Sum(selected).Over(form.Need) < 0 }
	switch {
	case len(broken) == 0:
		return cause.Met
	case !slices.ContainsFunc(broken, isPlainlyBroken):
		return cause.OnlyTies
	case len(broken) == 1 && p.least(broken[0].Negated()).Over(-broken[0].Need) <= 0:
		return cause.OnlyTies // the best order meets the one condition that any order breaks
	case p.amount.IsMean && f.Total.Known == 0:
		return cause.NoKnownValue
	case f.Value < p.amount.Least:
		return cause.TotalTooLow
	}
	return cause.TotalTooHigh
}

// settledTotal completes the finding on a total in a list that selects nobody. There is none if the
// total runs over other lists too.
func settledTotal(s *rule.Settled, f cause.Finding) []cause.Finding {
	if s.IsPooled() && s.Holds {
		return nil
	}
	f.Total = &cause.Total{AtLeast: s.Amount.Least, AtMost: s.Amount.Most}
	switch {
	case s.Amount.IsMean:
		f.Cause = cause.NoKnownValue
		f.Value = math.NaN()
		f.Total.Least, f.Total.Greatest = f.Value, f.Value
	case s.Amount.Least > 0:
		f.Cause = cause.TotalTooLow
	case s.Amount.Most < 0:
		f.Cause = cause.TotalTooHigh
	}
	return []cause.Finding{f}
}

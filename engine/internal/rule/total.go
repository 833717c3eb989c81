package rule

import (
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

// TotalTolerance is the definition: a total may miss its bound by this share of the selected
// values' absolute sum, and a mean by this share of their absolute mean.
const TotalTolerance = 1e-12

// MaxValue is the largest size of a value that is added up. No total of such values overflows.
const MaxValue = 1e290

const (
	// largestMean and largestTotal are past any mean or total of values. Bounds are held to them.
	largestMean  = 1e295
	largestTotal = 1e305
	// populationRounding is the share of a list's absolute mean by which writing its values in
	// binary may have moved their mean.
	populationRounding = 1e-15
)

// totalMeasure bounds the total, or the mean, of the selected rows' values.
type totalMeasure struct{ isMean bool }

// IsTotal reports whether the terms are about a total or a mean of values, and count nobody.
func (t *Terms) IsTotal() bool { return t.Measure == Sum || t.Measure == Mean }

func (m totalMeasure) name() string {
	if m.isMean {
		return "avg"
	}
	return "sum"
}

func (m totalMeasure) validate(r *Requirement) error {
	switch {
	case r.hasBound(func(b *Bound) bool { return b.Rows != nil || b.Share != nil }):
		return errors.New("a total or a mean is bounded by Value: leave Rows and Share nil")
	case !m.isMean && r.hasBound(func(b *Bound) bool { return b.Population != nil }):
		return errors.New("a total has no population: give a Value, or measure a mean")
	case r.StrictLower || r.StrictUpper:
		return errors.New("a total or a mean may equal its bound: leave StrictLower and StrictUpper unset")
	case r.Selection.EveryPrefix:
		return errors.New("a total or a mean is not taken in every prefix: take one top")
	case len(r.Groups) > 0 || r.Each:
		return errors.New("a total or a mean has no groups: give the rows outside one the value NaN")
	}
	for row, v := range r.Values {
		if math.Abs(v) > MaxValue {
			return fmt.Errorf("row %d has the value %g, past the limit of %g: divide the values by a constant",
				row, v, MaxValue)
		}
	}
	return nil
}

// validateValues checks a requirement's values against a table of so many candidates.
func (r *Requirement) validateValues(candidates int) error {
	if r.IsTotal() && len(r.Values) != candidates {
		return fmt.Errorf("%d values for %d rows: give one per row, and NaN where it is unknown",
			len(r.Values), candidates)
	}
	return nil
}

func (m totalMeasure) compile(c *compiler, r Rule, list List) []Rule {
	c.poll()
	w := r.From
	var population Population
	switch {
	case !w.hasBound(func(b *Bound) bool { return b.Population != nil }):
	case !w.Pooled:
		population = PopulationOf(w.Values, list)
	default:
		if c.pooled != w {
			c.pooled = w
			c.pooledPopulation = PopulationOf(w.Values, w.Census...)
		}
		population = c.pooledPopulation
	}
	r.Kind = Total
	r.Amount = &Amount{Values: w.Values, IsMean: m.isMean}
	r.Amount.Least, r.Amount.Most = w.ValueBounds(population)
	return []Rule{r}
}

func (m totalMeasure) levelKind(*Bound) (LevelKind, string) {
	return 0, "a rule with " + m.name() + " is only ever held, so vary a share, count or impact_ratio beside it"
}

// Amount is what a [Total] adds up, and the range that the result must lie in.
type Amount struct {
	// Values are by row, and NaN where unknown.
	Values []float64
	// IsMean divides the total by the number of known values, of which there must be one.
	IsMean bool
	// Least and Most are the bounds, with no tolerance. An open end is an infinity.
	Least, Most float64
}

// Allows reports whether some selected values, with a total and a total of their absolute values,
// meet the bounds. known counts them.
func (a *Amount) Allows(total, size float64, known int) bool {
	tolerance := TotalTolerance * size
	if !a.IsMean {
		return total+tolerance >= a.Least && total-tolerance <= a.Most
	}
	return known > 0 && total+tolerance >= a.Least*float64(known) && total-tolerance <= a.Most*float64(known)
}

// Population is the mean of some candidates' known values, and of their absolute values. With
// none, both are 0.
type Population struct{ Mean, Size float64 }

// PopulationOf returns the population of all the candidates in some lists.
func PopulationOf(values []float64, lists ...List) Population {
	var total rows.Sum
	size := 0.0
	add := func(v float64) {
		total.Add(v)
		if !math.IsNaN(v) {
			size += math.Abs(v)
		}
	}
	for _, list := range lists {
		if list.Members == nil {
			for _, v := range values {
				add(v)
			}
			continue
		}
		for _, row := range list.Members.Rows {
			add(values[row])
		}
	}
	known := float64(max(total.Known, 1))
	return Population{Mean: total.Value() / known, Size: size / known}
}

// ValueBounds returns the bounds on a total or a mean, given its population. An open end is an infinity.
func (t *Terms) ValueBounds(p Population) (least, most float64) {
	largest := largestTotal
	if t.Measure == Mean {
		largest = largestMean
	}
	resolve := func(b *Bound, outward float64) float64 {
		if b == nil {
			return math.Inf(int(outward))
		}
		exact := new(big.Rat).Set(orZero(b.Value))
		if b.Population != nil {
			mean := p.Mean + outward*float64(b.Population.Sign())*populationRounding*(p.Size-math.Abs(p.Mean))
			exact.Add(exact, new(big.Rat).Mul(b.Population, new(big.Rat).SetFloat64(mean)))
		}
		rounded, _ := exact.Float64()
		return min(max(rounded, -largest), largest)
	}
	return resolve(t.Lower, -1), resolve(t.Upper, 1)
}

// Pools divides the rules of kind [Total] into those that share one total: the lists of a pooled
// requirement, or else one rule.
func Pools(rules []Rule) (pools [][]Rule) {
	for len(rules) > 0 {
		pool := PoolAt(rules)
		if pool[0].Kind == Total {
			pools = append(pools, pool)
		}
		rules = rules[len(pool):]
	}
	return pools
}

// PoolAt returns the first of some rules, with those after it that share its total.
func PoolAt(rules []Rule) []Rule {
	n := 1
	for n < len(rules) && rules[0].IsPooled() && rules[n].From == rules[0].From {
		n++
	}
	return rules[:n]
}

// IsPooled reports whether the rule is one list's part of a total over several.
func (r *Rule) IsPooled() bool { return r.Kind == Total && r.From.Pooled && len(r.From.Lists) > 0 }

// scaleAmount restates a total for the sample. A mean keeps its bounds.
func (s *Sample) scaleAmount(r, whole *Rule) {
	amount := *whole.Amount
	if s.values[whole.From] == nil {
		values := make([]float64, len(s.Rows))
		for i, row := range s.Rows {
			values[i] = amount.Values[row]
		}
		s.values[whole.From] = values
	}
	amount.Values = s.values[whole.From]
	if !amount.IsMean {
		share := float64(len(s.Rows)) / float64(s.tableRows)
		if !whole.AtMark() {
			share = float64(r.K) / float64(whole.K)
		}
		amount.Least *= share
		amount.Most *= share
	}
	r.Amount = &amount
}

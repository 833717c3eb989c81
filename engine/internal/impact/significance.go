package impact

import (
	"iter"
	"math"
)

// rate is so many of a group's candidates.
type rate struct{ part, whole int }

// value is NaN for a group of nobody.
func (r rate) value() float64 { return float64(r.part) / float64(r.whole) }

// over returns the ratio of two rates, rounded once, or NaN if the other is 0.
func (r rate) over(other rate) float64 {
	if other.part == 0 {
		return math.NaN()
	}
	return float64(r.part*other.whole) / float64(r.whole*other.part)
}

// lead is above 0 if a rate is higher than another, and 0 if they are equal.
func (r rate) lead(other rate) int { return r.part*other.whole - other.part*r.whole }

// pooledZ returns the two-proportion statistic, which is negative if the first rate is the lower.
// It is NaN where all or none of the two groups are selected.
func pooledZ(a, b rate) float64 {
	all := float64(a.whole + b.whole)
	selected := float64(a.part + b.part)
	return float64(a.lead(b)) * math.Sqrt(all/(selected*(all-selected)*float64(a.whole)*float64(b.whole)))
}

// fisherExact returns the two-sided p-value: the chance of any split of the selected rows between
// the two groups that is no likelier than the one seen.
func fisherExact(a, b rate) float64 {
	const asLikely = 1 + 1e-10 // far more than the rounding of the products
	var seen, total, asRare float64
	for part, likelihood := range splits(a, b) {
		total += likelihood
		if part == a.part {
			seen = likelihood
		}
	}
	for _, likelihood := range splits(a, b) {
		if likelihood <= seen*asLikely {
			asRare += likelihood
		}
	}
	return asRare / total
}

// splits gives each number of the selected rows that the first group could have, with a multiple of
// its chance. It goes outward from the likeliest by the ratios of neighbours, which unlike
// factorials keep their precision on millions of rows. It leaves out chances that no float holds.
func splits(a, b rate) iter.Seq2[int, float64] {
	const likeliest, negligible = 1e290, 1e-60
	selected := a.part + b.part
	// toNext is the chance of one row more than part, over that of part.
	toNext := func(part int) float64 {
		return float64((a.whole-part)*(selected-part)) / float64((part+1)*(b.whole-selected+part+1))
	}
	mode := (a.whole + 1) * (selected + 1) / (a.whole + b.whole + 2)
	return func(yield func(int, float64) bool) {
		likelihood := likeliest
		for part := mode; likelihood > negligible; part++ {
			if !yield(part, likelihood) {
				return
			}
			likelihood *= toNext(part)
		}
		likelihood = likeliest
		for part := mode - 1; part >= max(0, selected-b.whole) && likelihood > negligible; part-- {
			likelihood /= toNext(part)
			if !yield(part, likelihood) {
				return
			}
		}
	}
}

package check

import (
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// Form is one linear condition on the selected rows: their gains must add up to Need, or more.
//
// A lower bound b on a mean gives each known value v the gain v - b, and needs 0. An upper
// bound turns the signs. That some value is known is a form too, in which each gains 1.
type Form struct {
	Need float64
	// Rises says that Need may yet rise, so that no bounds show the form to hold.
	Rises bool

	values                []float64
	sign, base, tolerance float64
}

// FormsOf returns the conditions of an amount's bounds, which hold together exactly when those do.
func FormsOf(a *rule.Amount) (forms []Form) {
	for _, side := range []struct{ sign, bound float64 }{{sign: 1, bound: a.Least}, {sign: -1, bound: a.Most}} {
		if math.IsInf(side.bound, 0) {
			continue
		}
		form := Form{values: a.Values, sign: side.sign, tolerance: rule.TotalTolerance}
		if a.IsMean {
			form.base = -side.sign * side.bound
		} else {
			form.Need = side.sign * side.bound
		}
		forms = append(forms, form)
	}
	if a.IsMean {
		forms = append(forms, SomeKnown(a.Values))
	}
	return forms
}

// SomeKnown returns the condition that some selected value is known.
func SomeKnown(values []float64) Form { return Form{Need: 0.5, values: values, base: 1} }

// Excess returns the form whose gains are the values less a level, times a sign.
func Excess(values []float64, level, sign float64) Form {
	return Form{values: values, sign: sign, base: -sign * level}
}

// CountsKnown reports whether the form is that of [SomeKnown].
func (f *Form) CountsKnown() bool { return f.sign == 0 }

// Gain returns what a row adds, or NaN if its value is unknown.
func (f *Form) Gain(row int32) float64 {
	v := f.values[row]
	return float64(f.sign*v) + f.base + float64(f.tolerance*math.Abs(v))
}

// Sum returns the gains of some rows.
func (f *Form) Sum(listed []int32) (sum rows.Sum) {
	for _, row := range listed {
		sum.Add(f.Gain(row))
	}
	return sum
}

// Gains appends the gains of rows that tie exactly, in the order in which a top takes them. With
// anyOrder that is the worst order.
func (f *Form) Gains(gains []float64, tied []int32, anyOrder bool) []float64 {
	first := len(gains)
	for _, row := range tied {
		gains = append(gains, f.Gain(row))
	}
	if anyOrder {
		slices.SortFunc(gains[first:], ByGain)
	}
	return gains
}

// ByGain orders gains from the least. An unknown one counts as 0.
func ByGain(a, b float64) int {
	switch a, b := OrZero(a), OrZero(b); {
	case a < b:
		return -1
	case a > b:
		return 1
	}
	return 0
}

// OrZero returns a gain, or 0 for an unknown one.
func OrZero(gain float64) float64 {
	if math.IsNaN(gain) {
		return 0
	}
	return gain
}

// Total is a form, with its gains added up for each point of one list.
type Total struct {
	Form
	// Unit is about what exchanging two rows changes the total by. It is above 0.
	Unit float64

	first  int32
	points []Point
	crowds []Crowd
}

// Point is the rows at one point: how many they are, and their mean gain. Only a lead item has any.
type Point struct {
	Mean  float64
	Rows  int32
	crowd int32
}

// Crowd describes a point of several rows.
type Crowd struct {
	sum rows.Sum
	// Over and Under are the most by which its first rows gain more, or less, than its mean would.
	Over, Under float64
}

// OfTotal returns the check of a form over one rule's list. As a quota, it allows any count.
func OfTotal(ps *rows.Points, r *rule.Rule, form Form) *Check {
	list := &ps.Lists[ps.ListID(r.List)]
	t := &Total{Form: form, first: list.First, points: make([]Point, list.End-list.First)}
	var gains []float64
	previous, changes := 0.0, 0
	for i := range t.points {
		tied := ps.RowsAt(list.First + int32(i))
		if len(tied) == 0 {
			continue
		}
		gain := OrZero(form.Gain(tied[0]))
		if i > 0 && gain != previous {
			t.Unit += math.Abs(gain - previous)
			changes++
		}
		previous = gain
		t.points[i] = Point{Mean: gain, Rows: 1}
		if len(tied) > 1 {
			gains = form.Gains(gains[:0], tied, ps.AnyTies)
			t.points[i] = t.addCrowd(gains)
		}
	}
	t.Unit /= float64(max(changes, 1))
	if t.Unit == 0 {
		t.Unit = max(math.Abs(previous), 1)
	}
	return &Check{K: int32(r.K), Max: math.MaxInt32, Total: t}
}

func (t *Total) addCrowd(gains []float64) Point {
	var c Crowd
	for _, gain := range gains {
		c.sum.Add(gain)
	}
	p := Point{Mean: c.sum.Value() / float64(len(gains)), Rows: int32(len(gains)), crowd: int32(len(t.crowds))}
	var ahead rows.Sum
	for _, gain := range gains {
		ahead.Add(OrZero(gain))
		ahead.Add(-p.Mean)
		c.Over = max(c.Over, ahead.Value())
		c.Under = max(c.Under, -ahead.Value())
	}
	t.crowds = append(t.crowds, c)
	return p
}

// At returns an item's point.
func (t *Total) At(item int32) Point { return t.points[item-t.first] }

// CrowdAt describes a point of several rows.
func (t *Total) CrowdAt(p Point) *Crowd { return &t.crowds[p.crowd] }

// AddPoints returns a sum with the gains of all rows at some items' points. It does not keep Known.
func (t *Total) AddPoints(sum rows.Sum, items []int32) rows.Sum {
	for _, item := range items {
		if p := t.At(item); p.Rows > 1 {
			sum = sum.Plus(t.crowds[p.crowd].sum)
		} else {
			sum.Add(p.Mean)
		}
	}
	return sum
}

// Within returns the outcome for a total that lies from least to most.
func (f *Form) Within(least, most rows.Sum) Outcome {
	switch {
	case most.Over(f.Need) < 0:
		return Fails
	case least.Over(f.Need) >= 0 && !f.Rises:
		return Holds
	}
	return Open
}

// Negated returns the form in which each row gains what it loses in this one.
func (f Form) Negated() Form {
	return Form{Need: -f.Need, values: f.values, sign: -f.sign, base: -f.base, tolerance: -f.tolerance}
}

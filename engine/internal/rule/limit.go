package rule

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Limit is a rule about the weights themselves. Scaled to sum to 1, their products with
// Coefficients must sum to from Min to Max, to within 1e-12 of the largest number in the
// limit, or of 1 if that is more. An open end is an infinity. For a table with a total,
// Min and Max are in points: the weights are scaled to sum to that.
//
// Searches and proofs cover the weights within the limits that are above zero wherever the
// limits let them be.
type Limit struct {
	Name string
	// Coefficients has one value per column.
	Coefficients []float64
	Min, Max     float64
}

// AsRequirement makes the limit a rule of an oracle.
func (l Limit) AsRequirement() (Requirement, error) {
	return Requirement{Name: l.Name, Terms: Terms{Measure: Weights}, Limits: []Limit{l}}, nil
}

// Validate checks the limit against a table of so many columns.
func (l Limit) Validate(columns int) error {
	switch {
	case len(l.Coefficients) != columns:
		return fmt.Errorf("%d coefficients for %d scoring columns: give one per column", len(l.Coefficients), columns)
	case slices.ContainsFunc(l.Coefficients, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }):
		return errors.New("a coefficient is infinite or not a number: use finite ones")
	case !(l.Min < math.Inf(1) && l.Max > math.Inf(-1)):
		return fmt.Errorf("the limit runs from %g to %g: give numbers, or an infinity for an open end", l.Min, l.Max)
	}
	return nil
}

// LimitsOnShares returns the rule's limits as they are for weights that sum to 1.
func (w *Written) LimitsOnShares() []Limit {
	limits := slices.Clone(w.Limits)
	for i, l := range limits {
		limits[i].Min = w.Total.Share(l.Min)
		limits[i].Max = w.Total.Share(l.Max)
	}
	return limits
}

// weightsMeasure limits the weights. It demands nothing of the ranking, and so compiles to no rule.
type weightsMeasure struct{}

func (weightsMeasure) name() string { return "weight" }

func (weightsMeasure) validate(r *Requirement) error {
	if len(r.Limits) == 0 {
		return errors.New("no limit: set Limits")
	}
	return nil
}

func (weightsMeasure) compile(*compiler, Rule, List) []Rule { return nil }

func (weightsMeasure) levelKind(*Bound) (LevelKind, string) {
	return 0, "it limits the weights, so ask the index itself with several values of limits"
}

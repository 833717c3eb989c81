package engine

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// The range of a total, within which no weight in points overflows or vanishes.
const (
	MinTotal = 1e-100
	MaxTotal = 1e100
)

// maxDigits is the most digits that a float64 always prints back.
const maxDigits = 15

// WithTotal returns the table as a scorecard, whose weights are points that add up to total.
//
// Wherever this package scales weights to sum to 1, they then sum to the total. So pass marks,
// limits and all weights that it returns are in points. It refuses weights whose sum is off by over
// 1e-9 of the total.
func (t *Table) WithTotal(total float64) (*Table, error) {
	if !(total >= MinTotal && total <= MaxTotal) {
		return nil, fmt.Errorf("total is %g: give a number above 0, from %g to the limit of %g",
			total, MinTotal, MaxTotal)
	}
	return &Table{scaled: t.scaled.WithTotal(rows.Total(total))}, nil
}

// Total returns what the weights must add up to, or 0 if they may have any sum.
func (t *Table) Total() float64 { return float64(t.scaled.Total()) }

// Total returns the [Table.Total] of the index's table.
func (ix *Index) Total() float64 { return float64(ix.table.Total()) }

// InPoints returns weights that sum to 1 scaled to the total. With no total, it returns them as they are.
func (ix *Index) InPoints(shares []float64) []float64 { return ix.table.Total().Points(shares) }

// equalWeights returns weights that are all the same, and have the total if there is one.
func (ix *Index) equalWeights() []float64 {
	weight := 1.0
	if ix.Total() != 0 {
		weight = ix.Total() / float64(ix.table.Columns())
	}
	return slices.Repeat([]float64{weight}, ix.table.Columns())
}

// MaxChange is the function [MaxChange] for this index: with a total, the change is in points.
func (ix *Index) MaxChange(name string, weights []float64, change float64) []Limit {
	total := ix.table.Total()
	limits := MaxChange(name, weights, min(total.Share(change), 1))
	for j := range limits {
		limits[j].Min *= total.Sum()
		limits[j].Max *= total.Sum()
	}
	return limits
}

// WithStep returns the index whose answers are whole multiples of step, such as 0.05, that sum to
// the total, or else to 1. The step must divide that, as the decimals that the two print as.
//
// It works as [Query.Round] does, and cannot be used with it. The index is cheap to make, and shares
// all that is stored, and its turn to serve calls, with ix. Indexes that are made from it keep the step.
func (ix *Index) WithStep(step float64) (*Index, error) {
	if !(step > 0) || math.IsInf(step, 0) {
		return nil, fmt.Errorf("weight_step is %g: give a finite number above 0 that divides the total of %v",
			step, ix.table.Total())
	}
	if _, err := ix.countSteps(cause.Rounding{Step: step}); err != nil {
		return nil, err
	}
	stepped := ix.derive(ix.rules, ix.solver)
	stepped.built = ix.built
	stepped.step = step
	return stepped, nil
}

// withoutStep returns the index whose answers need not be in steps.
func (ix *Index) withoutStep() *Index {
	if ix.step == 0 {
		return ix
	}
	free := ix.derive(ix.rules, ix.solver)
	free.step = 0
	return free
}

// rounding returns the steps in which a query's answer must be. Digits are steps of a power of ten.
func (ix *Index) rounding(query Query) cause.Rounding {
	if query.Round {
		return cause.Rounding{Step: math.Pow10(-query.Digits), ByDigits: true, Digits: query.Digits}
	}
	return cause.Rounding{Step: ix.step}
}

// countSteps returns how many steps make the total.
func (ix *Index) countSteps(r cause.Rounding) (int64, error) {
	total := ix.table.Total()
	given := "weight_step is " + prose.Exact(r.Step)
	divisorCure, coarserCure := "give a step that does", "give a larger step"
	if r.ByDigits {
		given = fmt.Sprintf("digits is %d, a step of %s", r.Digits, prose.Exact(r.Step))
		divisorCure, coarserCure = "ask for more digits, or for a weight_step that does", "ask for fewer digits"
	}
	steps := new(big.Rat).Quo(rows.Decimal(total.Sum()), rows.Decimal(r.Step))
	switch {
	case steps.Cmp(rows.Decimal(math.Pow10(maxDigits))) > 0:
		return 0, fmt.Errorf("%s, which divides the total of %v into more steps than the limit of 1e%d: %s",
			given, total, maxDigits, coarserCure)
	case !steps.IsInt() && total == 0 && r.Step >= 1:
		return 0, fmt.Errorf("%s, which does not divide the total of 1: "+
			"give a step that does, such as 0.05, or build the index with total= for weights in points", given)
	case !steps.IsInt():
		return 0, fmt.Errorf("%s, which does not divide the total of %v: %s", given, total, divisorCure)
	}
	return steps.Num().Int64(), nil
}

// multiples returns so many steps each, as the numbers nearest to those decimals. So they print
// as 0.15, and never as 0.15000000000000002.
func multiples(counts []float64, step float64) []float64 {
	exact := rows.Decimal(step)
	weights := make([]float64, len(counts))
	for j, count := range counts {
		weights[j], _ = new(big.Rat).Mul(exact, big.NewRat(int64(count), 1)).Float64()
	}
	return weights
}

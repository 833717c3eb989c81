package source

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
)

// Score writes the score of some rows as plain SQL.
type Score struct {
	terms []string  // by scoring column: its scaled value
	sizes []float64 // and the greatest size of that
	// eligible is the condition of the option eligible, or "".
	eligible string
}

// The binary exponents within which the greatest score must lie: 16 terms must not
// overflow, and a near-tie, 40 bits below it, must not be lost among subnormal numbers.
const (
	leastExponent    = -975
	greatestExponent = 1019
)

// Fit returns weights whose scores a float64 can hold and tell apart. Those are the given
// ones, if it can, or else the same times a power of two.
func (s *Score) Fit(weights []float64) (fitted []float64, scaled bool) {
	if len(weights) != len(s.sizes) {
		return weights, false
	}
	score, weight := math.MinInt, math.MinInt // the exponents of the greatest term, and of the greatest weight
	for j, w := range weights {
		if !(w >= 0) || math.IsInf(w, 0) {
			return weights, false
		}
		if w > 0 && s.sizes[j] > 0 {
			score = max(score, exponent(w)+exponent(s.sizes[j]))
			weight = max(weight, exponent(w))
		}
	}
	if score == math.MinInt || score <= greatestExponent && min(score, weight) >= leastExponent {
		return weights, false
	}
	// Halfway, so that neither the weights nor the scores are extreme.
	shift := exponent(slices.Max(s.sizes))/2 - score
	for _, w := range weights {
		fitted = append(fitted, min(math.Ldexp(w, shift), math.MaxFloat64)) // only a constant column's can overflow
	}
	return fitted, true
}

func exponent(x float64) int {
	_, e := math.Frexp(x)
	return e
}

// Greatest returns the greatest possible score under some weights.
func (s *Score) Greatest(weights []float64) float64 { return floats.Dot(weights, s.sizes) }

// Coefficients returns the multiplier of each raw column, negative for ASC, whose sum of
// products differs from the score by a constant. Where those would overflow or vanish, it
// scales them all by a power of two.
func Coefficients(src *Source, table *engine.Table, weights []float64) []float64 {
	coefficients := make([]float64, len(weights))
	exponents := make([]int, len(weights))
	least, greatest := math.MaxInt, math.MinInt // of the coefficients, and of their largest products
	for j, scale := range table.Scales() {
		if scale.Divisor == 0 || weights[j] == 0 {
			continue
		}
		weight, over := math.Frexp(weights[j])
		divisor, under := math.Frexp(scale.Divisor)
		coefficients[j] = weight / divisor
		exponents[j] = over - under
		if src.Scoring[j].Ascending {
			coefficients[j] = -coefficients[j]
		}
		_, size := math.Frexp(max(math.Abs(scale.Worst), math.Abs(scale.Best)))
		least = min(least, exponents[j]+min(size, 0))
		greatest = max(greatest, exponents[j]+max(size, 0))
	}
	shift := 0
	if least < leastExponent || greatest > greatestExponent {
		shift = min(-(least+greatest)/2, greatestExponent-greatest)
	}
	for j := range coefficients {
		coefficients[j] = math.Ldexp(coefficients[j], exponents[j]+shift)
	}
	return coefficients
}

// SQL returns the score under some weights, which are also given as a JSON array.
func (s *Score) SQL(weights []float64, array string) string {
	if fitted, scaled := s.Fit(weights); scaled {
		array = string(number.AppendArray(nil, fitted))
	}
	var score strings.Builder
	score.Grow(len(array) + 48*len(s.terms))
	rest := array[1 : len(array)-1]
	joint := "("
	for _, term := range s.terms {
		var weight string
		weight, rest, _ = strings.Cut(rest, ",")
		for _, part := range [...]string{joint, weight, " * ", term} {
			score.WriteString(part)
		}
		joint = " + "
	}
	score.WriteByte(')')
	if s.eligible != "" {
		return "(CASE WHEN " + s.eligible + " THEN " + score.String() + " END)"
	}
	return score.String()
}

package words

import (
	"math"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// limitDigits is how many digits of a limit's numbers are shown.
const limitDigits = 6

// limits states the limits of one rule.
func (e Everyday) limits(limits []rule.Limit) string {
	const most = 3
	if isSameForEveryWeight(limits) {
		return "Every weight must be " + e.limitBounds(limits[0], nil).String() + "."
	}
	var sentences []string
	for _, l := range limits {
		sentence := e.limit(l)
		if len(sentences) < most && !slices.Contains(sentences, sentence) {
			sentences = append(sentences, sentence)
		}
	}
	if len(limits) > most {
		sentences = append(sentences, "The same goes for the other columns.")
	}
	return prose.Paragraph(sentences...)
}

// isSameForEveryWeight reports whether some limits give each of several weights the same range.
func isSameForEveryWeight(limits []rule.Limit) bool {
	first := limits[0]
	if len(limits) == 1 || len(limits) != len(first.Coefficients) || isOpen(first) {
		return false
	}
	for j, l := range limits {
		own := make([]float64, len(limits))
		own[j] = 1
		if !slices.Equal(l.Coefficients, own) || l.Min != first.Min || l.Max != first.Max {
			return false
		}
	}
	return true
}

func isOpen(l rule.Limit) bool { return math.IsInf(l.Min, 0) && math.IsInf(l.Max, 0) }

func (e Everyday) limit(l rule.Limit) string {
	added, taken := limitTerms(l, func(size float64, column int) string {
		return multiple(prose.Significant(size, limitDigits), "the weight of "+e.columnName(column))
	})
	if added == nil { // as in 20% <= weight(a), which reads better with the signs turned
		added, taken = taken, nil
		l.Min, l.Max = -l.Max, -l.Min
	}
	switch {
	case added == nil && (l.Min > 0 || l.Max < 0):
		return "No weights can meet this limit, since they cancel out of it."
	case added == nil || isOpen(l):
		return "Any weights meet this limit."
	}
	return prose.Capital(strings.Join(added, " plus ")) + " must be " + e.limitBounds(l, taken).String() + "."
}

// limitTerms writes the terms of a limit's sum: those that are added, and those that are taken away.
func limitTerms(l rule.Limit, write func(size float64, column int) string) (added, taken []string) {
	for j, c := range l.Coefficients {
		if c > 0 {
			added = append(added, write(c, j))
		} else if c < 0 {
			taken = append(taken, write(-c, j))
		}
	}
	return added, taken
}

// limitBounds states a limit's bounds, with the terms that it takes away moved over to them.
func (e Everyday) limitBounds(l rule.Limit, taken []string) span {
	bound := func(x float64) string {
		points := prose.Significant(100*x, limitDigits)
		switch {
		case math.IsInf(x, 0):
			return ""
		case e.total() != 0:
			return inPoints(x, taken)
		case taken == nil:
			return points + "%"
		}
		return strings.Join(taken, " plus ") + offset(points)
	}
	return span{lower: bound(l.Min), upper: bound(l.Max)}
}

// inPoints writes a bound on a scorecard's weights: some terms, and so many points more.
func inPoints(x float64, terms []string) string {
	points := func(x float64) string {
		if math.Abs(x) == 1 {
			return prose.Exact(x) + " point"
		}
		return prose.Significant(x, limitDigits) + " points"
	}
	sum := strings.Join(terms, " plus ")
	switch {
	case terms == nil:
		return points(x)
	case x > 0:
		return sum + " plus " + points(x)
	case x < 0:
		return sum + " minus " + points(-x)
	}
	return sum
}

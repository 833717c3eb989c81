package confirm

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// sharesTable returns the table of each set of weights, scaled to sum to the total.
func sharesTable(sets []Weights) string {
	const digits = 15 // so that 0.73 does not show as 0.7299999999999999
	names := "weights"
	for j := range sets[0].Shares {
		names += fmt.Sprint(", w", j+1)
	}
	var rows []string
	for _, weights := range sets {
		row := "'" + weights.Name + "'"
		for _, share := range weights.Shares {
			row += ", " + strconv.FormatFloat(share, 'g', digits, 64)
		}
		rows = append(rows, "("+row+")")
	}
	return "fair_shares(" + names + ") AS (VALUES\n  " + strings.Join(rows, ",\n  ") + ")"
}

// limits checks a rule about the weights themselves.
func limits(limits []engine.Limit, total float64) result {
	var conditions []string
	for _, l := range limits {
		sum := weightedSum(l.Coefficients)
		if !math.IsInf(l.Min, 0) {
			room := tolerance(l, l.Min, total)
			conditions = append(conditions, fmt.Sprintf("%s >= %s - %g", sum, literal(l.Min), room))
		}
		if !math.IsInf(l.Max, 0) {
			room := tolerance(l, l.Max, total)
			conditions = append(conditions, fmt.Sprintf("%s <= %s + %g", sum, literal(l.Max), room))
		}
	}
	return result{ok: allOf(conditions), from: "fair_shares"}
}

func weightedSum(coefficients []float64) string {
	var terms []string
	for j, c := range coefficients {
		switch c {
		case 0:
		case 1:
			terms = append(terms, fmt.Sprint("w", j+1))
		default:
			terms = append(terms, fmt.Sprintf("%s * w%d", literal(c), j+1))
		}
	}
	if terms == nil {
		return "0"
	}
	return strings.Join(terms, " + ")
}

// tolerance returns how far past one end of a limit weights are still within it.
func tolerance(l engine.Limit, end, total float64) float64 {
	largest := max(total, math.Abs(end))
	for _, c := range l.Coefficients {
		largest = max(largest, total*math.Abs(c))
	}
	return engine.LimitTolerance * largest
}

func allOf(conditions []string) string {
	if conditions == nil {
		return "1"
	}
	return strings.Join(conditions, " AND ")
}

package confirm

import (
	"fmt"
	"math"
	"math/big"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// total checks an avg or a sum. Its count is that of the selected rows whose value is known.
func (r ranking) total() result {
	amount := r.candidates.add("amount", r.source.Number(*r.rule.Value))
	selected := r.selected()
	chosen := fmt.Sprintf("CASE WHEN %s THEN %s END", selected, amount)
	aggregate := "total"
	var conditions []string
	if r.terms.Measure == engine.MeasureMean {
		aggregate = "avg"
		conditions = append(conditions, "count > 0")
	}
	tolerance := literal(engine.TotalTolerance) + " * size"
	if r.terms.Lower != nil {
		conditions = append(conditions, "reached + "+tolerance+" >= "+valueBound(r.terms.Lower, "-"))
	}
	if r.terms.Upper != nil {
		conditions = append(conditions, "reached - "+tolerance+" <= "+valueBound(r.terms.Upper, "+"))
	}
	from := fmt.Sprintf("(\n  SELECT %s, sum(%s) AS k, count(%s) AS count,\n"+
		"    %[4]s(%[3]s) AS reached, %[4]s(abs(1.0 * %[3]s)) AS size,\n"+
		"    avg(%[5]s) AS population, avg(abs(1.0 * %[5]s)) AS population_size\n"+
		"  FROM fair_ranked GROUP BY %[1]s)",
		r.partition(), selected, chosen, aggregate, amount)
	return result{list: r.listLabel(), k: "k", count: "count", ok: allOf(conditions), from: from}
}

// valueBound writes a bound on a total or a mean. One with a population is moved outward, by
// adding or by subtracting, for the rounding of that mean.
func valueBound(b *engine.Bound, outward string) string {
	var terms []string
	if b.Population != nil {
		size := new(big.Rat).Abs(b.Population)
		terms = append(terms, fmt.Sprintf("%s * population %s %s * 1e-15 * population_size",
			ratLiteral(b.Population), outward, ratLiteral(size)))
	}
	if b.Value != nil {
		terms = append(terms, ratLiteral(b.Value))
	}
	return strings.Join(terms, " + ")
}

func ratLiteral(x *big.Rat) string {
	rounded, _ := x.Float64()
	return literal(min(max(rounded, -math.MaxFloat64), math.MaxFloat64))
}

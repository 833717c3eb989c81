package ext_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// combinedRule is a rule about the values of g in each list, and the same in plain SQL.
type combinedRule struct {
	text string
	// selects is true of a selected row, and holds of a binding group that passes.
	selects, holds string
}

var combinedRules = []combinedRule{
	{
		text:    "impact_ratio(EACH g) >= 0.4 IN TOP (seats) PER l",
		selects: "place <= seats", holds: "highest > 0 AND chosen >= 0.4 * highest * n - 1e-9",
	},
	{
		text:    "share(EACH g) >= 0.5 * population IN TOP (seats) PER l",
		selects: "place <= seats", holds: "2 * chosen * listed >= n * places",
	},
	{
		text:    "impact_ratio(EACH g) >= 0.5 WHERE score >= 20 PER l",
		selects: "score >= 20", holds: "highest > 0 AND chosen >= 0.5 * highest * n - 1e-9",
	},
	{text: "count(EACH g) >= 2 WHERE score >= 24 PER l", selects: "score >= 24", holds: "chosen >= 2"},
}

// combinedVerdict takes three weights, then a rule's selects and holds. A group of under 4 binds nothing.
const combinedVerdict = `
WITH scored AS (SELECT id, l, seats, %g * x + %g * y + %g * z AS score FROM t WHERE ok),
ranked AS (SELECT *, row_number() OVER (PARTITION BY l ORDER BY score DESC, id) AS place FROM scored),
counted AS (SELECT l, g, count(*) AS n, total(id IN (SELECT id FROM ranked WHERE %s)) AS chosen FROM t GROUP BY l, g),
listed AS (SELECT *, sum(n) OVER list AS listed, sum(chosen) OVER list AS places,
  max(iif(n >= 4, chosen / n, 0)) OVER list AS highest FROM counted WINDOW list AS (PARTITION BY l))
SELECT coalesce(min(%s), 1) FROM listed WHERE n >= 4`

// Points, steps, a knock-out, small groups, tops by list, limits and ties, all in one policy. Plain SQL
// judges every card of 7 whole points.
func TestAllTheOptionsTogether(t *testing.T) {
	t.Parallel()
	const total = 7
	db := link(t, newFile(t))
	statuses := map[string]int{}
	for seed := range 48 {
		rng := rand.New(rand.NewPCG(uint64(seed), 1))
		r := combinedRules[seed%len(combinedRules)]
		createCombined(t, db, rng, strings.Contains(r.text, "score"))
		policy := fmt.Sprintf("fair_policy('t', 'x, y, z', '%s AND weight(EACH) >= 1', "+
			"'normalize=raw, total=%d, eligible=(ok), min_group=4, ties=%s')",
			r.text, total, []string{"key", "any"}[rng.IntN(2)])
		query := []float64{4, 1, 2}
		nearest := math.Inf(1)
		for x := 1.0; x < total; x++ {
			for y := 1.0; x+y < total; y++ {
				card := []float64{x, y, total - x - y}
				passes := must(t, db, combinedVerdict, card[0], card[1], card[2], r.selects, r.holds)
				checked := must(t, db, "SELECT fair_check(%s, %s)", policy, weightsSQL(card))
				expect(t, fmt.Sprint("seed ", seed, card), checked, passes)
				if passes == "1" && card[2] <= 4 {
					nearest = min(nearest, engine.Angle(query, card))
				}
			}
		}
		status, angleText, _ := strings.Cut(must(t, db, "SELECT status, coalesce(angle, 0) FROM fair_answer(%s, %s) "+
			"WHERE weight_step = 1 AND limits = 'weight(z) <= 4'", policy, weightsSQL(query)), "|")
		angle, _ := strconv.ParseFloat(angleText, 64)
		statuses[status]++
		isRefused := status == "too_coarse" || status == "unsatisfiable"
		if isRefused != math.IsInf(nearest, 1) || !isRefused && math.Abs(angle-nearest) > 1e-9 {
			t.Errorf("seed %d: %s at %v, but the nearest card is at %v", seed, status, angle, nearest)
		}
	}
	if len(statuses) < 3 {
		t.Errorf("the tables are too alike: %v", statuses)
	}
}

// createCombined makes a table of two lists. With whole values, many scores equal a mark. Without, none tie.
func createCombined(t *testing.T, db linked, rng *rand.Rand, whole bool) {
	must(t, db, "DROP TABLE IF EXISTS t")
	must(t, db, "CREATE TABLE t(id INTEGER PRIMARY KEY, l, seats, g, ok, x, y, z)")
	var rows []string
	for id := range 44 {
		list := id % 2
		isEligible := id < 8 || rng.IntN(5) > 0
		group := min(rng.IntN(4), rng.IntN(3))
		row := fmt.Sprintf("(%d, %d, %d, %d, %t", id, list, 6+3*list, group, isEligible)
		for range 3 {
			value := 7 * rng.Float64()
			if whole {
				value = math.Floor(value)
			}
			row += fmt.Sprint(", ", value)
		}
		rows = append(rows, row+")")
	}
	must(t, db, "INSERT INTO t VALUES "+strings.Join(rows, ", "))
}

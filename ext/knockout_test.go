package ext_test

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// These tests hold eligible, min_group, TOP (expression) and fair_selection to a model that works
// out each rule as one would on paper.

// applicant is one candidate. An ineligible one has no scores.
type applicant struct {
	id, group, list int
	x, y            float64
	eligible        bool
}

// seatsOf is the column seats.
func seatsOf(list int) int { return 3 + 2*list }

// intake is a table, and one rule about EACH g.
type intake struct {
	applicants []applicant
	measure    intakeMeasure
	selection  string
	per        bool
	// leastRows and leastPercent are min_group. At most one is above 0.
	leastRows, leastPercent int
	// sample is that option.
	sample int
}

// tally is one group in one list.
type tally struct {
	group, size, listRows int
	// places says, for each selected row in order, whether it is in the group.
	places []bool
	small  bool
}

func (c tally) count() int { return countTrue(c.places) }

func countTrue(places []bool) (n int) {
	for _, member := range places {
		if member {
			n++
		}
	}
	return n
}

// intakeMeasure is the start of a rule, and its verdict on a group beside all that bind in its list.
type intakeMeasure struct {
	text     string
	prefixes bool
	holds    func(own tally, binding []tally, atMark bool) bool
}

var intakeMeasures = []intakeMeasure{
	{text: "count(EACH g) >= 1", holds: func(own tally, _ []tally, _ bool) bool { return own.count() >= 1 }},
	{text: "count(EACH g) <= 4", holds: func(own tally, _ []tally, _ bool) bool { return own.count() <= 4 }},
	{text: "share(EACH g) >= 0.5 * population", holds: func(own tally, _ []tally, _ bool) bool {
		return len(own.places) > 0 && 2*own.count()*own.listRows >= own.size*len(own.places)
	}},
	{text: "impact_ratio(EACH g) >= 0.5", holds: func(own tally, binding []tally, atMark bool) bool {
		leads := func(other tally) bool { return 2*own.count()*other.size < other.count()*own.size }
		anybody := slices.ContainsFunc(binding, func(other tally) bool { return other.count() > 0 })
		return len(own.places) > 0 && (anybody || !atMark) && !slices.ContainsFunc(binding, leads)
	}},
	{text: "share(EACH g) >= 0.7 * population IN EVERY PREFIX OF", prefixes: true,
		holds: func(own tally, _ []tally, _ bool) bool {
			for i := range own.places {
				if countTrue(own.places[:i+1]) < 7*own.size*(i+1)/(10*own.listRows) {
					return false
				}
			}
			return true
		}},
	{text: "fair_star(EACH g, 0.4, 0.2) IN", prefixes: true, holds: func(own tally, _ []tally, _ bool) bool {
		for i, minimum := range fairStarOf(len(own.places)) {
			if countTrue(own.places[:i+1]) < minimum {
				return false
			}
		}
		return true
	}},
}

var fairStarTables = map[int][]int{}

func fairStarOf(k int) []int {
	if k > 0 && fairStarTables[k] == nil {
		fairStarTables[k], _ = engine.FairStar(context.Background(), k, 0.4, 0.2)
	}
	return fairStarTables[k]
}

const intakeMark = "WHERE score >= 45"

func newIntake(rng *rand.Rand, round int) intake {
	in := intake{measure: intakeMeasures[round%len(intakeMeasures)], per: rng.IntN(3) > 0}
	in.selection = pick(rng, "TOP 6", "TOP 40%", "TOP (seats)", "TOP (seats)", intakeMark)
	if in.measure.prefixes && in.selection == intakeMark || !in.per && in.selection == "TOP (seats)" {
		in.selection = "TOP (2 + 6)"
	}
	in.leastRows = pick(rng, 0, 0, 3, 6)
	if in.leastRows == 0 {
		in.leastPercent = pick(rng, 0, 15, 25)
	}
	in.sample = pick(rng, 20, 1000)
	hasTies := rng.IntN(3) == 0
	closedList := pick(rng, 2, -1, -1, -1)
	closedGroup := pick(rng, 3, -1, -1)
	for id := range 45 + rng.IntN(30) {
		a := applicant{id: id, group: pick(rng, 0, 0, 0, 0, 1, 1, 1, 1, 2, 3), list: pick(rng, 0, 0, 1, 1, 2)}
		a.eligible = rng.IntN(4) > 0 && a.list != closedList && a.group != closedGroup
		a.x = 100 * rng.Float64()
		a.y = 100 * rng.Float64()
		if hasTies && id >= 12 {
			twin := in.applicants[rng.IntN(12)]
			a.x, a.y = twin.x, twin.y
		}
		in.applicants = append(in.applicants, a)
	}
	return in
}

func (in intake) oracle() string {
	text := in.measure.text + " "
	if !in.measure.prefixes && in.selection != intakeMark {
		text += "IN "
	}
	text += in.selection
	if in.per {
		text += " PER l"
	}
	return text
}

func (in intake) create(t *testing.T, db linked) {
	var rows []string
	for _, a := range in.applicants {
		scores := "'absent', NULL, NULL"
		if a.eligible {
			scores = fmt.Sprint(a.x, ", ", a.y, ", 1")
		}
		rows = append(rows, fmt.Sprintf("(%d, %d, %d, %d, %s)", a.id, a.group, a.list, seatsOf(a.list), scores))
	}
	least := strconv.Itoa(in.leastRows)
	if in.leastPercent > 0 {
		least = fmt.Sprint(in.leastPercent, "%")
	}
	must(t, db, "DROP TABLE IF EXISTS ix")
	must(t, db, "DROP TABLE IF EXISTS t")
	must(t, db, "CREATE TABLE t(id INTEGER PRIMARY KEY, g, l, seats, x, y, eligible)")
	must(t, db, "INSERT INTO t VALUES %s", strings.Join(rows, ", "))
	must(t, db, "CREATE VIRTUAL TABLE ix USING fair_index(t, (x, y), %s, eligible=(eligible), min_group=%s, %s)",
		in.oracle(), least, fmt.Sprint("normalize=raw, sample=", in.sample))
}

// lists returns the candidates by list, in the order of the lists.
func (in intake) lists(applicants []applicant) [][]applicant {
	if !in.per {
		return [][]applicant{slices.Clone(applicants)}
	}
	lists := make([][]applicant, 3)
	for _, a := range applicants {
		lists[a.list] = append(lists[a.list], a)
	}
	return slices.DeleteFunc(lists, func(list []applicant) bool { return list == nil })
}

// selected returns those of a list who are selected, best first, where x has a share of the weight.
func (in intake) selected(list []applicant, share float64) []applicant {
	score := func(a applicant) float64 { return share*a.x + (1-share)*a.y }
	ranked := slices.DeleteFunc(slices.Clone(list), func(a applicant) bool { return !a.eligible })
	slices.SortStableFunc(ranked, func(a, b applicant) int { return cmp.Compare(score(b), score(a)) })
	if in.selection == intakeMark {
		return slices.DeleteFunc(ranked, func(a applicant) bool { return score(a) < 45-1e-10 })
	}
	places := map[string]int{
		"TOP 6": 6, "TOP (2 + 6)": 8, "TOP 40%": (4*len(ranked) + 9) / 10, "TOP (seats)": seatsOf(list[0].list),
	}
	return ranked[:min(places[in.selection], len(ranked))]
}

// audit returns the tally of each list and group, and whether each meets the rule.
func (in intake) audit(applicants []applicant, share float64) (tallies []tally, verdicts []bool) {
	for _, list := range in.lists(applicants) {
		selected := in.selected(list, share)
		var own []tally
		for group := range 4 {
			c := tally{group: group, listRows: len(list)}
			for _, a := range list {
				if a.group == group {
					c.size++
				}
			}
			for _, a := range selected {
				c.places = append(c.places, a.group == group)
			}
			c.small = c.size < in.leastRows || 100*c.size < in.leastPercent*len(list)
			if c.size > 0 {
				own = append(own, c)
			}
		}
		binding := slices.DeleteFunc(slices.Clone(own), func(c tally) bool { return c.small })
		for _, c := range own {
			verdicts = append(verdicts, c.small || in.measure.holds(c, binding, in.selection == intakeMark))
		}
		tallies = append(tallies, own...)
	}
	return tallies, verdicts
}

func (in intake) holds(applicants []applicant, share float64) bool {
	_, verdicts := in.audit(applicants, share)
	return !slices.Contains(verdicts, false)
}

// shareOfX returns the share of the first of two weights.
func shareOfX(t *testing.T, array string) float64 {
	var weights [2]float64
	if err := json.Unmarshal([]byte(array), &weights); err != nil {
		t.Fatal(err, array)
	}
	return weights[0] / (weights[0] + weights[1])
}

func sharesJSON(share float64) string { return fmt.Sprintf("'[%v, %v]'", share, 1-share) }

// eachIntake runs a check on so many seeded intakes, each with its index ix and a share of the weight for x.
func eachIntake(t *testing.T, rounds int, check func(t *testing.T, db linked, in intake, share float64)) {
	db := link(t, newFile(t))
	for round := range rounds {
		rng := rand.New(rand.NewPCG(23, uint64(round)))
		in := newIntake(rng, round)
		t.Run(fmt.Sprint(round, " ", in.oracle()), func(t *testing.T) {
			in.create(t, db)
			check(t, db, in, 0.05+0.9*rng.Float64())
		})
	}
}

func TestKnockOutsAreAuditedAndSelectedAsOnPaper(t *testing.T) {
	eachIntake(t, 120, func(t *testing.T, db linked, in intake, share float64) {
		var want []string
		tallies, verdicts := in.audit(in.applicants, share)
		for i, c := range tallies {
			want = append(want, fmt.Sprint(c.group, " ", c.size, " ", verdicts[i]))
		}
		var got []string
		audit := must(t, db, "SELECT grp, population, ok, k, count FROM fair_audit('ix', %s)", sharesJSON(share))
		for i, line := range strings.Split(audit, "\n") {
			cells := strings.Split(line, "|")
			population, _ := strconv.ParseFloat(cells[1], 64)
			c := tallies[min(i, len(tallies)-1)]
			size := math.Round(population * float64(c.listRows))
			got = append(got, fmt.Sprint(cells[0], " ", size, " ", cells[2] == "1"))
			counts := fmt.Sprint(len(c.places), " ", c.count())
			if (!in.measure.prefixes || verdicts[i]) && cells[3]+" "+cells[4] != counts {
				t.Errorf("row %d of the audit is %s, want k and count of %s", i, line, counts)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("the audit is %q, want %q", got, want)
		}
		want = nil
		for _, list := range in.lists(in.applicants) {
			for i, a := range in.selected(list, share) {
				want = append(want, fmt.Sprint(i+1, "|", a.id))
			}
		}
		selection := must(t, db, "SELECT s.rank, s.key FROM fair_selection('ix', %s) s "+
			"JOIN fair_rank('ix', %[1]s) r ON r.key = s.key AND r.score = s.score JOIN t ON t.id = s.key "+
			"WHERE coalesce(s.list, t.l) + 0 = t.l ORDER BY s.list, s.rank", sharesJSON(share))
		if selection != strings.Join(want, "\n") {
			t.Errorf("the selection is %q, want %q", selection, want)
		}
	})
}

// sweep is how many shares a brute force tries.
const sweep = 400

func TestKnockOutsHaveTheNearestAnswersAndTrueRanges(t *testing.T) {
	statuses := map[string]int{}
	eachIntake(t, 90, func(t *testing.T, db linked, in intake, share float64) {
		nearest := math.Inf(1)
		var lowest, highest []int
		for i := range sweep {
			tried := (float64(i) + 0.5) / sweep
			tallies, verdicts := in.audit(in.applicants, tried)
			if !slices.Contains(verdicts, false) {
				nearest = min(nearest, angleBetween([]float64{share, 1 - share}, []float64{tried, 1 - tried}))
			}
			for g, c := range tallies {
				if i == 0 {
					lowest = append(lowest, c.count())
					highest = append(highest, c.count())
				}
				lowest[g] = min(lowest[g], c.count())
				highest[g] = max(highest[g], c.count())
			}
		}
		row := must(t, db, "SELECT status, weights, angle, reason FROM ix(%s)", sharesJSON(share))
		answer := strings.Split(row, "|")
		statuses[answer[0]]++
		angle, _ := strconv.ParseFloat(answer[2], 64)
		switch {
		case answer[0] == "unsatisfiable" && math.IsInf(nearest, 1):
		case answer[1] == "", !in.holds(in.applicants, shareOfX(t, answer[1])), angle > nearest+1e-6:
			t.Errorf("the answer is %q, and brute force finds an angle of %v", answer, nearest)
		}
		ranges := must(t, db, "SELECT lowest, highest, lowest_weights, highest_weights FROM fair_range('ix')")
		for g, line := range strings.Split(ranges, "\n") {
			cells := strings.Split(line, "|")
			low, _ := in.audit(in.applicants, shareOfX(t, cells[2]))
			high, _ := in.audit(in.applicants, shareOfX(t, cells[3]))
			isReached := cells[0] == strconv.Itoa(low[g].count()) && cells[1] == strconv.Itoa(high[g].count())
			if !isReached || low[g].count() > lowest[g] || high[g].count() < highest[g] {
				t.Errorf("range %d is %s, and brute force finds %d to %d", g, line, lowest[g], highest[g])
			}
		}
	})
	if min(statuses["unchanged"], statuses["adjusted"], statuses["unsatisfiable"]) < 5 {
		t.Errorf("the cases are too alike: %v", statuses)
	}
}

func TestKnockOutsAreDrawnFromAllCandidates(t *testing.T) {
	const draws = 1500
	eachIntake(t, 42, func(t *testing.T, db linked, in intake, share float64) {
		rng := rand.New(rand.NewPCG(1, 2))
		drawn := make([]applicant, len(in.applicants))
		passed := 0.0
		for range draws {
			for i := range drawn {
				drawn[i] = in.applicants[rng.IntN(len(drawn))]
			}
			if in.holds(drawn, share) {
				passed++
			}
		}
		chance, _ := strconv.ParseFloat(must(t, db, "SELECT fair_chance('ix', %s)", sharesJSON(share)), 64)
		if math.Abs(chance-passed/draws) > 0.055 {
			t.Errorf("the chance is %v, but %v of the drawn tables pass", chance, passed/draws)
		}
		if in.measure.prefixes {
			return
		}
		weights := must(t, db, "SELECT weights FROM ix(%s) WHERE confidence = 0.6 AND reason IS NOT ''",
			sharesJSON(share))
		if weights != "" && !in.holds(in.applicants, shareOfX(t, weights)) {
			t.Errorf("the confident answer %s fails today", weights)
		}
	})
}

func TestKnockOutsHaveTrueTradeoffsAndReports(t *testing.T) {
	eachIntake(t, 48, func(t *testing.T, db linked, in intake, share float64) {
		must(t, db, "SELECT length(fair_plot('ix', %s))", sharesJSON(share))
		rows := confirmation(t, reportOf(t, db, "'ix'", sharesJSON(share)), []connection{db})["current"]
		passes := !slices.ContainsFunc(rows, func(row checkRow) bool { return row.ok != "1" })
		if passes != in.holds(in.applicants, share) {
			t.Errorf("the report's SQL gives %v", rows)
		}
		start, level, hasLevel := strings.Cut(in.measure.text, "= ")
		if !hasLevel {
			return
		}
		points := must(t, db, "SELECT level, weights FROM fair_tradeoff('ix', %s) WHERE steps = 4 AND weights NOTNULL",
			sharesJSON(share))
		for line := range strings.Lines(points) {
			value, weights, _ := strings.Cut(strings.TrimSpace(line), "|")
			varied := in
			varied.measure.text = start + "= " + value + strings.TrimLeft(level, "0123456789.")
			varied.create(t, db)
			if must(t, db, "SELECT fair_check('ix', '%s')", weights) != "1" {
				t.Errorf("%s fails %s", weights, varied.oracle())
			}
		}
	})
}

package ext_test

import (
	"encoding/csv"
	"fmt"
	"os"
	"strings"
	"testing"
)

// No weights of the New Haven firefighters' two exams meet the four-fifths rule at the pass mark.
// The best ratios are 17/33 for all candidates, and 25/34 for the captains.
func TestReasonsGiveTheBestRatiosOfRicci(t *testing.T) {
	t.Parallel()
	file, err := os.ReadFile(shared + "data/ricci.csv")
	if err != nil {
		t.Skip("the shared tables are absent:", err)
	}
	records, err := csv.NewReader(strings.NewReader(string(file))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	db := link(t, ":memory:")
	must(t, db, `CREATE TABLE t("%s" NUMERIC)`, strings.Join(records[0], `" NUMERIC, "`))
	for _, record := range records[1:] {
		must(t, db, "INSERT INTO t VALUES ('%s')", strings.Join(record, "', '"))
	}
	ratios := map[string]string{"1": "17.0 / 33", "Position = 'Captain'": "25.0 / 34"}
	for where, want := range map[string]string{
		"1":                    "ratio of 0.515 (9 of the 27 in B beside 44 of the 68 in W)",
		"Position = 'Captain'": "ratio of 0.735 (4 of the 8 in B beside 17 of the 25 in W); B has only 8 rows",
	} {
		must(t, db, "SELECT fair_index('t', 'Written, Oral', 'impact_ratio(EACH Race) >= 0.8 WHERE score >= 70', %s)",
			quote("normalize=raw, where=("+where+")"))
		got := must(t, db, "SELECT reason FROM t_fair(0.6, 0.4)")
		if !strings.Contains(got, "the best that any weights reach is a "+want) {
			t.Errorf("where %s, the reason is %q, want %q", where, got, want)
		}
		got = must(t, db, "SELECT status, achieved = %s, achievable = achieved FROM t_fair(0.6, 0.4) "+
			"WHERE prefer = 'best_ratio'", ratios[where])
		if got != "short|1|1" {
			t.Errorf("where %s, best_ratio gives %q, want it short at %s, and proved", where, got, ratios[where])
		}
	}
}

// The nearest weights move far more people than they need to.
func TestFewestMovesOnRealTables(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name, query string
		most        int
	}{
		{name: "compas3", query: "[0.604434, 0.631237, 0.637836]", most: 76},
		{name: "adult4", query: "[0.671426, 0.468116, 0.839629, 0.866702]", most: 286},
	} {
		w := sharedWorkload(t, c.name)
		db := link(t, ":memory:")
		w.create(t, db)
		must(t, db, w.buildSQL(""))
		got := must(t, db, "SELECT a.achieved, a.achievable, "+
			"(SELECT count(*) FROM fair_diff('%s_fair', '%s', a.weights)), "+
			"fair_check(a.weights) FROM %[1]s_fair('%[2]s') a WHERE a.prefer = 'fewest_moves'", w.Table, c.query)
		var achieved, achievable, moves, passes int
		_, err := fmt.Sscanf(got, "%d|%d|%d|%d", &achieved, &achievable, &moves, &passes)
		if err != nil || achieved > c.most || achievable > achieved || moves != achieved || passes != 1 {
			t.Errorf("%s: achieved, achievable, moves and check are %s, want at most %d moves", c.name, got, c.most)
		}
		t.Log(c.name, got)
	}
}

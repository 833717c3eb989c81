package ext_test

import (
	"encoding/csv"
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

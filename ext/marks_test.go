package ext_test

import "testing"

// testdata/format-1-marks.db was written by testdata/format-1-marks.sql, and must never be written again.
func TestAnIndexOfAnotherMeaningOfPassMarksGivesOnlyHints(t *testing.T) {
	eachHost(t, func(t *testing.T, open host) {
		c := open(t, copyOf(t, "../testdata/format-1-marks.db"))
		for _, refreshed := range []string{"1|1", "0|0"} {
			for _, step := range [][2]string{
				{"SELECT * FROM answers", "unsatisfiable|unsatisfiable"},
				{"SELECT status, stale FROM two(0.6, 0.4)", "unchanged|0"},
				{"SELECT weights FROM two(0.9, 0.1) WHERE effort = 0", "[0.6,0.4]"},
				{"SELECT weights FROM three(0.2, 0.3, 0.5)", "[0.6,0.4,0.0]"},
				{"SELECT fair_refresh('two'), fair_refresh('three')", refreshed},
			} {
				if got := must(t, c, step[0]); got != step[1] {
					t.Errorf("%s gives %s, want %s", step[0], got, step[1])
				}
			}
		}
	})
}

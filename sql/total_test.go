package sql

import (
	"fmt"
	"testing"
)

func TestBoundsOnMeansAreExact(t *testing.T) {
	for bound, want := range map[string]string{
		"-1.5":                   "<nil> -3/2",
		"40%":                    "<nil> 2/5",
		"population":             "1/1 <nil>",
		"population - 250":       "1/1 -250/1",
		"0.9 * population + 0.1": "9/10 1/10",
		"population * 110%":      "11/10 <nil>",
	} {
		rules, err := ParseOracle("AVG(a - b) >= " + bound + " IN TOP 3 PER c")
		if err != nil {
			t.Fatal(err)
		}
		lower := rules[0].Terms.Lower
		if got := fmt.Sprint(lower.Population, lower.Value); got != want || rules[0].Value.Text != "a - b" {
			t.Errorf("%s: got %s of %s, want %s", bound, got, rules[0].Value.Text, want)
		}
	}
}

func TestOutcomeAfterPer(t *testing.T) {
	for argument, want := range map[string]bool{
		"outcome=gpa":         true,
		`outcome="a b" ASC`:   true,
		"outcome=(a - b) ASC": true,
		"outcome = 1":         false,
		"outcome = 'won'":     false,
		"outcome = TRUE":      false,
		"outcome = (a) + 1":   false,
		"outcome = (":         true,
		"outcome =":           false,
	} {
		spec, err := SpecOf([]string{"t", "(a, b)", "sum(a) >= 1 IN TOP 3 PER c", argument})
		if err != nil || (spec.Options != "") != want {
			t.Errorf("%s: got the options %q, %v", argument, spec.Options, err)
		}
	}
}

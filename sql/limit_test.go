package sql

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

var twoColumns = []engine.Column{{Name: "a"}, {Name: "b"}}

func TestLimitsAreLinear(t *testing.T) {
	for text, want := range map[string]string{
		"":                              "",
		"weight(a) BETWEEN 20% AND 0.5": "0.2 [1 0] 0.5",
		"WEIGHT(each) >= 5%":            "0.05 [1 0] +Inf; 0.05 [0 1] +Inf",
		`weight("A") >= 2 * weight(b)`:  "0 [1 -2] +Inf",
		"0.1 + 0.2 = weight(b)":         "-0.3 [0 -1] -0.3",
		"-2 * (weight(a) - weight(b) / 4) <= -10%":  "-Inf [-2 0.5] -0.1",
		"weight(a) BETWEEN weight(b) AND 60%":       "0 [1 -1] +Inf; -Inf [1 0] 0.6",
		"weight(EACH) <= weight(a) * 3":             "-Inf [-2 0] 0; -Inf [-3 1] 0",
		"1e-30 * weight(a) >= 2e-31":                "0.2 [1 0] +Inf",
		"1e400 * weight(a) <= 2e399":                "-Inf [1 0] 0.2",
		"weight(a) BETWEEN 0.2 AND 1e15":            "0.2 [1 0] +Inf",
		"weight(a) = 0 AND weight(b) >= 1e400":      "0 [1 0] 0; 1e+100 [0 1] +Inf",
		"weight(a) + weight(b) - weight(a) <= 100%": "-Inf [0 1] 1",
	} {
		limits, err := ParseLimits(text, twoColumns)
		var got []string
		for _, l := range limits {
			got = append(got, fmt.Sprint(l.Min, l.Coefficients, l.Max))
			if !strings.Contains(text, l.Name) {
				t.Errorf("%s has a limit named %s", text, l.Name)
			}
		}
		if err != nil || strings.Join(got, "; ") != want {
			t.Errorf("%s gives %q, %v; want %s", text, got, err, want)
		}
	}
}

func TestPerRunsToTheNextAnd(t *testing.T) {
	for oracle, want := range map[string]string{
		"count(g) > 1 IN TOP 2 PER per AND weight(a) = 0":                  "per",
		"count(score) > 1 WHERE score >= 2 PER weight, (a AND b), f(1, 2)": "weight|(a AND b)|f(1, 2)",
		"passes(SELECT 1) PER CASE WHEN a AND b THEN 1 END":                "CASE WHEN a AND b THEN 1 END",
		"fair_star(g, .4, .1) IN TOP 2 per a IN (1, 2)":                    "a IN (1, 2)",
	} {
		rules, err := ParseOracleFor(twoColumns, oracle)
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, e := range rules[0].Per {
			got = append(got, e.Text)
		}
		if strings.Join(got, "|") != want {
			t.Errorf("%s has the lists %q, want %s", oracle, got, want)
		}
	}
}

func TestPerKeepsItsCommasAmongModuleArguments(t *testing.T) {
	for arguments, options := range map[string]string{
		anyOracle + " PER a, name, key + 1, ties=any":              "ties=any",
		anyOracle + " PER a, b AND weight(x) = 0, tie=any":         "tie=any",
		anyOracle + " PER a, b AND " + anyOracle + " PER c, d":     "",
		"count(per) > 0 IN TOP 1, tie=any":                         "tie=any",
		anyOracle + " PER CASE WHEN a AND b THEN 1 END, c, key=id": "key=id",
	} {
		spec, err := SpecOf(append([]string{"t", "(x)"}, strings.Split(arguments, ", ")...))
		if err != nil || spec.Options != options || spec.Oracle != strings.TrimSuffix(arguments, ", "+options) {
			t.Errorf("%s gives %+v, %v", arguments, spec, err)
		}
	}
}

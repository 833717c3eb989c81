package sql

import (
	"reflect"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

const anyOracle = "count(g) > 0 IN TOP 1"

func TestModuleArgumentsParse(t *testing.T) {
	spec, err := SpecOf([]string{
		"t", `("a, b" ASC, [c] BETWEEN -1 AND 4e0 asc, d DESC)`,
		anyOracle, "KEY = `i d`", "'normalize=zscore, missing=skip'", "ties='any'", "cells=4e4",
	})
	if err != nil {
		t.Fatal(err)
	}
	got, err := spec.Parse()
	if err != nil {
		t.Fatal(err)
	}
	want := &Definition{
		Spec: spec, Rules: got.Rules, Key: "i d", Normalize: engine.ZScore,
		Missing: MissingSkip, AnyTies: true, Cells: 40000,
		Scoring: []engine.Column{
			{Name: "a, b", Ascending: true}, {Name: "c", Ascending: true, Range: &[2]float64{-1, 4}}, {Name: "d"},
		},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%+v, want %+v", got, want)
	}
}

func TestOptionsAfterLists(t *testing.T) {
	spec, err := SpecOf([]string{
		"t", "a", anyOracle + " PER year", "na = 1", "numbers = 2", `na=('it''s', "N/A", -1.5)`,
		"numbers=Comma", "where=(b IN (1, 2))",
	})
	if err != nil {
		t.Fatal(err)
	}
	d, err := spec.Parse()
	if err != nil {
		t.Fatal(err)
	}
	if len(d.Rules[0].Per) != 3 || !reflect.DeepEqual(d.NA, []string{"it's", "N/A", "-1.5"}) ||
		d.Numbers != NumbersComma || d.Where.Text != "where=(b IN (1, 2))" {
		t.Errorf("%+v", d)
	}
}

func TestOptionsWith(t *testing.T) {
	for options, want := range map[string]string{
		" ": "na=('-'), missing=skip",
		"NA = ('a', ','), where=(end IN (1, 2)) -- a note": "where=(end IN (1, 2)), na=('-'), missing=skip",
		"name=na,missing=error":                            "name=na, na=('-'), missing=skip",
	} {
		if got := (Spec{Options: options}).OptionsWith("na=('-')", "missing=skip"); got != want {
			t.Errorf("%q gives %q, want %q", options, got, want)
		}
	}
}

var badSpecs = map[[2]string]string{
	{"", ""}:                                          "a column's name",
	{"a + b", ""}:                                     "compute an expression in a view",
	{"a BETWEEN 4 AND 0", ""}:                         "least value first",
	{strings.Repeat("a, ", 16) + "a", ""}:             "limit of 16",
	{"a", "cell=3"}:                                   "expected an option",
	{"a", "cells=1, cells=2"}:                         "given twice",
	{"a", "cells=10000001"}:                           "limit of 10000000",
	{"a", "sample=0"}:                                 "whole number from 1",
	{"a", "missing=zero"}:                             "error, skip or worst",
	{"a", "where=year = 1"}:                           "a condition in parentheses",
	{"a", "where=()"}:                                 "a condition in parentheses",
	{"a", "where=(a IN (SELECT 1))"}:                  "other rows",
	{"a", "where=(a = ?)"}:                            "a parameter",
	{"a", "where=(1) OR (1)"}:                         "expected a comma",
	{"a", "na='-'"}:                                   "texts in parentheses",
	{"a", "na=(-)"}:                                   "texts in parentheses",
	{"a", "na=('a' 'b')"}:                             "texts in parentheses",
	{"a", "na=(" + strings.Repeat("1, ", 256) + "1)"}: "limit of 256",
	{"a", "numbers=dot"}:                              "plain, point or comma",
	{"a", "name=''"}:                                  "not empty",
}

func TestBadColumnsAndOptionsAreRefused(t *testing.T) {
	for texts, want := range badSpecs {
		_, err := (Spec{"t", texts[0], anyOracle, texts[1]}).Parse()
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want an error with %q", texts, err, want)
		}
	}
}

// FuzzColumnsAndOptions holds whatever is accepted to the limits, and to names that survive quoting.
func FuzzColumnsAndOptions(f *testing.F) {
	for texts := range badSpecs {
		f.Add(texts[0], texts[1])
	}
	f.Add("(`a``b` ASC, c BETWEEN -1 AND +2.5)", `key="k", cells=1e3, sample=20, progress=on`)
	f.Add("a", "where=(year = 2016), na=('-', -9), numbers=point")
	f.Fuzz(func(t *testing.T, columns, options string) {
		d, err := Spec{"t", columns, anyOracle, options}.Parse()
		if err != nil {
			return
		}
		if len(d.Scoring) < 1 || len(d.Scoring) > engine.MaxColumns || d.Cells < 0 ||
			d.Cells > engine.MaxCells || d.Sample < 0 {
			t.Fatalf("%+v is past a limit", d)
		}
		again, err := (Spec{"t", columns, anyOracle, d.OptionsWith()}).Parse()
		if len(options) < 30_000 && (err != nil || !reflect.DeepEqual(again.Where, d.Where)) {
			t.Fatalf("%q is written again as %q: %v", options, d.OptionsWith(), err)
		}
		for _, c := range d.Scoring {
			again, err := parseColumns(Quote(c.Name))
			if len(c.Name) < 30_000 && (err != nil || again[0].Name != c.Name) {
				t.Fatalf("%q is quoted as %s, which reads as %v, %v", c.Name, Quote(c.Name), again, err)
			}
		}
	})
}

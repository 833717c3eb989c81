package sql

import (
	"reflect"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

const anyOracle = "count(g) > 0 IN TOP 1"

func TestModuleArgumentsParse(t *testing.T) {
	spec, err := SpecOf([]string{"t", `("a, b" ASC, [c] BETWEEN -1 AND 4e0 asc, d DESC)`, anyOracle, "KEY = `i d`", "'normalize=zscore, missing=skip'", "ties='any'", "cells=4e4"})
	if err != nil {
		t.Fatal(err)
	}
	got, err := spec.Parse()
	if err != nil {
		t.Fatal(err)
	}
	want := &Definition{
		Spec: spec, Rules: got.Rules, Key: "i d", Normalize: engine.ZScore, Missing: MissingSkip, AnyTies: true, Cells: 40000,
		Scoring: []engine.Column{{Name: "a, b", Ascending: true}, {Name: "c", Ascending: true, Range: &[2]float64{-1, 4}}, {Name: "d"}},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%+v, want %+v", got, want)
	}
}

var badSpecs = map[[2]string]string{
	{"", ""}:                              "a column's name",
	{"a + b", ""}:                         "compute an expression in a view",
	{"a BETWEEN 4 AND 0", ""}:             "least value first",
	{strings.Repeat("a, ", 16) + "a", ""}: "limit of 16",
	{"a", "cell=3"}:                       "expected an option",
	{"a", "cells=1, cells=2"}:             "given twice",
	{"a", "cells=10000001"}:               "limit of 10000000",
	{"a", "sample=0"}:                     "whole number from 1",
	{"a", "missing=zero"}:                 "error, skip or worst",
	{"a", "name=''"}:                      "not empty",
}

func TestBadColumnsAndOptionsAreRefused(t *testing.T) {
	for texts, want := range badSpecs {
		if _, err := (Spec{"t", texts[0], anyOracle, texts[1]}).Parse(); err == nil || !strings.Contains(err.Error(), want) {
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
	f.Fuzz(func(t *testing.T, columns, options string) {
		d, err := Spec{"t", columns, anyOracle, options}.Parse()
		if err != nil {
			return
		}
		if len(d.Scoring) < 1 || len(d.Scoring) > engine.MaxColumns || d.Cells < 0 || d.Cells > engine.MaxCells || d.Sample < 0 {
			t.Fatalf("%+v is past a limit", d)
		}
		for _, c := range d.Scoring {
			if again, err := parseColumns(Quote(c.Name)); len(c.Name) < 30_000 && (err != nil || again[0].Name != c.Name) {
				t.Fatalf("%q is quoted as %s, which reads as %v, %v", c.Name, Quote(c.Name), again, err)
			}
		}
	})
}

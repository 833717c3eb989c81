package engine

import (
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"
)

func TestASampleProvesNothingAndItsFunctionsHoldOnAllRows(t *testing.T) {
	t.Parallel()
	table, quota := skewed(t, 600, 3)
	for _, rule := range []Rule{quota, asBlackBox(quota)} {
		regions, err := problem{table: table, oracle: Oracle{Rules: []Rule{rule}}}.build(t,
			Options{Cells: 200, Sample: 60}).Regions(t.Context())
		if err != nil || len(regions) < 10 {
			t.Fatal(len(regions), err)
		}
		for _, r := range regions {
			ranking, err := table.Rank(t.Context(), r.Weights)
			if err != nil || r.State != Mixed ||
				len(slices.DeleteFunc(ranking[:quota.K], func(r Ranked) bool { return r.Row%3 != 0 })) < quota.Min {
				t.Fatalf("with a %T, %+v claims a proof, or misses the quota (%v)", rule, r, err)
			}
		}
	}
}

func TestBadTablesAreRefused(t *testing.T) {
	for want, columns := range map[string][]Column{
		"limit of 16":       slices.Repeat([]Column{{Values: []float64{1}}}, 17),
		"0 rows":            {{}},
		"differs in length": {{Values: []float64{1}}, {Values: []float64{1, 2}}},
		"no value at all":   {{Values: []float64{math.NaN()}}},
		"empty range":       {{Values: []float64{1}, Range: &[2]float64{2, 2}}},
		"overflows":         {{Values: []float64{1, math.Inf(1)}}},
	} {
		if _, err := NewTable(columns, MinMax); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want an error with %q", err, want)
		}
	}
}

func TestBadOraclesAreRefused(t *testing.T) {
	table, quota := skewed(t, 20, 2)
	g := quota.Group
	for want, oracle := range map[string]Oracle{
		"no rule":          {},
		"by value":         {Rules: []Rule{&quota}},
		"k is 21":          {Rules: []Rule{Quota{Group: g, K: 21}}},
		"has no rows":      {Rules: []Rule{Quota{K: 1}}},
		"increasing order": {Rules: []Rule{Quota{Group: &Group{Rows: []int32{2, 1}}, K: 1}}},
		"one of each":      {Rules: []Rule{PrefixQuota{Group: g, Min: []int{0}, Max: []int{1, 1}}}},
		"at least two":     {Rules: []Rule{ImpactRatio{Groups: []*Group{g}, K: 1, Ratio: big.NewRat(4, 5)}}},
		"no judge":         {Rules: []Rule{BlackBox{K: 1}}},
		"exact ties":       {Rules: []Rule{asBlackBox(quota)}, AnyTies: true},
	} {
		if _, err := Build(t.Context(), table, oracle, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want an error with %q", err, want)
		}
	}
}

package engine_test

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// lottery is a table of one column with few values, whose ties may fall in any order.
type lottery struct {
	scores  []float64
	groupOf []int
	groups  []*engine.Group
}

func newLottery(scores []float64, groupOf []int) lottery {
	l := lottery{scores: scores, groupOf: groupOf}
	for row, g := range groupOf {
		for len(l.groups) <= g {
			l.groups = append(l.groups, &engine.Group{Name: fmt.Sprint("g", len(l.groups))})
		}
		l.groups[g].Rows = append(l.groups[g].Rows, int32(row))
	}
	return l
}

func randomLottery(rng *rand.Rand, groups int) lottery {
	n := groups + 2 + rng.IntN(6)
	scores, groupOf := make([]float64, n), make([]int, n)
	for row := range n {
		scores[row] = float64(rng.IntN(3))
		groupOf[row] = min(row, rng.IntN(groups))
		if row < groups {
			groupOf[row] = row
		}
	}
	return newLottery(scores, groupOf)
}

func (l lottery) audit(t *testing.T, terms engine.Terms) (*engine.Index, []engine.Finding) {
	t.Helper()
	table, err := engine.NewTable([]engine.Column{{Name: "a", Values: l.scores}}, engine.Raw)
	if err != nil {
		t.Fatal(err)
	}
	rule := engine.Requirement{Name: "the rule", Terms: terms, Groups: l.groups, Each: true}
	ix, err := engine.DecodeHints(table, engine.Oracle{Rules: []engine.Rule{rule}, AnyTies: true}, nil)
	if err != nil {
		t.Fatal(err)
	}
	findings, err := ix.Audit(context.Background(), []float64{1})
	if err != nil {
		t.Fatal(err)
	}
	return ix, findings
}

// eachChoice shows visit the groups' counts in every choice of k rows, and whether a ranking can give it.
func (l lottery) eachChoice(k int, visit func(counts []int, isTop bool)) {
	for chosen := range 1 << len(l.scores) {
		counts, size := make([]int, len(l.groups)), 0
		lowestIn, highestOut := math.Inf(1), math.Inf(-1)
		for row, score := range l.scores {
			if chosen>>row&1 == 0 {
				highestOut = max(highestOut, score)
				continue
			}
			counts[l.groupOf[row]]++
			size++
			lowestIn = min(lowestIn, score)
		}
		if size == k {
			visit(counts, lowestIn >= highestOut)
		}
	}
}

// keepsUp reports whether a group's rate is at least so many tenths of every other's.
func (l lottery) keepsUp(counts []int, g, tenths int) bool {
	for other, count := range counts {
		if 10*counts[g]*len(l.groups[other].Rows) < tenths*count*len(l.groups[g].Rows) {
			return false
		}
	}
	return true
}

func topOf(k int) engine.Selection { return engine.Selection{Kind: engine.SelectTop, Top: k} }

func ratioTerms(tenths, k int) engine.Terms {
	bound := &engine.Bound{Share: big.NewRat(int64(tenths), 10)}
	return engine.Terms{Measure: engine.MeasureImpactRatio, Selection: topOf(k), Lower: bound}
}

func TestTiesAreBlamedJustWhereSomeOrderPasses(t *testing.T) {
	rng, blamed := rand.New(rand.NewPCG(2, 1)), 0
	for trial := range 3000 {
		l := randomLottery(rng, 2+rng.IntN(2))
		k, level := 1+rng.IntN(len(l.scores)-1), 1+rng.IntN(9)
		terms := ratioTerms(level, k)
		meets := func(counts []int, g int) bool { return l.keepsUp(counts, g, level) }
		if trial%2 == 0 {
			least := 1 + level%2
			terms = engine.Terms{Selection: topOf(k), Lower: &engine.Bound{Rows: big.NewRat(int64(least), 1)}}
			meets = func(counts []int, g int) bool { return counts[g] >= least }
		}
		somePass := false
		l.eachChoice(k, func(counts []int, isTop bool) {
			passes := isTop
			for g := range counts {
				passes = passes && meets(counts, g)
			}
			somePass = somePass || passes
		})
		_, findings := l.audit(t, terms)
		for _, f := range findings {
			if f.OK != (f.Cause == engine.Met) || !f.OK && (f.Cause == engine.OnlyTies) != somePass {
				t.Fatalf("%+v under %+v: some order passes is %v, but the finding is %+v", l, terms, somePass, f)
			}
			if f.Cause == engine.OnlyTies {
				blamed++
			}
		}
	}
	if blamed < 100 {
		t.Errorf("only %d findings blame ties, which is too few to test that", blamed)
	}
}

func TestNeededIsTheLeastCountThatKeepsUp(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 1000 {
		l := randomLottery(rng, 2+rng.IntN(2))
		k, tenths := 1+rng.IntN(len(l.scores)-1), 1+rng.IntN(9)
		_, findings := l.audit(t, ratioTerms(tenths, k))
		for g, f := range findings {
			least := math.MaxInt
			l.eachChoice(k, func(counts []int, _ bool) {
				if l.keepsUp(counts, g, tenths) {
					least = min(least, counts[g])
				}
			})
			if f.Needed != least {
				t.Fatalf("%+v, %d tenths in the top %d: group %d needs %d, not %d", l, tenths, k, g, least, f.Needed)
			}
		}
	}
}

func TestAReasonNamesATinyGroupThatSetsTheHighestRate(t *testing.T) {
	scores, groupOf := make([]float64, 101), make([]int, 101)
	for row := range scores {
		scores[row] = -float64(row)
		groupOf[row] = min(row, 1+row%2)
	}
	ix, findings := newLottery(scores, groupOf).audit(t, ratioTerms(8, 21))
	failing := slices.DeleteFunc(findings, func(f engine.Finding) bool { return f.OK })
	if len(failing) != 2 {
		t.Fatalf("%d groups fail, want the two large ones", len(failing))
	}
	for _, f := range failing {
		if sentence := ix.Words().Finding(f); !strings.Contains(sentence, "1 of the 1 in g0") {
			t.Errorf("the leader is not named in: %s", sentence)
		}
	}
}

func TestTheAngleOfWeightsThatDoNotMatchIsNaN(t *testing.T) {
	for _, pair := range [][2][]float64{{{1, 2}, {1}}, {{1}, {1, 2}}, {nil, nil}, {{0, 0}, {1, 1}}} {
		if angle := engine.Angle(pair[0], pair[1]); !math.IsNaN(angle) {
			t.Errorf("the angle of %v is %g", pair, angle)
		}
	}
}

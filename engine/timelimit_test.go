package engine

import (
	"context"
	"math/rand/v2"
	"reflect"
	"testing"
	"testing/synctest"
	"time"
)

// dawdling is a context that lets a day pass when it has been polled so many times.
type dawdling struct {
	context.Context
	pollsLeft int
}

func (d *dawdling) Err() error {
	d.pollsLeft--
	if d.pollsLeft == 0 {
		time.Sleep(24 * time.Hour)
	}
	return nil
}

// tiltedProblem returns a table whose group is weak in every column but the last, and a quota
// that equal weights miss.
func tiltedProblem(t *testing.T, n, columns int) (*Table, Oracle) {
	rng := rand.New(rand.NewPCG(7, 7))
	group := &Group{Name: "g"}
	values := make([]Column, columns)
	for row := range n {
		isMember := row%3 == 0
		if isMember {
			group.Rows = append(group.Rows, int32(row))
		}
		for j := range values {
			x := rng.NormFloat64()
			if isMember && j < columns-1 {
				x -= 0.5
			}
			values[j].Values = append(values[j].Values, x)
		}
	}
	table, err := NewTable(values, MinMax)
	if err != nil {
		t.Fatal(err)
	}
	return table, Oracle{Rules: []Rule{AtLeast("quota", group, n/40, n/10)}}
}

// The clock is a pretended one, so the search is cut at the same places on any machine.
func TestASearchThatIsCutShortClaimsNothingFalse(t *testing.T) {
	table, oracle := tiltedProblem(t, 2000, 5)
	for _, round := range []bool{false, true} {
		synctest.Test(t, func(t *testing.T) {
			ix, err := NewIndex(t.Context(), table, oracle)
			if err != nil {
				t.Fatal(err)
			}
			query := NewQuery(1, 1, 1, 1, 1)
			query.Round = round
			query.Digits = 2
			whole := ask(t, ix, query)
			unfinished := 0
			for polls := 1; polls < 100; polls *= 3 {
				ctx := WithTimeLimit(&dawdling{Context: t.Context(), pollsLeft: polls}, time.Hour)
				cut, err := ix.Closest(ctx, query)
				if err != nil || cut.LowerBound > whole.Angle || cut.Status != Adjusted && cut.Status != Unknown {
					t.Fatalf("cut at poll %d: %+v, %v; whole: %+v", polls, cut, err, whole)
				}
				if ok, _ := ix.Check(t.Context(), cut.Weights); ok != (cut.Status == Adjusted) {
					t.Fatalf("cut at poll %d: %+v does not pass", polls, cut)
				}
				if cut.LowerBound < whole.LowerBound {
					unfinished++
				}
			}
			if unfinished == 0 {
				t.Error("no search was cut short")
			}
			if again := ask(t, ix, query); !reflect.DeepEqual(again, whole) {
				t.Errorf("after the cuts the answer is %+v, not %+v", again, whole)
			}
		})
	}
}

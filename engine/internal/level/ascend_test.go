package level

import (
	"math/rand/v2"
	"testing"
)

// slope is an oracle whose weights are the level that they meet, up to a last one. A probe gains no more than it must.
type slope struct {
	last Strictness
	// seeksTo is the level of the weights that a seek finds, or 0 if it finds none.
	seeksTo        Strictness
	probes, proofs int
}

func (o *slope) Closest(t Strictness, q Query, starts [][]float64) Answer {
	if q.Effort == 0 {
		return Answer{Weights: starts[0]}
	}
	o.probes++
	if t > o.last {
		o.proofs++
		return Answer{Impossible: true}
	}
	return Answer{Weights: []float64{float64(t), 1}}
}

func (o *slope) Seek(Strictness, float64, [][]float64) []float64 {
	if o.seeksTo == 0 {
		return nil
	}
	return []float64{float64(o.seeksTo), 1}
}

func (o *slope) Meets(t Strictness, all ...[]float64) bool { return all[0][0] >= float64(t) }

func (o *slope) Spent() float64 { return 0 }

func climb(t *testing.T, o *slope) End {
	t.Helper()
	s := NewGoalSearch(t.Context(), Range{Strictest: 1 << 30}, o, Query{Weights: []float64{1, 1}, Effort: 1}, false)
	s.Add(0, Answer{Weights: []float64{0, 1}})
	s.Climb()
	return s.end()
}

func TestAnAscentEndsAtTheLastLevelHoweverPoorItsSeeks(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range int64(100) {
		o := &slope{last: Strictness(1 + rng.Int64N(1<<30)), seeksTo: Strictness(trial % 2)}
		if end := climb(t, o); end.Met != o.last || end.Bound != o.last || o.probes > 2*30+mostSeeks {
			t.Fatalf("%d probes end at %+v, but the last level is %d", o.probes, end, o.last)
		}
	}
}

func TestAnAscentThatSeeksWellMakesOneProof(t *testing.T) {
	o := &slope{last: 123_456, seeksTo: 123_456}
	if end := climb(t, o); end.Met != o.last || end.Bound != o.last || o.probes != 1 || o.proofs != 1 {
		t.Errorf("%+v ends at %+v", o, end)
	}
}

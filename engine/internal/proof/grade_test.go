package proof

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/brute"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// drain takes a frontier's nodes in some order until none is left, and returns how many it took for a first witness.
func drain(p *Prover, f *Frontier[struct{}], next func(limit float64) *Node[struct{}]) (first int) {
	for n := next(f.Angle() - 1e-6); n != nil; n = next(f.Angle() - 1e-6) {
		if !f.Found() {
			first++
		}
		task := f.Take(n)
		task.Branch(p)
		f.Settle(task)
	}
	return first
}

func TestTheLikeliestNodesGiveAWitnessSoonerAndTheSameProof(t *testing.T) {
	byBound, byGrade := 0, 0
	brute.EachSeed(30, func(rng *rand.Rand) {
		table := brute.Random(rng, 300, 4, 1000)
		rules := []rule.Rule{{Kind: rule.Quota, Groups: table.Groups[:1], K: 60, Max: 60}}
		for range 30 { // so that few weights pass
			rules[0].Min = max(rules[0].Min, table.Members(table.Tops(table.Weights(rng), 60)[0]))
		}
		points := rows.NewPoints(table.Scaled(), rule.Oracle{Rules: rules}.Layout(), func() {})
		p := NewProver(NewProblem(points, rules, Limits{}), brute.Meter())
		q := table.Weights(rng)
		nearest := NewFrontier[struct{}](p.Problem, nil, q)
		likeliest := NewFrontier[struct{}](p.Problem, nil, q)
		byBound += drain(p, nearest, nearest.Nearest)
		byGrade += drain(p, likeliest, likeliest.Likeliest)
		same := math.Abs(nearest.Angle()-likeliest.Angle()) < 2e-6 && likeliest.Bound() <= nearest.Angle()
		if !same || !likeliest.Found() || !table.Meets(rules[0], likeliest.Weights()) {
			t.Fatalf("%v ends at %+v by bounds, and at %+v by grades", q, nearest.Incumbent, likeliest.Incumbent)
		}
	})
	if 2*byGrade > byBound {
		t.Errorf("first witnesses take %d nodes by grades, and %d by bounds", byGrade, byBound)
	}
}

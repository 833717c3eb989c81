package store

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

const treeRows = 8

func randomProblem(t *testing.T, rng *rand.Rand) *proof.Problem {
	columns := make([]rows.Column, 3+rng.IntN(2))
	for j := range columns {
		for range treeRows {
			columns[j].Values = append(columns[j].Values, rng.Float64())
		}
	}
	table, err := rows.NewTable(columns, rows.MinMax)
	if err != nil {
		t.Fatal(err)
	}
	points := rows.NewPoints(table, rows.Layout{Lists: []*rows.Group{nil}}, func() {})
	return proof.NewProblem(points, nil, proof.Limits{})
}

// grow divides a cell at random. Each leaf gets a random verdict, and a function that lies inside it.
func grow(rng *rand.Rand, pr *proof.Problem, c *proof.Cell, depth int) Draft {
	by := proof.Halve(c.Box().Widest())
	if depth < 4 { // no path has the same exchange twice, which would cut off a cell with no inside
		by = proof.Split{Kind: proof.ByExchange, A: int32(depth), B: 4 + rng.Int32N(treeRows-4)}
	}
	parts, ok := pr.Space.Divide(c, by)
	if !ok || depth == 0 {
		return Draft{
			Verdict:  proof.StoredVerdict(uint8(rng.IntN(4))),
			Function: proof.StoredWitness(c.Shape().Inside()),
		}
	}
	return Draft{Split: by, Children: []Draft{grow(rng, pr, &parts[0], depth-1), grow(rng, pr, &parts[1], depth-1)}}
}

func randomDraft(rng *rand.Rand, pr *proof.Problem) *Draft {
	root := &Draft{Split: proof.Split{Kind: proof.ByFaces}}
	for _, face := range pr.Faces() {
		root.Children = append(root.Children, grow(rng, pr, &face, 6))
	}
	return root
}

func leavesOf(d *Draft) (leaves []Draft) {
	if d.Children == nil {
		return []Draft{*d}
	}
	for i := range d.Children {
		leaves = append(leaves, leavesOf(&d.Children[i])...)
	}
	return leaves
}

func TestWeightsAreLocatedInTheLeafThatWasCutAroundThem(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 3))
	for range 30 {
		pr := randomProblem(t, rng)
		draft := randomDraft(rng, pr)
		tree, found := draft.Flatten()
		cells, functions := Encode(&Index{Tree: tree, Functions: NewFunctions(pr.Columns(), found)})
		ix := Decode(pr.Columns(), cells, functions, func() int { return treeRows })
		leaves := leavesOf(draft)
		if ix.Cells() != len(leaves) {
			t.Fatalf("%d cells, want %d", ix.Cells(), len(leaves))
		}
		for _, want := range leaves {
			w := want.Function.Weights()
			leaf := ix.Tree.Locate(pr, w, nil)
			got := ix.Functions.At(leaf.function).Weights()
			if leaf.Verdict != want.Verdict || !slices.Equal(got, w) || !leaf.box.Contains(w) {
				t.Fatalf("%v, which is %v, is located in %+v, whose function is %v", w, want.Verdict, leaf, got)
			}
		}
	}
}

func TestPruningClaimsNothingNew(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 4))
	merged := 0
	for range 30 {
		pr := randomProblem(t, rng)
		draft := randomDraft(rng, pr)
		leaves := leavesOf(draft)
		draft.Prune()
		merged += len(leaves) - len(leavesOf(draft))
		tree, _ := draft.Flatten()
		for _, before := range leaves {
			after := tree.Locate(pr, before.Function.Weights(), nil).Verdict
			weakened := before.Verdict == throughout && after == satisfactory
			if after != before.Verdict && !weakened {
				t.Fatalf("a leaf that was %v is now %v", before.Verdict, after)
			}
		}
	}
	if merged < 30 {
		t.Errorf("only %d leaves were merged", merged)
	}
}

func TestNeighboursAreTheNearestFunctionsInOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 5))
	random := func() []float64 { return geom.Unit([]float64{rng.Float64(), rng.Float64(), rng.Float64()}) }
	for range 20 {
		witnesses := make([]proof.Witness, 1+rng.IntN(1200))
		for i := range witnesses {
			witnesses[i] = proof.StoredWitness(random())
		}
		functions := NewFunctions(3, witnesses)
		q := random()
		slices.SortFunc(witnesses, func(a, b proof.Witness) int {
			return cmp.Compare(geom.Angle(q, a.Weights()), geom.Angle(q, b.Weights()))
		})
		var want [][]float64
		for _, w := range witnesses[:min(10, len(witnesses))] {
			want = append(want, w.Weights())
		}
		if got := functions.Neighbours(q, 10); !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("the neighbours of %v are %v, want %v", q, got, want)
		}
		if got := functions.Nearest(q).Weights(); !slices.Equal(got, want[0]) {
			t.Fatalf("the nearest to %v is %v, want %v", q, got, want[0])
		}
	}
}

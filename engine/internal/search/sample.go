package search

import (
	"math/rand/v2"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/store"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// drawSample returns a seeded uniform sample of n of a table's rows.
func drawSample(n, of int) *rule.Sample {
	rng := rand.New(rand.NewPCG(uint64(n), uint64(of)))
	drawn := make([]int32, 0, n)
	for row := 0; len(drawn) < n; row++ {
		if rng.IntN(of-row) < n-len(drawn) {
			drawn = append(drawn, int32(row))
		}
	}
	return rule.NewSample(drawn, of)
}

// growOnSample grows the tree on a sample. A sample proves nothing about the
// table, so every cell ends up mixed, and keeps its function only if that holds
// on all rows.
func growOnSample(t *team, bar *progress, options Options) store.Draft {
	whole := t.problem
	sample := drawSample(options.Sample, t.budget.rows)
	oracle := rule.Oracle{Rules: sample.Restate(whole.Rules), AnyTies: whole.AnyTies}
	points := rows.NewPoints(whole.Table.Subset(sample.Rows), oracle.Layout(), func() { work.Poll(t.Context()) })
	root := grow(newTeam(t.Context(), proof.NewProblem(points, oracle.Rules, whole.Limits), nil), bar, options.Cells)
	leaves := forgetProofs(&root, nil)

	// Confirming costs a pass over all rows, so only an even spread is tried.
	_, steps := t.budget.tree(0)
	each := int64(2*whole.Root().Size()+work.CellSteps) + t.budget.ask
	stride := 1 + int(int64(len(leaves))*each/(steps/2))
	t.Each(len(leaves), work.ParallelSteps, func(p *proof.Prover, i int) {
		var confirmed proof.Witness
		if i%stride == 0 {
			confirmed = p.Judge.Confirm(whole.Root(), leaves[i].Function.Weights())
		}
		leaves[i].Function = confirmed
	})
	return root
}

// forgetProofs makes every cell of a sample's tree mixed, and undoes its cuts along exchanges,
// whose items are the sample's. It appends the leaves that have a function.
func forgetProofs(d *store.Draft, leaves []*store.Draft) []*store.Draft {
	d.Verdict = proof.Verdict{}
	if d.Split.Kind == proof.ByExchange {
		first := d
		for first.Children != nil {
			first = &first.Children[0]
		}
		*d = store.Draft{Function: first.Function}
	}
	if d.Function.Found() {
		leaves = append(leaves, d)
	}
	for i := range d.Children {
		leaves = forgetProofs(&d.Children[i], leaves)
	}
	return leaves
}

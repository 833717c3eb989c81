// Package store holds what a build leaves, and its bytes: cells with their verdicts, and
// satisfactory weights, which are called functions.
//
// It promises to hand back only the verdicts and witnesses that it was given, and to
// refuse bytes that make no sense. It assumes that bytes are read with the rows and rules
// that they were written for; it does not prove them again.
package store

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// MaxCells is the most cells that an index may store.
const MaxCells = 10_000_000

// Index is a stored index. It has Intervals for two columns, or a Tree, or neither.
type Index struct {
	Intervals Intervals
	Tree      *Tree
	Functions Functions
	// Hints were satisfactory for other rows. They say where to look, and nothing more.
	Hints Directions
}

// Empty returns an index that knows nothing.
func Empty(columns int) *Index {
	return &Index{Functions: NewFunctions(columns, nil), Hints: newDirections(columns, 0)}
}

// HasCells reports whether anything is stored.
func (ix *Index) HasCells() bool { return ix.Intervals != nil || ix.Tree != nil }

// Cells returns the number of regions that [Index.Regions] lists.
func (ix *Index) Cells() (cells int) {
	for i, iv := range ix.Intervals {
		if i == 0 || !alike(iv.Verdict, ix.Intervals[i-1].Verdict) {
			cells++
		}
	}
	if ix.Tree != nil {
		for i := range ix.Tree.nodes {
			if ix.Tree.nodes[i].kind == proof.NoSplit {
				cells++
			}
		}
	}
	return max(cells, 1)
}

// alike reports whether users see two verdicts as the same.
func alike(a, b proof.Verdict) bool { return a == b || a.Satisfactory() && b.Satisfactory() }

// Seeds returns up to n weights from which to look near q, nearest first.
func (ix *Index) Seeds(q []float64, n int) [][]float64 {
	if ix.Functions.Len() > 0 {
		return ix.Functions.Neighbours(q, n)
	}
	return ix.Hints.Neighbours(q, n)
}

// LookUp returns the function of the tree's cell that holds q. A wide cell's may be far
// from q, so then it returns the nearest of all.
func (ix *Index) LookUp(pr *proof.Problem, q []float64) proof.Incumbent {
	const wide = 0.01
	best := proof.NewIncumbent(q)
	leaf := ix.Tree.Locate(pr, q, nil)
	if leaf.function != none {
		best.Offer(ix.Functions.At(leaf.function))
		if leaf.box == nil || leaf.box.Diameter() > wide {
			best.Offer(ix.Functions.Nearest(q))
		}
	}
	if best.Found() && !pr.Limits.Admit(best.Witness).Found() { // the index was built under fewer limits
		best = proof.NewIncumbent(q)
		for _, i := range ix.Functions.all {
			best.Offer(pr.Limits.Admit(ix.Functions.At(i)))
		}
	}
	return best
}

// Region is a stored part of weight space.
type Region struct {
	Verdict proof.Verdict
	// Bounds has each weight's least and greatest value there, for weights that sum to 1.
	Bounds [][2]float64
	// Function is in the region or near it, if the index has any.
	Function proof.Witness
}

// Regions returns the stored regions, which together cover all weights. A tree needs a prover.
func (ix *Index) Regions(columns int, prover func() *proof.Prover) (regions []Region) {
	if ix.Intervals != nil {
		return ix.Intervals.regions(&ix.Functions)
	}
	whole := slices.Repeat([][2]float64{{0, 1}}, columns)
	if columns == 1 {
		whole[0][0] = 1
	}
	if ix.Tree == nil {
		return []Region{{Bounds: whole}}
	}
	ix.Tree.eachLeaf(prover(), 0, nil, work.CellSteps, func(n *node, c *proof.Cell) {
		r := Region{Verdict: n.verdict, Bounds: whole, Function: ix.Functions.At(n.link)}
		if c != nil {
			r.Bounds = c.Shape().Shares()
		}
		regions = append(regions, r)
	})
	return regions
}

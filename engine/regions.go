package engine

import (
	"context"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
)

// State is what is proved about a part of weight space, for weights that are all
// above zero.
type State uint8

// The states.
const (
	// Mixed is the state of a part not proved to be either of the others.
	Mixed State = iota
	// Satisfactory means that all its weights are, except next to an exchange,
	// where near-ties may fall badly.
	Satisfactory
	// Violating means that none of its weights is satisfactory.
	Violating
)

// String returns "mixed", "satisfactory" or "violating".
func (s State) String() string {
	return [...]string{"mixed", "satisfactory", "violating", "satisfactory"}[s&3]
}

func stateOf(v proof.Verdict) State {
	switch {
	case v.Satisfactory():
		return Satisfactory
	case v.RuledOut():
		return Violating
	}
	return Mixed
}

// Region is one of the stored parts of weight space. Its weights sum to the total, or else to 1.
type Region struct {
	State State
	// Bounds has each weight's least and greatest value in the region.
	Bounds [][2]float64
	// Weights are satisfactory, and in the region or near it. They are nil if the
	// build found none at all.
	Weights []float64
}

// Cells returns the number of regions.
func (ix *Index) Cells() int { return ix.solver.Cells() }

// Regions returns the stored regions, which together cover all weights within the limits. Those of
// two columns come in order, from all weight on the first column to all on the second.
func (ix *Index) Regions(ctx context.Context) (regions []Region, err error) {
	err = ix.serve(func() {
		stored := ix.solver.Regions(ctx)
		regions = make([]Region, 0, len(stored))
		for _, r := range stored {
			region := Region{State: stateOf(r.Verdict), Bounds: ix.boundsInPoints(r.Bounds)}
			region.Weights = ix.InPoints(r.Weights)
			regions = append(regions, region)
		}
	})
	return regions, err
}

func (ix *Index) boundsInPoints(shares [][2]float64) [][2]float64 {
	if ix.Total() == 0 {
		return shares
	}
	points := make([][2]float64, len(shares))
	for j := range shares {
		points[j] = [2]float64(ix.InPoints(shares[j][:]))
	}
	return points
}

// StateAt returns the state of the stored region that holds the weights.
func (ix *Index) StateAt(weights []float64) (state State, err error) {
	if err := ix.table.CheckWeights(weights); err != nil {
		return Mixed, err
	}
	err = ix.serve(func() { state = stateOf(ix.solver.Stored(ix.table.Direction(weights))) })
	return state, err
}

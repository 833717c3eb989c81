package engine

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Region is one of the stored parts of weight space. Its weights sum to 1.
type Region struct {
	State State
	// Bounds has each weight's least and greatest value in the region.
	Bounds [][2]float64
	// Weights are satisfactory, and in the region or near it. They are nil if the
	// build found none at all.
	Weights []float64
}

// public hides the difference between the two satisfactory states.
func (s State) public() State {
	if s == firm {
		return Satisfactory
	}
	return s
}

// Cells returns the number of regions.
func (ix *Index) Cells() (cells int) {
	for i, iv := range ix.intervals {
		if i == 0 || iv.state.public() != ix.intervals[i-1].state.public() {
			cells++
		}
	}
	for i := range ix.nodes {
		if ix.nodes[i].kind == noCut {
			cells++
		}
	}
	return max(cells, 1)
}

// Regions returns the stored regions, which together cover all weights. Those of
// two columns come in order, from all weight on the first column to all on the second.
func (ix *Index) Regions(ctx context.Context) (regions []Region, err error) {
	err = ix.serve(func() {
		switch {
		case ix.intervals != nil:
			regions = ix.intervalRegions()
		case ix.nodes == nil:
			regions = []Region{{Bounds: ix.wholeBounds()}}
		default:
			regions = ix.appendRegions(nil, ix.ready(ctx).lead(), 0, nil)
		}
	})
	return regions, err
}

// StateAt returns the state of the stored region that holds the weights.
func (ix *Index) StateAt(weights []float64) (state State, err error) {
	if err := ix.table.checkWeights(weights); err != nil {
		return Mixed, err
	}
	err = ix.serve(func() { state = ix.locate(direction(weights)).state.public() })
	return state, err
}

func (ix *Index) wholeBounds() [][2]float64 {
	if len(ix.table.columns) == 1 {
		return [][2]float64{{1, 1}}
	}
	return slices.Repeat([][2]float64{{0, 1}}, len(ix.table.columns))
}

// shares returns w scaled to sum to 1.
func shares(w []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(w)), 1/floats.Sum(w), w)
}

func (ix *Index) functionShares(function int32) []float64 {
	if function == none {
		return nil
	}
	return shares(ix.functions.Row(function))
}

func (ix *Index) intervalRegions() (regions []Region) {
	from := shares(atSlope(0))
	for _, iv := range ix.intervals {
		to := shares(atSlope(iv.end))
		if n := len(regions); n > 0 && regions[n-1].State == iv.state.public() {
			regions[n-1].Bounds[0][0], regions[n-1].Bounds[1][1] = to[0], to[1]
		} else {
			function := iv.first
			if function == none {
				function = ix.functions.nearest(direction(floats.AddTo(make([]float64, 2), from, to)))
			}
			regions = append(regions, Region{iv.state.public(), [][2]float64{{to[0], from[0]}, {from[1], to[1]}}, ix.functionShares(function)})
		}
		from = to
	}
	return regions
}

func (ix *Index) appendRegions(regions []Region, p *prover, id int32, c *cell) []Region {
	p.spend(cellSteps)
	n := &ix.nodes[id]
	if n.kind == noCut {
		bounds := ix.wholeBounds()
		if c != nil {
			bounds = c.shape().Shares()
		}
		return append(regions, Region{n.state.public(), bounds, ix.functionShares(n.link)})
	}
	for i, child := range p.children(c, ix.cutOf(id)) {
		regions = ix.appendRegions(regions, p, n.link+int32(i), &child)
	}
	return regions
}

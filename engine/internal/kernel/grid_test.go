package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// randomAxes returns an axis for each of a frame's columns.
func randomAxes(rng *rand.Rand, f *Frame, columns int) []GridAxis {
	axes := make([]GridAxis, columns)
	for j := range axes {
		axes[j] = GridAxis{Column: j, Ref: f.Ref[j], Reach: f.Half[j]}
		for box := range GridBoxes {
			axes[j].Ends[0][box] = -rng.Float32()
			axes[j].Ends[1][box] = rng.Float32()
		}
	}
	return axes
}

func TestGridKernelsAgreeWithPlainLoops(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 3))
	for range 200 {
		n, d := 1+rng.IntN(20), 1+rng.IntN(MaxColumns)
		m, ids, f := randomCase(rng, n, d)
		axes := randomAxes(rng, &f, d)
		rows := make([]GridRow, n)
		for i, id := range ids {
			rows[i] = GridRow{Row: id, Base: rng.Float32(), Rows: rng.Int32N(9), End: rng.Int32N(2)}
		}
		scores := make([]Levels, n)
		m.GridScores(scores, rows, axes)
		var above, counts Counts
		for i, row := range rows {
			for box, score := range scores[i] {
				want := float64(row.Base)
				terms := want
				for j, x := range m.Row(row.Row) {
					slope := (x - f.Ref[j]) * f.Half[j]
					ends := []float64{slope * float64(axes[j].Ends[0][box]), slope * float64(axes[j].Ends[1][box])}
					slices.Sort(ends)
					want += ends[row.End]
					terms += math.Abs(slope)
				}
				if math.Abs(float64(score)-want) > GridRounding*terms {
					t.Fatalf("%+v scores %v in box %d, want %v", row, score, box, want)
				}
				if score > scores[0][box] {
					above[box] += row.Rows
				}
			}
		}
		GridAbove(&counts, scores, rows, &scores[0])
		if counts != above {
			t.Fatalf("%v are above, want %v", counts, above)
		}
	}
}

func TestABisectionMovesTowardFillingThePlaces(t *testing.T) {
	const places = 20
	var b, want Bisection
	for box := range int32(GridBoxes) {
		b.Own[box] = box
		b.Rivals[box] = 4
		b.Most[box] = 25
		want.Most[box] = min(max(box, 16), 25)
		want.Levels[box] = -0.5
		if box+4 > places {
			want.Levels[box] = 0.5
		}
	}
	b.Step(places, 0.5)
	if b.Most != want.Most || b.Levels != want.Levels {
		t.Errorf("got %+v, want %+v", b, want)
	}
}

func TestNearKeepsValuesWithinTheirOwnDeviations(t *testing.T) {
	values := []float32{-9, -4, -4, 0, 1.5, 5, 5, 9}
	variances := []float32{1, 4, 1, 0, 0, 4, 1, 100}
	got := Near(make([]int32, len(values)), values, variances, 0, 1, 2)
	if want := []int32{1, 3, 5, 7}; !slices.Equal(got, want) {
		t.Errorf("%v are near, want %v", got, want)
	}
}

package store

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
)

func atAngle(angle float64) []float64 { return []float64{math.Cos(angle), math.Sin(angle)} }

// arc is an interval by its angles from the first axis.
type arc struct {
	from, to float64
	verdict  proof.Verdict
}

// distance returns how far an angle is from the arc.
func (a arc) distance(angle float64) float64 { return max(a.from-angle, angle-a.to, 0) }

// inset is how far inside the ends of a satisfactory arc its functions are.
const inset = 1e-6

// randomArcs returns arcs that cover all weights, and their index.
func randomArcs(rng *rand.Rand) ([]arc, *Index) {
	arcs := make([]arc, 1+rng.IntN(12))
	width := math.Pi / 2 / float64(len(arcs))
	var draft IntervalDraft
	for i := range arcs {
		a := arc{
			from:    float64(i) * width,
			to:      min(float64(i+1)*width, math.Pi/2),
			verdict: []proof.Verdict{mixed, satisfactory, violating, violating}[rng.IntN(4)],
		}
		var ends [2]proof.Witness
		if a.verdict == satisfactory {
			ends[0] = proof.StoredWitness(atAngle(a.from + inset))
			ends[1] = proof.StoredWitness(atAngle(a.to - inset))
		}
		draft.Add(a.verdict, atAngle(a.to), ends)
		arcs[i] = a
	}
	return arcs, draft.Index()
}

func TestIntervalsAgreeWithLookingAtEveryArc(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		arcs, ix := randomArcs(rng)
		angle := rng.Float64() * math.Pi / 2
		var own proof.Verdict
		wantAngle, wantBound := math.Inf(1), math.Inf(1)
		for _, a := range arcs {
			if a.distance(angle) == 0 {
				own = a.verdict
			}
			if a.verdict != violating {
				wantBound = min(wantBound, a.distance(angle))
			}
			if a.verdict == satisfactory {
				wantAngle = min(wantAngle, a.distance(angle)+inset)
			}
		}
		q := atAngle(angle)
		if got := ix.Intervals[ix.Intervals.Find(q)].Verdict; got != own {
			t.Fatalf("%v is %v in %v, want %v", angle, got, arcs, own)
		}
		best, bound := ix.Intervals.LookUp(&ix.Functions, q)
		if bound != wantBound && !(math.Abs(bound-wantBound) < 1e-12) {
			t.Fatalf("from %v in %v, the bound is %v, want %v", angle, arcs, bound, wantBound)
		}
		if best.Found() == math.IsInf(wantAngle, 1) {
			t.Fatalf("from %v in %v, the function is %v, want one at %v", angle, arcs, best.Weights(), wantAngle)
		}
		if best.Found() && own != satisfactory && math.Abs(best.Angle()-wantAngle) > 1e-12 {
			t.Fatalf("from %v in %v, the function is at %v, want %v", angle, arcs, best.Angle(), wantAngle)
		}
	}
}

func TestRegionsJoinArcsThatAreAlike(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	share := func(angle float64) float64 { return math.Sin(angle) / (math.Sin(angle) + math.Cos(angle)) }
	for range 200 {
		arcs, ix := randomArcs(rng)
		joined := []arc{arcs[0]}
		for _, a := range arcs[1:] {
			if last := &joined[len(joined)-1]; last.verdict == a.verdict {
				last.to = a.to
			} else {
				joined = append(joined, a)
			}
		}
		regions := ix.Regions(2, nil)
		if len(regions) != len(joined) || ix.Cells() != len(joined) {
			t.Fatalf("%v gives %d regions and %d cells", joined, len(regions), ix.Cells())
		}
		for i, a := range joined {
			second := regions[i].Bounds[1]
			off := math.Abs(second[0]-share(a.from)) + math.Abs(second[1]-share(a.to))
			if regions[i].Verdict != a.verdict || off > 1e-12 {
				t.Fatalf("the region of %v is %v", a, regions[i])
			}
		}
	}
}

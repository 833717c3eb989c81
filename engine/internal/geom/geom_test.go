package geom

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
	"gonum.org/v1/gonum/stat/combin"
)

// randomCell returns a box, a polytope cut from it, and the inward normals of
// the polytope's facets, the box's first.
func randomCell(rng *rand.Rand, d int) (Box, *Polytope, [][]float64) {
	box := Face(d, 0)
	for range rng.IntN(4 * d) {
		below, above := box.Split(1 + rng.IntN(d-1))
		box = []Box{below, above}[rng.IntN(2)]
	}
	var normals [][]float64
	for j := 1; j < d; j++ {
		lo, hi := make([]float64, d), make([]float64, d)
		lo[j], lo[0] = 1, -box.Lo()[j]
		hi[j], hi[0] = -1, box.Hi()[j]
		normals = append(normals, lo, hi)
	}
	poly := box.Polytope()
	for range 4 {
		normal := make([]float64, d)
		for j := range normal {
			normal[j] = float64(rng.IntN(5) - 2) // small integers, so that cuts meet vertices
		}
		if _, above := poly.Split(normal); above != nil && Dot(normal, above.Inside()) > 1e-9 {
			poly = above
			normals = append(normals, normal)
		}
	}
	return box, poly, normals
}

// nearestByFacets projects q onto every intersection of facets with gonum, and
// keeps the nearest projection that lies in the cone.
func nearestByFacets(q []float64, normals [][]float64) float64 {
	best := math.Pi / 2
	for size := range len(q) {
		for _, chosen := range combin.Combinations(len(normals), size) {
			point := mat.NewVecDense(len(q), append([]float64(nil), q...))
			if size > 0 {
				a := mat.NewDense(len(q), size, nil)
				for c, i := range chosen {
					a.SetCol(c, normals[i])
				}
				var x, along mat.VecDense
				if x.SolveVec(a, point) != nil {
					continue
				}
				along.MulVec(a, &x)
				point.SubVec(point, &along)
			}
			w := point.RawVector().Data
			inside := w[0] > 1e-9
			for _, normal := range normals {
				inside = inside && Dot(normal, w) > -1e-12
			}
			if inside {
				best = min(best, Angle(q, Unit(w)))
			}
		}
	}
	return best
}

func TestNearestAgreesWithEveryFacet(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 400 {
		d := 2 + rng.IntN(4)
		box, poly, normals := randomCell(rng, d)
		q, point := make([]float64, d), make([]float64, d)
		for j := range q {
			q[j] = rng.Float64()
		}
		Normalize(q)
		for shape, facets := range map[Shape][][]float64{
			&box: normals[:2*d-2],
			poly: normals,
			&Section{Box: box, Cone: normals[2*d-2:]}: normals,
		} {
			got, want := shape.Nearest(q, point), nearestByFacets(q, facets)
			if math.Abs(got-want) > 1e-9 || math.Abs(Angle(q, Unit(point))-want) > 1e-9 {
				t.Fatalf("%T from %v: angle %v at %v, want %v", shape, q, got, point, want)
			}
		}
		if !box.Contains(poly.Inside()) {
			t.Fatalf("%v is outside %v", poly.Inside(), box)
		}
	}
}

func TestVerticesAgreeWithLinearProgram(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 200 {
		d := 2 + rng.IntN(5)
		_, poly, normals := randomCell(rng, d)
		// Variables: the weights, then one slack per facet. The last row fixes w[0].
		a := mat.NewDense(len(normals)+1, d+len(normals), nil)
		b := make([]float64, len(normals)+1)
		for i, normal := range normals {
			copy(a.RawRowView(i), normal)
			a.Set(i, d+i, -1)
		}
		a.Set(len(normals), 0, 1)
		b[len(normals)] = 1
		cost := make([]float64, d+len(normals))
		for j := range d {
			cost[j] = rng.NormFloat64()
		}
		want, _, err := lp.Simplex(cost, a, b, 1e-10, nil)
		if err != nil {
			t.Fatal(err)
		}
		got := math.Inf(1)
		for i := range poly.Len() {
			got = min(got, floats.Dot(poly.Vertex(i), cost[:d]))
		}
		if math.Abs(got-want) > 1e-8 {
			t.Fatalf("least over the vertices is %v, by the simplex method %v", got, want)
		}
	}
}

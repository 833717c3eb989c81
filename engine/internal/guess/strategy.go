package guess

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
)

// strategy is a normal distribution that moves and changes shape toward its better samples:
// the matrix adaptation evolution strategy of Beyer and Sendhoff.
type strategy struct {
	columns int
	mean    kernel.Vec
	size    float64
	shape   [kernel.MaxColumns]kernel.Vec // a sample is mean + size × shape × a standard normal vector
	path    kernel.Vec                    // of the mean, in those standard vectors

	weights    []float64 // of the better samples, best first
	effective  float64   // how many samples those are worth
	pathRate   float64   // how fast the path forgets
	pathPull   float64   // how fast the shape learns from the path
	sampleRate float64   // how fast it learns from the samples
}

// sample is one draw from a strategy.
type sample struct {
	normal          kernel.Vec // the standard normal vector that was drawn
	point           kernel.Vec
	cost, shortfall float64
}

// stretch scales a new strategy's steps along each axis. Their mean square stays as it is.
func (s *strategy) stretch(scale []float64) {
	mean := floats.Norm(scale, 2) / math.Sqrt(float64(len(scale)))
	for j, x := range scale {
		s.shape[j][j] = x / mean
	}
}

func newStrategy(mean []float64, size float64, population int) strategy {
	s := strategy{columns: len(mean), size: size, weights: make([]float64, population/3)}
	copy(s.mean[:], mean)
	for j := range mean {
		s.shape[j][j] = 1
	}
	for i := range s.weights {
		s.weights[i] = math.Log((float64(len(s.weights)) + 0.5) / float64(i+1))
	}
	floats.Scale(1/floats.Sum(s.weights), s.weights)
	d := float64(len(mean))
	mu := 1 / floats.Dot(s.weights, s.weights)
	s.effective = mu
	s.pathRate = (mu + 2) / (d + mu + 5)
	s.pathPull = 2 / ((d+1.3)*(d+1.3) + mu)
	s.sampleRate = min(1-s.pathPull, 2*(mu-2+1/mu)/((d+2)*(d+2)+mu))
	return s
}

func (s *strategy) draw(rng *rand.Rand, x *sample) {
	normal := x.normal[:s.columns]
	for j := range normal {
		normal[j] = rng.NormFloat64()
	}
	for j := range normal {
		x.point[j] = s.mean[j] + s.size*geom.Dot(normal, s.shape[j][:])
	}
}

// learn moves toward the first of some samples, which are sorted by rising cost.
func (s *strategy) learn(sorted []*sample) {
	d := s.columns
	var step kernel.Vec
	var change [kernel.MaxColumns]kernel.Vec
	clear(s.mean[:])
	for i, weight := range s.weights {
		x := sorted[i]
		for j := range d {
			s.mean[j] += weight * x.point[j]
			step[j] += weight * x.normal[j]
			share := s.sampleRate / 2 * weight * x.normal[j]
			for k := range j + 1 {
				change[j][k] += share * x.normal[k]
			}
		}
	}
	for j := range d {
		s.path[j] = (1-s.pathRate)*s.path[j] + math.Sqrt(s.effective*s.pathRate*(2-s.pathRate))*step[j]
		for k := range j + 1 {
			change[j][k] += s.pathPull / 2 * s.path[j] * s.path[k]
			change[k][j] = change[j][k]
		}
		change[j][j] += 1 - (s.pathPull+s.sampleRate)/2
	}
	for j := range d {
		row := s.shape[j]
		for k := range d {
			s.shape[j][k] = geom.Dot(row[:d], change[k][:])
		}
	}
	// Steps grow if the path is longer than a random walk's, and shrink if it is shorter.
	damping := 1 + s.pathRate + 2*max(0, math.Sqrt((s.effective-1)/float64(d+1))-1)
	expected := math.Sqrt(float64(d)) * (1 - 1/(4*float64(d)))
	s.size *= math.Exp(min(1, s.pathRate/damping*(floats.Norm(s.path[:d], 2)/expected-1)))
}

// axes returns the columns of size × shape.
func (s *strategy) axes() [][]float64 {
	axes := make([][]float64, s.columns)
	for k := range axes {
		axes[k] = make([]float64, s.columns)
		for j := range axes[k] {
			axes[k][j] = s.size * s.shape[j][k]
		}
	}
	return axes
}

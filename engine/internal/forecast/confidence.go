package forecast

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/search"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

const (
	// trialConfidence is where luck and optimism are measured, whatever confidence is asked
	// for. So a higher one only ever makes the rules stricter.
	trialConfidence = 0.9
	// halvings is how many times the rows are split in two, for a search on each half.
	halvings = 4
	// halfDraws is how many tables judge the answer from one half.
	halfDraws = 64
)

// Trial is what trial searches from one query show: how much luck there is near its answer,
// and how much of that a search seeks out. docs/decisions.md gives the reasons.
type Trial struct {
	model    *Model
	luck     *luck
	optimism float64
}

// Tighten returns the rules in a form so strict that the nearest weights to meet it today
// meet the rules themselves, on a new table, with some confidence.
func (t *Trial) Tighten(confidence float64) Stricter {
	return t.model.tighten(t.luck, confidence, t.optimism)
}

// Try runs the trial for the unit vector q. The solver is one of the model's oracle.
func (m *Model) Try(ctx context.Context, s *search.Solver, q []float64) *Trial {
	for _, d := range m.demands {
		if d.prefix != nil {
			work.Abort(fmt.Errorf("%s has no form for a confidence, since its first few places are all luck: "+
				"state it for one top, as in share(...) >= 40%% IN TOP 100, or ask for the chance of given weights", d.prefix.Name))
		}
	}
	pool := work.NewPool(ctx, false, func(meter *work.Meter) *walk {
		w := m.newWalk(meter)
		w.slacks = make([]float64, 2*len(m.demands))
		return w
	})
	// Nothing stored is used, so that the form does not depend on the age of the index.
	nearest := func(oracle rule.Oracle) []float64 { return search.Sketch(ctx, valid(s.Under(oracle)), q) }
	trial, w := m.oracle, nearest(m.oracle)
	if w == nil {
		return &Trial{m, m.measureLuck(ctx, pool, q), 0}
	}
	l := m.measureLuck(ctx, pool, w)
	for _, chance := range []float64{trialConfidence, (trialConfidence + 0.5) / 2} {
		stricter := m.tighten(l, chance, 0)
		if w := nearest(stricter.Oracle); w != nil {
			trial, l = stricter.Oracle, m.measureLuck(ctx, pool, w)
			break
		}
	}
	return &Trial{m, l, m.optimism(ctx, pool, trial, q, l)}
}

func valid(s *search.Solver, err error) *search.Solver {
	if err != nil {
		work.Abort(err)
	}
	return s
}

// optimism estimates by how much the margin of an answer to an oracle is larger on the rows
// that it was fitted to than on others.
//
// Half the rows, each taken twice, differ from today's as today's do from their population.
// So each half is searched, and its answer judged both on that half and on tables drawn from all.
func (m *Model) optimism(ctx context.Context, pool *work.Pool[*walk], oracle rule.Oracle, q []float64, l *luck) float64 {
	var gains []float64
	for halving := range halvings {
		for _, half := range m.halves(rand.New(newSource(forHalves, halving))) {
			w := search.Sketch(ctx, valid(search.NewSolver(m.table.Subset(half), oracle)), q)
			if w == nil {
				continue
			}
			r := m.rank(ctx, w)
			pool.Lead().follow(r, half)
			own := l.margin(pool.Lead().slacks, nil)
			gains = append(gains, own-stat.Mean(l.draw(pool, m.newUrn(ctx, r, m.table.Rows()), halfDraws), nil))
		}
	}
	if gains == nil {
		return 0
	}
	// A half holds today's luck as well as its own, and the search takes as much from each.
	// What it can take grows at least as the square root of the luck that there is.
	return math.Sqrt2 * max(stat.Mean(gains, nil), 0)
}

// halves splits each class's rows in two at random. A half gives each of today's rows the
// row whose values it takes, so groups and lists keep their rows, and rules their numbers.
func (m *Model) halves(random *rand.Rand) (halves [2][]int32) {
	n := m.table.Rows()
	members, all := make([][]int32, len(m.feeds)), make([]int32, n)
	for class, rows := range m.classes.ClassRows {
		members[class], all = all[:0:rows], all[rows:]
	}
	for row, class := range m.classes.ClassOf {
		members[class] = append(members[class], int32(row))
	}
	halves = [2][]int32{make([]int32, n), make([]int32, n)}
	for _, rows := range members {
		random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		for i, place := range random.Perm(len(rows)) {
			halves[0][rows[place]], halves[1][rows[place]] = rows[i&^1], rows[min(i|1, len(rows)-1)]
		}
	}
	return halves
}

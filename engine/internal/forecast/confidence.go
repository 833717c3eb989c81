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
	return t.model.tighten(t.luck, t.luck.drop(confidence)+t.optimism)
}

// Try runs the trial for the unit vector q. The solver is one of the model's oracle.
func (m *Model) Try(ctx context.Context, s *search.Solver, q []float64) *Trial {
	for _, d := range m.demands {
		if d.prefix != nil {
			work.Abort(fmt.Errorf("%s has no form for a confidence, since its first few places are all luck: "+
				"state it for one top, as in share(...) >= 40%% IN TOP 100, or ask for the chance of given weights", d.prefix.Name()))
		}
	}
	pool := work.NewPool(ctx, false, func(meter *work.Meter) *walk {
		w := newWalk(m, meter)
		w.slacks = make([]float64, 2*len(m.demands))
		return w
	})
	// Nothing stored is used, so that the form does not depend on the age of the index.
	nearest := func(oracle rule.Oracle) []float64 { return search.Sketch(ctx, valid(s.Under(oracle)), q) }
	w := nearest(m.oracle)
	if w == nil {
		return &Trial{m, measureLuck(ctx, m, pool, q), 0}
	}
	l, margin := measureLuck(ctx, m, pool, w), 0.0
	for _, confidence := range []float64{trialConfidence, (trialConfidence + 0.5) / 2} {
		if w := nearest(m.tighten(l, l.drop(confidence)).Oracle); w != nil {
			l = measureLuck(ctx, m, pool, w)
			margin = l.drop(confidence)
			break
		}
	}
	return &Trial{m, l, m.optimism(ctx, pool, q, l, margin)}
}

func valid(s *search.Solver, err error) *search.Solver {
	if err != nil {
		work.Abort(err)
	}
	return s
}

// optimism estimates by how much an answer that was asked for some margin falls short of it,
// on rows that it was not fitted to.
//
// Half the rows, each taken twice, differ from today's as today's do from their population.
// So each half is searched, and its answer judged both on that half and on tables drawn from all.
func (m *Model) optimism(ctx context.Context, pool *work.Pool[*walk], q []float64, l *luck, asked float64) float64 {
	oracle := m.tighten(l, asked).Oracle
	var own, elsewhere []float64
	for halving := range halvings {
		for _, half := range m.halves(rand.New(newSource(forHalves, halving))) {
			if w := search.Sketch(ctx, valid(search.NewSolver(m.table.Subset(half), oracle)), q); w != nil {
				r := newRanking(ctx, m, w)
				pool.Lead().follow(r, half)
				own = append(own, l.margin(pool.Lead().slacks, nil))
				elsewhere = append(elsewhere, l.draw(pool, newUrn(ctx, m, r, m.table.Rows()), halfDraws)...)
			}
		}
	}
	if own == nil {
		return 0
	}
	// A half holds today's luck as well as its own, and the search takes as much from each.
	// What it can take grows at least as the square root of the luck that there is.
	sought := math.Sqrt2 * (stat.Mean(own, nil) - stat.Mean(elsewhere, nil))
	// Counts move in steps, long ones where rows tie, and so an answer has margin to spare.
	spare := max(stat.Mean(own, nil)-asked, 0)
	if m.oracle.AnyTies {
		spare = 0 // a new table needs as much, for the worst order of its own ties
	}
	return max(sought-spare, 0)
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

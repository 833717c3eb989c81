package forecast

import (
	"context"
	"iter"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/search"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

const (
	// halvings is how many times the rows are split in two, for a search on each half.
	halvings = 4
	// halfDraws is how many tables judge the answer from one half.
	halfDraws = 64
)

// measureOptimism estimates by how much an answer that was asked for some margin falls short of it,
// on rows that it was not fitted to.
//
// Half the rows, each taken twice, differ from today's as today's do from their population.
// So each half is searched, and its answer judged both on that half and on tables drawn from all.
func (t *Trial) measureOptimism(ctx context.Context, pool *work.Pool[*walk], asked float64) float64 {
	m := t.model
	var own, elsewhere []float64
	for half, weights := range t.searchHalves(ctx, asked) {
		if weights == nil {
			continue
		}
		r := newRanking(ctx, m, weights)
		pool.Lead().judgeHalf(r, half)
		own = append(own, t.luck.margin(pool.Lead().slacks, nil))
		elsewhere = append(elsewhere, t.luck.drawMargins(pool, newUrn(ctx, m, r, m.table.Candidates()), halfDraws)...)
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

// searchHalves yields each half of the rows, with weights near the query that have a margin on it, or nil.
func (t *Trial) searchHalves(ctx context.Context, margin float64) iter.Seq2[[]int32, []float64] {
	oracle := t.Form(margin).Oracle
	return func(yield func(half []int32, weights []float64) bool) {
		for halving := range halvings {
			for _, half := range t.model.halves(rand.New(forHalves.stream(halving))) {
				solver := orAbort(search.NewSolver(t.model.table.Subset(half), oracle))
				if !yield(half, search.Sketch(ctx, solver, t.query)) {
					return
				}
			}
		}
	}
}

// halves splits each class's eligible rows in two at random. A half gives each of today's rows the
// row whose values it takes, so groups and lists keep their rows, and rules their numbers.
func (m *Model) halves(random *rand.Rand) (halves [2][]int32) {
	members := make([][]int32, len(m.countedIn))
	room := make([]int32, m.table.Candidates())
	for class, rows := range m.classes.ClassRows {
		members[class] = room[:0:rows]
		room = room[rows:]
	}
	for row, class := range m.classes.ClassOf[:m.table.Rows()] {
		members[class] = append(members[class], int32(row))
	}
	halves[0] = make([]int32, m.table.Rows())
	halves[1] = make([]int32, m.table.Rows())
	for _, rows := range members {
		random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		for i, place := range random.Perm(len(rows)) {
			pair := i - i%2
			halves[0][rows[place]] = rows[pair]
			halves[1][rows[place]] = rows[min(pair+1, len(rows)-1)]
		}
	}
	return halves
}

// judgeHalf judges the table whose i-th row is in the groups and lists of today's i-th, and has
// the values of today's row half[i]. Its ties keep their order.
func (w *walk) judgeHalf(r ranking, half []int32) {
	w.meter.Spend(4 * len(half))
	tieOf := make([]int32, len(half)) // by row: the first place of its tie today
	for start := 0; start < len(r.rows); {
		end := r.tieEnd(start)
		for _, row := range r.rows[start:end] {
			tieOf[row.Row] = int32(start)
		}
		start = end
	}
	// A counting sort by tie. It leaves in ahead[p] how many of the half's rows come before today's place p.
	ahead := make([]int, len(half)+2)
	for _, row := range half {
		ahead[tieOf[row]+2]++
	}
	for place := 2; place < len(ahead); place++ {
		ahead[place] += ahead[place-1]
	}
	classAt := make([]int32, len(half))
	for i, row := range half {
		classAt[ahead[tieOf[row]+1]] = w.classes.ClassOf[i]
		ahead[tieOf[row]+1]++
	}
	for class, rows := range w.classes.ClassRows {
		w.byClass[class] = int(rows)
	}
	w.begin()
	marks := r.marks
	for rank := 0; w.openLists > 0 || len(marks) > 0; {
		if len(marks) > 0 && ahead[marks[0].place] == rank {
			w.judgeCut(marks[0].cut)
			marks = marks[1:]
		} else {
			w.pass(classAt[rank], 1)
			rank++
		}
	}
}

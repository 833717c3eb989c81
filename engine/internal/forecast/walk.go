package forecast

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// walk goes down the ranking of one drawn table after another, and has it judged at each cut.
// It belongs to one goroutine.
type walk struct {
	drawnTable
	source *rand.PCG

	byLot, byClass []int // the rows drawn
	// nextCut is by list: the next rank at which a rule is judged. nextStop is the same, but may
	// be further on under a steady prefix rule, which need not be judged within a run of like rows.
	nextCut, nextStop []int
	openLists         int // those with a cut to come

	tiedRows []int // by list; all 0 between calls of cutsThrough
	shuffled []int32
	valueDraws
}

// portion is so many drawn rows of a class.
type portion struct {
	class int32
	rows  int
}

const noCut = math.MaxInt

func newWalk(m *Model, meter *work.Meter) *walk {
	return &walk{
		drawnTable: newDrawnTable(m, meter),
		byClass:    make([]int, len(m.countedIn)),
		nextCut:    make([]int, len(m.lists)),
		nextStop:   make([]int, len(m.lists)),
		tiedRows:   make([]int, len(m.lists)),
	}
}

// begin starts at the head of a table with the rows in byClass.
func (w *walk) begin() {
	w.reset(w.byClass)
	w.openLists = len(w.lists)
	for list := range w.lists {
		w.arrive(int32(list))
	}
}

// arrive judges the cuts of a list that are at the rank just reached, and finds the next one.
func (w *walk) arrive(list int32) {
	rank := w.taken[list]
	nextCut, nextStop := noCut, noCut
	tops := w.lists[list].tops
	w.meter.Spend(len(tops))
	for _, c := range tops {
		k := w.top[c.number]
		hasPrefixes := rank < k && c.written.IsPrefix()
		selectsNobody := k == 0 && rank == 0 && !c.written.IsPrefix()
		if selectsNobody || rank > 0 && (rank == k || hasPrefixes) {
			w.judgeCut(c)
		}
		if rank < k {
			nextStop = min(nextStop, k)
		}
		if hasPrefixes {
			nextCut = rank + 1
			if !c.isSteady() {
				nextStop = rank + 1
			}
		}
	}
	w.nextCut[list] = min(nextCut, nextStop)
	w.nextStop[list] = nextStop
	if nextStop == noCut {
		w.openLists--
	}
}

// pass goes past so many rows of one class.
func (w *walk) pass(class int32, rows int) {
	counted := &w.countedIn[class]
	for rows > 0 && !w.failed {
		w.meter.Spend(len(counted.tallies))
		step := rows
		for _, list := range counted.lists {
			step = min(step, w.nextStop[list]-w.taken[list])
		}
		w.drawValues(class, step)
		for _, tally := range counted.tallies {
			w.taken[tally] += step
		}
		for _, list := range counted.lists {
			if w.taken[list] >= w.nextCut[list] {
				w.arrive(list)
			}
		}
		rows -= step
	}
}

// cutsThrough reports whether a cut falls among some tied rows, so that their order matters.
func (w *walk) cutsThrough(tied []portion) (cuts bool) {
	for _, p := range tied {
		lists := w.countedIn[p.class].lists
		w.meter.Spend(4 * len(lists))
		for _, list := range lists {
			w.tiedRows[list] += p.rows
			cuts = cuts || w.tiedRows[list] > w.nextCut[list]-w.taken[list]
		}
	}
	for _, p := range tied {
		for _, list := range w.countedIn[p.class].lists {
			w.tiedRows[list] = 0
		}
	}
	return cuts
}

// passTied goes past tied rows in random order. Many rows are halved at random, and only
// the halves that hold a cut need an order.
func (w *walk) passTied(tied []portion) {
	total := 0
	for _, p := range tied {
		total += p.rows
	}
	switch {
	case w.failed:
	case !w.cutsThrough(tied):
		for _, p := range tied {
			w.pass(p.class, p.rows)
		}
	case total <= rowsPerBinomial*len(tied):
		w.passShuffled(tied)
	default:
		firstHalf := slices.Clone(tied)
		for i := range firstHalf {
			w.meter.Spend(binomialSteps)
			firstHalf[i].rows = binomial(w.source, tied[i].rows, 0.5)
			tied[i].rows -= firstHalf[i].rows
		}
		w.passTied(firstHalf)
		w.passTied(tied)
	}
}

// passShuffled goes past tied rows one by one, in random order.
func (w *walk) passShuffled(tied []portion) {
	w.shuffled = w.shuffled[:0]
	for _, p := range tied {
		w.meter.Spend(p.rows)
		for range p.rows {
			w.shuffled = append(w.shuffled, p.class)
		}
	}
	for left := len(w.shuffled); left > 0 && !w.failed; left-- {
		i := below(left, uint32(w.source.Uint64()>>32))
		w.pass(w.shuffled[i], 1)
		w.shuffled[i] = w.shuffled[left-1]
	}
}

// drawFrom draws a table from an urn, and judges it.
func (w *walk) drawFrom(u *urn) {
	w.meter.Spend(4 * len(u.lots))
	w.byLot = work.Sized(w.byLot, len(u.lots))
	u.draw(w.source, w.meter, w.byLot)
	clear(w.byClass)
	for i, rows := range w.byLot {
		w.byClass[u.lots[i].class] += rows
	}
	w.startTotals(u)
	w.begin()
	var room [8]portion
	marks := u.marks
	for i := 0; (w.openLists > 0 || len(marks) > 0) && !w.failed; {
		switch {
		case len(marks) > 0 && marks[0].place == i:
			w.judgeCut(marks[0].cut)
			marks = marks[1:]
		case u.lots[i].tied == 1:
			w.enterLot(i)
			w.pass(u.lots[i].class, w.byLot[i])
			i++
		default:
			tied := room[:0]
			for range u.lots[i].tied {
				w.enterLot(i)
				tied = append(tied, portion{class: u.lots[i].class, rows: w.byLot[i]})
				i++
			}
			w.passTied(tied)
		}
	}
	w.judgeTotals()
}

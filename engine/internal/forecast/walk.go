package forecast

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// walk goes down the ranking of one table after another, and stops at each cut to show a
// reader the counts. It belongs to one goroutine.
type walk struct {
	*Model
	*work.Meter
	reader
	source *rand.PCG

	drawn   []int // by lot
	byClass []int
	next    []int // by list: the rank of its next cut
	ahead   []int // by list, and otherwise all 0
	open    int   // the lists that have a cut to come
	mixed   []int32
}

// portion is so many drawn rows of a class.
type portion struct {
	class int32
	rows  int
}

const noCut = math.MaxInt

func newWalk(m *Model, meter *work.Meter) *walk {
	return &walk{
		Model: m, Meter: meter, reader: newReader(m, meter), byClass: make([]int, len(m.feeds)),
		next: make([]int, len(m.lists)), ahead: make([]int, len(m.lists)),
	}
}

// begin starts on a table with so many rows of each class.
func (w *walk) begin(byClass []int) {
	w.reset()
	for class, n := range byClass {
		for _, t := range w.feeds[class].tallies {
			w.size[t] += n
		}
	}
	w.open = len(w.lists)
	for l := range w.lists {
		w.measureTops(int32(l))
		w.arrive(int32(l))
	}
}

// arrive reads the rules of a list whose cut is at the rank just reached, and finds the next cut.
func (w *walk) arrive(list int32) {
	rank, next := w.taken[list], noCut
	for _, i := range w.lists[list].tops {
		k, everyRank := w.top[i], w.demands[i].prefix != nil
		if rank > 0 && (rank == k || everyRank && rank < k) {
			w.read(i)
		}
		if rank < k && everyRank {
			next = rank + 1
		} else if rank < k {
			next = min(next, k)
		}
	}
	if w.next[list] = next; next == noCut {
		w.open--
	}
}

// pass goes past so many rows of one class.
func (w *walk) pass(class int32, rows int) {
	f := &w.feeds[class]
	for rows > 0 && !w.done() {
		step := rows
		for _, l := range f.lists {
			step = min(step, w.next[l]-w.taken[l])
		}
		for _, t := range f.tallies {
			w.taken[t] += step
		}
		for _, l := range f.lists {
			if w.taken[l] == w.next[l] {
				w.arrive(l)
			}
		}
		rows -= step
	}
}

// cutsThrough reports whether a cut falls among some tied rows, so that their order matters.
func (w *walk) cutsThrough(tied []portion) (cuts bool) {
	for _, p := range tied {
		for _, l := range w.feeds[p.class].lists {
			w.ahead[l] += p.rows
			cuts = cuts || w.ahead[l] > w.next[l]-w.taken[l]
		}
	}
	for _, p := range tied {
		for _, l := range w.feeds[p.class].lists {
			w.ahead[l] = 0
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
	switch w.Spend(4 * len(tied)); {
	case w.done():
	case !w.cutsThrough(tied):
		for _, p := range tied {
			w.pass(p.class, p.rows)
		}
	case total <= 48*len(tied):
		w.mixed = w.mixed[:0]
		for _, p := range tied {
			for range p.rows {
				w.mixed = append(w.mixed, p.class)
			}
		}
		for left := uint64(total); left > 0; left-- {
			i := (w.source.Uint64() >> 32) * left >> 32
			w.pass(w.mixed[i], 1)
			w.mixed[i] = w.mixed[left-1]
		}
	default:
		first := slices.Clone(tied)
		for i := range first {
			first[i].rows = binomial(w.source, tied[i].rows, 0.5)
			tied[i].rows -= first[i].rows
		}
		w.passTied(first)
		w.passTied(tied)
	}
}

// drawFrom draws a table from an urn, and reads it.
func (w *walk) drawFrom(u *urn) {
	w.Spend(u.steps())
	w.drawn = work.Sized(w.drawn, len(u.lots))
	u.draw(w.source, w.drawn)
	clear(w.byClass)
	for i, n := range w.drawn {
		w.byClass[u.lots[i].class] += n
	}
	w.begin(w.byClass)
	var room [8]portion
	for i, marks := 0, u.marks; (w.open > 0 || len(marks) > 0) && !w.done(); {
		switch {
		case len(marks) > 0 && marks[0].place == i:
			w.read(marks[0].demand)
			marks = marks[1:]
		case u.lots[i].tied == 1:
			w.pass(u.lots[i].class, w.drawn[i])
			i++
		default:
			tied := room[:0]
			for end := i + int(u.lots[i].tied); i < end; i++ {
				tied = append(tied, portion{u.lots[i].class, w.drawn[i]})
			}
			w.passTied(tied)
		}
	}
}

// follow reads the table whose i-th row is in the groups and lists of today's i-th, and has
// the values of today's row copied[i]. Its ties keep their order.
func (w *walk) follow(r ranking, copied []int32) {
	w.Spend(4 * len(copied))
	tieOf, before := make([]int32, len(copied)), make([]int, len(copied)+2) // ties go by their first places
	for place, row := range r.rows {
		if tieOf[row.Row] = int32(place); place > 0 && row.Score == r.rows[place-1].Score {
			tieOf[row.Row] = tieOf[r.rows[place-1].Row]
		}
	}
	for _, row := range copied {
		before[tieOf[row]+2]++
	}
	for place := 2; place < len(before); place++ {
		before[place] += before[place-1]
	}
	order := make([]int32, len(copied))
	for i, row := range copied {
		order[before[tieOf[row]+1]] = w.classes.ClassOf[i]
		before[tieOf[row]+1]++
	}
	for class, rows := range w.classes.ClassRows {
		w.byClass[class] = int(rows)
	}
	w.begin(w.byClass)
	for i, marks := 0, r.marks; w.open > 0 || len(marks) > 0; {
		if len(marks) > 0 && before[marks[0].place] == i {
			w.read(marks[0].demand)
			marks = marks[1:]
		} else {
			w.pass(order[i], 1)
			i++
		}
	}
}

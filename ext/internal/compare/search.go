package compare

import (
	"math"
	"slices"
	"strconv"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// provedColumns is the most columns for which searches finish.
const provedColumns = 3

// nearMisses is how many of the finds that just miss a level its search starts from.
const nearMisses = 2

// With more columns, each search gets a share of one query's effort. They sum to about ten.
const (
	// probeEffort is for each guess at the last level, of which mostUnknown may fail unproved.
	probeEffort, mostUnknown = 0.2, 6
	// retryEffort is for the level past the last, up to mostRetries times while that is met.
	retryEffort, mostRetries = 0.7, 4
	// rowsEffort is divided among the levels, though none gets more than 1, nor less than it
	// would among the default number.
	rowsEffort = 6.0
	// A query's budget has a floor, which is many rankings' worth of a table under smallRows.
	// There the shares shrink with the rows, down to smallEffort of themselves.
	smallRows, smallEffort = 6000, 0.2
)

// levelSearch decides at which levels to search, and with how much effort. A level needs no
// search of its own once its bound meets a find, and any other starts from its neighbours'.
type levelSearch struct {
	finds
	query engine.Query
}

func newLevelSearch(o *oracles, query engine.Query) *levelSearch {
	return &levelSearch{finds{oracles: o, proved: map[strictness]engine.Answer{}}, query}
}

func (ls *levelSearch) finishes() bool { return len(ls.query.Weights) <= provedColumns }

// run returns the levels of the trade-off, once it has answered each.
func (ls *levelSearch) run(steps int) (levels []strictness, err error) {
	if err := ls.askAsWritten(); err != nil {
		return nil, err
	}
	start, err := ls.reach(ls.scale.loosest-1, ls.scale.strictest+1, ls.query.Weights)
	if err != nil {
		return nil, err
	}
	start = ls.scale.snap(max(start, ls.scale.loosest))
	if err := ls.findEnd(start); err != nil || ls.found == nil {
		return []strictness{start}, err
	}
	searched := map[strictness]bool{}
	// A search that may not finish can find weights past the end, which spreads the levels anew.
	for end := ls.scale.loosest - 1; end < ls.furthest(); {
		end = ls.furthest()
		if levels, err = ls.scale.spread(min(start, end), end, steps, ls.ctx.Err); err != nil {
			return nil, err
		}
		for _, t := range levels {
			if !searched[t] && ls.furthest() == end {
				if err := ls.settle(t, min(rowsEffort/float64(min(len(levels), DefaultSteps)), 1)); err != nil {
					return nil, err
				}
				searched[t] = true
			}
		}
	}
	return levels, nil
}

// askAsWritten takes the index's own answer, which its stored cells speed up. So no row is
// further than that answer, if it meets the row's level.
func (ls *levelSearch) askAsWritten() error {
	ix, err := ls.s.Engine.With(ls.limits...)
	if err != nil {
		return err
	}
	query := ls.query
	if query.Effort > 0 { // and else the engine says what is wrong with it
		query.Effort = max(query.Effort, 1)
	}
	a, err := ix.Closest(ls.ctx, query)
	if t, ok := ls.scale.written(); ok && err == nil {
		ls.keep(t, a)
	}
	return err
}

// findEnd looks for the strictest level that any weights meet. It halves the range, and
// climbs the last of it level by level, since levels can be far finer than what weights reach.
func (ls *levelSearch) findEnd(start strictness) (err error) {
	missed, misses, unknown := ls.scale.strictest+1, 0, 0
	var stride strictness // what the last climb gained
	for t, more, climbing := start, true, false; more && unknown < mostUnknown; {
		before := ls.furthest()
		a, err := ls.probe(t, probeEffort)
		if err != nil {
			return err
		} else if a.Weights == nil {
			if missed, misses = t, misses+1; a.Status == engine.Unknown && !ls.finishes() {
				unknown++
			}
		} else if climbing {
			if _, _, err := ls.beyond(); err != nil {
				return err
			}
			stride = ls.furthest() - before
		}
		t, more = ls.scale.between(ls.furthest(), missed)
		if climbing = stride == 0 && misses >= 4 || missed-ls.furthest() <= 4*stride || ls.found == nil; more && climbing {
			if t, more, err = ls.beyond(); err != nil {
				return err
			}
			more = more && t < missed
		}
	}
	for tries := 0; tries <= mostRetries && !ls.finishes(); tries++ {
		t, exists, err := ls.beyond()
		if err != nil || !exists || tries == mostRetries {
			return err
		}
		if a, err := ls.probe(t, retryEffort); err != nil || a.Weights == nil {
			return err
		}
	}
	return nil
}

// probe looks for any weights that meet a level, unless it is known whether some do.
func (ls *levelSearch) probe(t strictness, share float64) (engine.Answer, error) {
	a, err := ls.answerAt(t)
	if err != nil || a.Weights != nil || a.Status != engine.Unknown {
		return a, err
	}
	query, starts := ls.queryWith(share), ls.shortOf(t, nearMisses)
	if query.Tolerance = math.Pi; starts == nil || !ls.finishes() {
		a, err = ls.ask(t, query, starts)
	} else {
		// A search that is sure to finish does so soonest from the best so far. What it proves
		// of angles from there is of no use.
		query.Weights = starts[0]
		if a, err = ls.ask(t, query, starts); a.Weights != nil {
			a = engine.Answer{Status: engine.Adjusted, Weights: a.Weights, Angle: engine.Angle(ls.query.Weights, a.Weights)}
		} else if a.Status == engine.Unknown {
			a.LowerBound = 0
		}
	}
	if err == nil {
		ls.keep(t, a)
	}
	return a, err
}

// settle looks for the nearest weights that meet a level, unless they are known.
func (ls *levelSearch) settle(t strictness, share float64) error {
	a, err := ls.answerAt(t)
	if err != nil || a.Angle-a.LowerBound <= ls.query.Tolerance {
		return err
	}
	if a, err = ls.ask(t, ls.queryWith(share), slices.Insert(ls.shortOf(t, nearMisses), 0, a.Weights)); err != nil {
		return err
	}
	if ls.keep(t, a); !ls.finishes() {
		_, _, err = ls.beyond()
	}
	return err
}

// queryWith returns the query with a share of its effort, or all if it is sure to finish.
func (ls *levelSearch) queryWith(share float64) engine.Query {
	query := ls.query
	if query.Effort = max(query.Effort, 1); !ls.finishes() {
		query.Effort *= share * min(max(float64(ls.s.Table.Rows())/smallRows, smallEffort), 1)
	}
	return query
}

func (ls *levelSearch) ask(t strictness, query engine.Query, starts [][]float64) (engine.Answer, error) {
	ix, err := ls.indexAt(t)
	if err != nil {
		return engine.Answer{}, err
	}
	return ix.ClosestFrom(ls.ctx, query, starts)
}

// hair is the share of the largest weight that parts the ties which a zero weight leaves.
const hair = 1e-8

// keep adds an answer to the finds. At a stricter level, it must survive printing too.
//
// A zero weight leaves ties, which may reach a level at which an index would find nothing. So
// where rows are what an index answers, it must also do without those.
func (ls *levelSearch) keep(t strictness, a engine.Answer) {
	forms := [][]float64{a.Weights}
	if a.Status == engine.Adjusted {
		printed := make([]float64, len(a.Weights))
		for j, w := range a.Weights {
			printed[j], _ = strconv.ParseFloat(strconv.FormatFloat(w, 'e', 14, 64), 64)
		}
		forms = append(forms, printed)
	}
	if zero := slices.Index(a.Weights, 0); zero >= 0 && a.Status == engine.Adjusted && ls.finishes() {
		positive := slices.Clone(a.Weights)
		positive[zero] = hair * slices.Max(positive)
		if forms = append(forms, positive); ls.query.Round || slices.Contains(positive, 0) {
			forms = nil // no one set of weights stands for those nearby
		}
	}
	ls.add(t, a, forms)
}

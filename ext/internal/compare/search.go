package compare

import (
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
)

// levelSearch finds the nearest weights at many levels of one rule.
//
// Levels share their work. Weights that meet one level meet all looser ones, and a lower
// bound at one holds at all stricter ones. So a level needs no search of its own once
// those two meet.
type levelSearch struct {
	ctx   context.Context
	s     *index.Snapshot
	scale *scale
	query engine.Query
	// before and after are the rules that are held, around the one that varies.
	before, after []engine.Rule

	finds []find
	asked map[strictness]engine.Answer
}

// find is an answer, and the strictest level that it meets.
type find struct {
	engine.Answer
	reach strictness
}

func newLevelSearch(ctx context.Context, s *index.Snapshot, sc *scale, rule int, r Request) *levelSearch {
	search := &levelSearch{ctx: ctx, s: s, scale: sc, query: r.Query, asked: map[strictness]engine.Answer{}}
	for i, origin := range s.Origins {
		if origin.Written < rule-1 {
			search.before = append(search.before, s.Oracle.Rules[i])
		} else if origin.Written >= rule {
			search.after = append(search.after, s.Oracle.Rules[i])
		}
	}
	for _, limit := range r.Limits {
		search.after = append(search.after, limit)
	}
	return search
}

// under returns an index of the rule at a level, between some others.
func (ls *levelSearch) under(before []engine.Rule, t strictness, after []engine.Rule) (*engine.Index, error) {
	if err := ls.ctx.Err(); err != nil {
		return nil, err
	}
	own, err := ls.scale.at(t).Compile(ls.ctx, ls.scale.lists, nil)
	if err != nil {
		return nil, err
	}
	return ls.s.Engine.Under(engine.Oracle{Rules: slices.Concat(before, own, after), AnyTies: ls.s.Oracle.AnyTies})
}

// indexAt returns an index of the whole oracle, with the rule at a level.
func (ls *levelSearch) indexAt(t strictness) (*engine.Index, error) {
	return ls.under(ls.before, t, ls.after)
}

// meets reports whether all of some weights meet the rule at a level, whatever the others say.
func (ls *levelSearch) meets(t strictness, all ...[]float64) (bool, error) {
	ix, err := ls.under(nil, t, nil)
	for i, ok := 0, true; err == nil; i++ {
		if !ok || i == len(all) {
			return ok, nil
		}
		ok, err = ix.Check(ls.ctx, all[i])
	}
	return false, err
}

// reach returns the strictest level that all of some weights meet, given one that they do,
// or else one that is looser than any.
func (ls *levelSearch) reach(met strictness, all ...[]float64) (strictness, error) {
	missed := ls.scale.strictest + 1
	t, ok := ls.scale.snap(met+1), met+1 < missed // most answers meet only their own level
	for ; ok; t, ok = ls.scale.between(met, missed) {
		if meets, err := ls.meets(t, all...); err != nil {
			return 0, err
		} else if meets {
			met = t
		} else {
			missed = t
		}
	}
	return met, nil
}

// ask searches at a level, and keeps what it finds and proves.
func (ls *levelSearch) ask(t strictness, query engine.Query) (found bool, err error) {
	ix, err := ls.indexAt(t)
	if err != nil {
		return false, err
	}
	a, err := ix.Closest(ls.ctx, query)
	if err != nil {
		return false, err
	}
	a.LowerBound = max(a.LowerBound, ls.asked[t].LowerBound)
	if ls.asked[t] = a; a.Weights == nil {
		return false, nil
	}
	f := find{a, t}
	// A zero weight may leave ties that reach a level at which an index would find nothing.
	if !slices.Contains(a.Weights, 0) || len(a.Weights) > 3 || a.Status == engine.Unchanged {
		f.reach, err = ls.reach(t, a.Weights, printed(a))
	}
	ls.finds = append(ls.finds, f)
	return true, err
}

// printed returns an answer's weights as they read back from 15 significant digits.
func printed(a engine.Answer) []float64 {
	weights := slices.Clone(a.Weights)
	for j := 0; j < len(weights) && a.Status != engine.Unchanged; j++ {
		weights[j], _ = strconv.ParseFloat(strconv.FormatFloat(weights[j], 'e', 14, 64), 64)
	}
	return weights
}

// answerAt returns the best that is known at a level.
func (ls *levelSearch) answerAt(t strictness) engine.Answer {
	best := engine.Answer{Status: ls.asked[t].Status}
	for _, f := range ls.finds {
		if f.reach >= t && (best.Weights == nil || f.Angle < best.Angle) {
			best = f.Answer
		}
	}
	best.LowerBound = 0
	for looser, a := range ls.asked {
		if looser <= t {
			best.LowerBound = max(best.LowerBound, a.LowerBound)
			if best.Weights == nil && a.Status == engine.Unsatisfiable {
				best.Status = a.Status
			}
		}
	}
	if best.Weights != nil {
		best.LowerBound = min(best.LowerBound, best.Angle)
	}
	return best
}

// furthest returns the strictest level that weights have been found to meet, or else one
// that is looser than any.
func (ls *levelSearch) furthest() strictness {
	t := ls.scale.loosest - 1
	for _, f := range ls.finds {
		t = max(t, f.reach)
	}
	return t
}

// findEnd looks for the strictest level that any weights meet, from a first guess.
func (ls *levelSearch) findEnd(t strictness) error {
	any := ls.query
	any.Tolerance = math.Pi
	missed := ls.scale.strictest + 1
	for ok := true; ok; t, ok = ls.scale.between(ls.furthest(), missed) {
		if found, err := ls.ask(t, any); err != nil {
			return err
		} else if !found {
			missed = t
		}
	}
	return nil
}

// run returns the levels of the trade-off, once it has answered each.
func (ls *levelSearch) run(steps int) (levels []strictness, err error) {
	start, err := ls.reach(ls.scale.loosest-1, ls.query.Weights)
	if err != nil {
		return nil, err
	}
	start = ls.scale.snap(max(start, ls.scale.loosest))
	if err := ls.findEnd(start); err != nil || ls.finds == nil {
		return []strictness{start}, err
	}
	for end := ls.scale.loosest - 1; end < ls.furthest(); {
		end = ls.furthest()
		if levels, err = ls.scale.spread(min(start, end), end, steps, ls.ctx.Err); err != nil {
			return nil, err
		}
		for _, t := range levels {
			if a := ls.answerAt(t); a.Angle-a.LowerBound > ls.query.Tolerance {
				if _, err := ls.ask(t, ls.query); err != nil {
					return nil, err
				}
			}
		}
	}
	return levels, nil
}

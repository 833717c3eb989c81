package compare

import (
	"context"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
)

// oracles is a snapshot's oracle with one rule at any level.
type oracles struct {
	ctx   context.Context
	s     *index.Snapshot
	scale *scale
	// before and after are the rules that are held, around the one that varies.
	before, after []engine.Rule
	// limits are the query's own, with which after ends.
	limits []engine.Limit
}

func newOracles(ctx context.Context, s *index.Snapshot, sc *scale, rule int, limits []engine.Limit) *oracles {
	o := &oracles{ctx: ctx, s: s, scale: sc, limits: limits}
	o.before, o.after = s.Oracle.Rules[:rule-1], slices.Clone(s.Oracle.Rules[rule:])
	for _, limit := range limits {
		o.after = append(o.after, limit)
	}
	return o
}

// under returns an index of the rule at a level, between some others.
func (o *oracles) under(before []engine.Rule, t strictness, after []engine.Rule) (*engine.Index, error) {
	if err := o.ctx.Err(); err != nil {
		return nil, err
	}
	own := []engine.Rule{o.scale.at(t)}
	return o.s.Engine.Under(engine.Oracle{Rules: slices.Concat(before, own, after), AnyTies: o.s.Oracle.AnyTies})
}

// indexAt returns an index of the whole oracle, with the rule at a level.
func (o *oracles) indexAt(t strictness) (*engine.Index, error) { return o.under(o.before, t, o.after) }

// meets reports whether all of some weights meet the rule at a level, whatever the others say.
func (o *oracles) meets(t strictness, all ...[]float64) (bool, error) {
	ix, err := o.under(nil, t, nil)
	if err != nil {
		return false, err
	}
	for _, weights := range all {
		if ok, err := ix.Check(o.ctx, weights); !ok || err != nil {
			return false, err
		}
	}
	return true, nil
}

// reach returns the strictest level that all of some weights meet, given one that they meet
// and one that they miss. Either may lie just off the scale.
func (o *oracles) reach(met, missed strictness, all ...[]float64) (strictness, error) {
	for t, more := o.scale.between(met, missed); more; t, more = o.scale.between(met, missed) {
		if meets, err := o.meets(t, all...); err != nil {
			return 0, err
		} else if meets {
			met = t
		} else {
			missed = t
		}
	}
	return met, nil
}

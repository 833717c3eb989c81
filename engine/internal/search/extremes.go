package search

import (
	"context"
	"sync/atomic"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/level"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// leastReachBatch is how many reaches it takes to keep the cores busy.
const leastReachBatch = 16

// Extreme is the furthest that weights were found to move a count. The engine's own
// Extreme describes its fields.
type Extreme struct {
	Count   int
	Weights []float64
	Proved  bool
}

// Reach is how far weights can move a group's count under a rule.
type Reach struct {
	Rule            *rule.Rule
	Group           *rows.Group
	Lowest, Highest Extreme
}

// selectionKey is the same for rules that select the same rows.
type selectionKey struct {
	list *rows.Group
	k    int
	mark float64
}

func selectionOf(r *rule.Rule) selectionKey { return selectionKey{list: r.List, k: r.K, mark: r.Mark} }

// FindReaches fills in the extremes of those reaches that have a group. Each comes out the same
// whatever the others are.
func FindReaches(ctx context.Context, s *Solver, reaches []Reach) {
	if s.limits.Verdict().RuledOut() {
		return
	}
	t := s.ready(ctx).withoutRules()
	// Reaches of one selection go into one batch, where they share a survey.
	for rest := reaches; len(rest) > 0; {
		n := min(leastReachBatch, len(rest))
		for n < len(rest) && selectionOf(rest[n].Rule) == selectionOf(rest[n-1].Rule) {
			n++
		}
		t.findReaches(rest[:n])
		rest = rest[n:]
	}
	for i := range reaches {
		r := &reaches[i]
		r.Lowest.Weights = lengthen(s.space, r.Lowest.Weights)
		r.Highest.Weights = lengthen(s.space, r.Highest.Weights)
		// Where ties leave the count in doubt under all weights, the range is that doubt.
		if r.Lowest.Count > r.Highest.Count {
			fewest, most := possible(t.problem, r.Rule, r.Group)
			r.Lowest, r.Highest = r.Highest, r.Lowest
			r.Lowest.Proved = r.Lowest.Count == fewest
			r.Highest.Proved = r.Highest.Count == most
		}
	}
}

// findReaches searches for one batch of reaches. The team has no rules.
func (t *team) findReaches(batch []Reach) {
	var room atomic.Int64
	room.Store(2 * int64(t.problem.MemoryLimit()))
	surveys := map[selectionKey]*proof.Survey{}
	for _, r := range batch {
		if key := selectionOf(r.Rule); surveys[key] == nil {
			surveys[key] = proof.NewSurvey(t.problem, r.Rule, &room)
		}
	}
	t.Each(2*len(batch), work.ParallelSteps, func(p *proof.Prover, i int) {
		r := &batch[i/2]
		if r.Group == nil {
			return
		}
		survey := surveys[selectionOf(r.Rule)]
		fewest, most := possible(t.problem, r.Rule, r.Group)
		if i%2 == 0 {
			r.Lowest = t.solo(p).extreme(survey, r.Rule, r.Group, -1, fewest)
		} else {
			r.Highest = t.solo(p).extreme(survey, r.Rule, r.Group, 1, most)
		}
	})
}

// possible returns the fewest and the most of a group's rows that any ranking gives a rule.
func possible(pr *proof.Problem, r *rule.Rule, g *rows.Group) (fewest, most int) {
	list, id := &pr.Lists[pr.ListID(r.List)], pr.GroupID[g]
	if r.AtMark() {
		return 0, int(list.GroupRows[id])
	}
	return list.Possible(id, r.K)
}

// extreme returns the highest count of a group under a rule if sign is 1, and the lowest if it is
// -1. It stops once the count is as far as enough. The team has no rules, and the survey is the rule's.
func (t *team) extreme(survey *proof.Survey, r *rule.Rule, g *rows.Group, sign, enough int) Extreme {
	fewest, most := possible(t.problem, r, g)
	furthest := max(sign*fewest, sign*most)
	listRows := int(t.problem.Lists[t.problem.ListID(r.List)].Rows)
	o := &countOracle{
		recordSearch: newRecordSearch(t, proof.NewCountRecord(t.problem, survey, g, sign)),
		firstStep:    t.Steps(),
		furthest:     furthest,
		steps:        t.budget.query() / int64(t.budget.rows/listRows), // so that the cost follows the rows
	}
	centre := anyQuery(t.budget.columns)
	allowed, _ := t.problem.Limits.Nearest(centre)
	o.try(allowed)
	levels := level.Range{
		Loosest:   level.Strictness(min(sign*fewest, sign*most)),
		Strictest: level.Strictness(min(sign*enough, furthest)),
	}
	query := level.Query{Weights: centre, Effort: countEffort}
	// Only the calling goroutine may look at the context. The prover's meter stops this one.
	search := level.NewGoalSearch(context.Background(), levels, o, query, false)
	if o.record.Weights != nil {
		search.Add(levels.Loosest, o.answerAt(levels.Loosest))
	}
	search.Climb()
	if o.record.Weights == nil {
		return Extreme{}
	}
	return Extreme{
		Count:   sign * int(o.record.Value),
		Weights: geom.Shares(o.record.Weights),
		Proved:  o.isProved() || o.reaches(float64(furthest)),
	}
}

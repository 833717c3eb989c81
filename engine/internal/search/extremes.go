package search

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/guess"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

const (
	// leastReachBatch is how many reaches it takes to keep the cores busy.
	leastReachBatch = 16
	// leastAnnealing is the steps, for each column, that the annealing of even a short list gets.
	leastAnnealing = 60_000
	// triedAttempts is how many of an annealing's last attempts are judged, since its estimates can be wrong.
	triedAttempts = 4
)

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
	fewest, furthest := possible(t.problem, r, g)
	if sign < 0 {
		furthest = fewest
	}
	s := extremeSearch{
		team: t, record: proof.NewRecord(t.problem, survey, g, sign),
		sign: sign, furthest: furthest, enough: sign * min(sign*enough, sign*furthest),
	}
	// A list's search gets its share, so that the cost follows the rows.
	listRows := int(t.problem.Lists[t.problem.ListID(r.List)].Rows)
	s.run(t.budget.query() / int64(t.budget.rows/listRows))
	if s.record.Weights == nil {
		return Extreme{}
	}
	return Extreme{
		Count:   s.record.Count,
		Weights: geom.Shares(s.record.Weights),
		Proved:  len(s.open) == 0 && !s.gaveUp || s.record.Count == furthest,
	}
}

// extremeSearch is a branch and bound for the furthest that weights move one count.
type extremeSearch struct {
	*team
	record *proof.Record
	sign   int
	// No ranking takes the count past furthest. The search stops once it gets to enough.
	furthest, enough int

	open  work.Queue[proof.Candidate] // those whose parents came furthest first
	bytes int                         // held by those
	// examined counts the candidates so far, and closed those that left no parts.
	examined, closed int
	gaveUp           bool // on one of them
}

func (s *extremeSearch) run(steps int64) {
	for _, face := range s.record.Faces(s.problem) {
		s.open.Push(math.Inf(-1), face)
	}
	centre := anyQuery(s.budget.columns)
	allowed, _ := s.problem.Limits.Nearest(centre)
	s.try(allowed)
	if !s.budget.mayNotFinish() {
		s.prove(steps)
		return
	}
	s.prove(steps / 32) // which is all that a few rows need
	if s.isSettled() {
		return
	}
	// A local search turns to the angle once it meets its goal, so it gets one that is out of reach.
	goal := guess.Goal{Table: s.table(), Limits: s.problem.Limits, Query: centre}
	goal.Rules = s.record.Demanding(s.furthest + s.sign)
	local := guess.NewLocalSearch(goal, nil)
	s.runLocal(local, steps/4)
	s.try(local.Fittest())
	s.prove(steps / 8)
	if s.isSettled() {
		return
	}
	goal.Rules = s.record.Demanding(s.enough)
	s.anneal(goal, max(steps/4, leastAnnealing*int64(s.budget.columns)))
	// A search that finishes closes half the cells that it examines. Far fewer show that it will not.
	if 16*s.closed >= s.examined {
		s.prove(steps * 5 / 8)
	}
}

func (s *extremeSearch) try(w []float64) {
	if w != nil {
		s.record.Try(s.Lead().Judge, w)
	}
}

func (s *extremeSearch) hasEnough() bool {
	return s.record.Weights != nil && s.sign*s.record.Count >= s.sign*s.enough
}

// isSettled reports whether no more search can improve the record, or need to.
func (s *extremeSearch) isSettled() bool { return s.hasEnough() || len(s.open) == 0 && !s.gaveUp }

// anneal offers the record the best weights that an annealing finds.
func (s *extremeSearch) anneal(goal guess.Goal, steps int64) {
	var seeds [][]float64
	if s.record.Weights != nil {
		seeds = append(seeds, s.record.Weights)
	}
	trail := guess.Anneal(s.Lead(), goal, seeds, 0, steps)
	for _, attempt := range trail[max(0, len(trail)-triedAttempts):] {
		s.try(attempt.Weights)
	}
}

// prove examines candidates for so many steps, or until they would hold too much memory.
func (s *extremeSearch) prove(steps int64) {
	p := s.Lead()
	end := p.Steps() + steps
	for len(s.open) > 0 && !s.hasEnough() && p.Steps() < end && s.bytes < 4*s.problem.MemoryLimit() {
		_, candidate := s.open.Pop()
		s.bytes -= candidate.Bytes()
		parts, count, covered := s.record.Branch(p, candidate)
		s.gaveUp = s.gaveUp || !covered
		s.examined++
		if parts == nil {
			s.closed++
		}
		for _, part := range parts {
			s.open.Push(-float64(s.sign*count), part)
			s.bytes += part.Bytes()
		}
	}
}

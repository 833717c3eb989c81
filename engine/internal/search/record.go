package search

import (
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// recordSearch is a branch and bound for the weights that set a record. It can be resumed.
type recordSearch struct {
	*team
	record *proof.Record

	open  work.Queue[proof.Candidate] // those whose parents had the best values first
	bytes int                         // held by those
	// examined counts the candidates so far, and closed those that left no parts.
	examined, closed int
	gaveUp           bool // on one of them
}

func newRecordSearch(t *team, record *proof.Record) *recordSearch {
	s := &recordSearch{team: t, record: record}
	for _, face := range record.Faces(t.problem) {
		s.open.Push(math.Inf(-1), face)
	}
	return s
}

// try offers the record some weights, which may be nil.
func (s *recordSearch) try(w []float64) {
	if w != nil {
		s.record.Try(s.Lead().Judge, w)
	}
}

// reaches reports whether the record is at least a value.
func (s *recordSearch) reaches(value float64) bool {
	return s.record.Weights != nil && s.record.Value >= value
}

// isProved reports whether no weights can beat the record.
func (s *recordSearch) isProved() bool { return len(s.open) == 0 && !s.gaveUp }

// run examines candidates until the record reaches a value, so many steps are spent, or they hold too much memory.
func (s *recordSearch) run(value float64, steps int64) {
	p := s.Lead()
	end := p.Steps() + steps
	for len(s.open) > 0 && !s.reaches(value) && p.Steps() < end && s.bytes < 4*s.problem.MemoryLimit() {
		_, candidate := s.open.Pop()
		s.bytes -= candidate.Bytes()
		parts, value, covered := s.record.Branch(p, candidate)
		s.gaveUp = s.gaveUp || !covered
		s.examined++
		if parts == nil {
			s.closed++
		}
		for _, part := range parts {
			s.open.Push(-value, part)
			s.bytes += part.Bytes()
		}
	}
}

// runWhileItGains runs until the steps since the last gain are as many as those before it. The best cells
// come first, so the rest would mostly be spent on a proof.
func (s *recordSearch) runWhileItGains() {
	start := s.Steps()
	for patience := s.budget.unfinished(); ; patience = max(s.Steps()-start, 2*s.budget.ranking()) {
		better := math.Nextafter(s.record.Value, math.Inf(1))
		s.run(better, patience)
		if !s.reaches(better) {
			return
		}
	}
}

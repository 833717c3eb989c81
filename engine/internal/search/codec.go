package search

import (
	"bytes"
	"context"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/store"
)

// markTag comes before the cells of an oracle with pass marks. It says that they were proved with
// a near-tie reaching the mark. Cells without it were proved with a near-tie falling either way.
const markTag = 3

// Encode returns the bytes of an index that was built for the solver's rules.
func (s *Solver) Encode(ix *store.Index) (cells, functions []byte) {
	cells, functions = store.Encode(ix)
	if s.HasMarks() {
		cells = append([]byte{markTag}, cells...)
	}
	return cells, functions
}

// Decode gives the solver the index that [Solver.Encode] wrote. If the cells were proved under
// another meaning of pass marks, it keeps only the functions, as hints.
func (s *Solver) Decode(ctx context.Context, cells, functions []byte) {
	trusted := true
	if s.HasMarks() {
		cells, trusted = bytes.CutPrefix(cells, []byte{markTag})
	}
	s.Index = store.Decode(s.Columns(), cells, functions, func() int { return len(s.Prover(ctx).Problem.Items) })
	if !trusted {
		s.Index = store.DecodeHints(s.Columns(), functions)
	}
}

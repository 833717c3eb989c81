package engine

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/search"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/store"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// MaxCells is the most cells that an index may store.
const MaxCells = store.MaxCells

// ErrDamaged is wrapped by errors about stored data that no build wrote.
var ErrDamaged = proof.ErrDamaged

// Index answers questions about one table under one oracle. It is safe for
// concurrent use, and serves one call at a time.
type Index struct {
	table *rows.Table
	rules []*rule.Written
	built *store.Index
	// step, if above 0, is what the weights of an answer are multiples of.
	step float64

	mutex  *sync.Mutex
	solver *search.Solver
	// unsatisfiable says that an answer has proved the oracle so, and obstacle why, once it is known.
	unsatisfiable bool
	obstacle      *Obstacle
}

// newIndex checks the oracle, and returns the index that fill leaves in a new solver.
func newIndex(ctx context.Context, table *Table, oracle Oracle, fill func(s *search.Solver)) (*Index, error) {
	written, compiled, err := oracle.compile(ctx, table.scaled)
	if err != nil {
		return nil, err
	}
	solver, err := search.NewSolver(table.scaled, compiled)
	if err != nil {
		return nil, err
	}
	if err := work.Guard(func() { fill(solver) }); err != nil {
		return nil, err
	}
	return &Index{table: table.scaled, rules: written, built: solver.Index, mutex: new(sync.Mutex), solver: solver}, nil
}

// derive returns an index of the same table and step, which shares its turn to serve calls with ix.
func (ix *Index) derive(rules []*rule.Written, solver *search.Solver) *Index {
	return &Index{table: ix.table, rules: rules, built: solver.Index, step: ix.step, mutex: ix.mutex, solver: solver}
}

// serve runs one call.
func (ix *Index) serve(call func()) error {
	ix.mutex.Lock()
	defer ix.mutex.Unlock()
	ix.solver.Begin()
	return work.Guard(call)
}

// Options tune a build. The zero value suits most tables.
type Options struct {
	// Cells is the most cells to store; 0 chooses by the table and the oracle.
	Cells int
	// Sample, if it is above 0 and below the number of rows, is how many rows to
	// preprocess. Every stored function is still confirmed on all rows.
	Sample int
	// Progress, if set, is called on the calling goroutine with the share of the
	// work that is done, which rises to 1.
	Progress func(done float64)
}

// Build preprocesses a table for an oracle, on every core. It stops soon after
// ctx ends. The same input gives the same index on any number of cores.
func Build(ctx context.Context, table *Table, oracle Oracle, options Options) (*Index, error) {
	if options.Cells < 0 || options.Cells > MaxCells {
		return nil, fmt.Errorf("%d cells: ask for 1 to the limit of %d", options.Cells, MaxCells)
	}
	if options.Sample < 0 {
		return nil, fmt.Errorf("a sample of %d rows: ask for at least 1", options.Sample)
	}
	return newIndex(ctx, table, oracle, func(s *search.Solver) { search.Build(ctx, s, search.Options(options)) })
}

// NewIndex returns an index with nothing stored, which is quick to make. Each answer takes a search.
// With up to three columns, it is as near as a built index's, and as well proved.
func NewIndex(ctx context.Context, table *Table, oracle Oracle) (*Index, error) {
	return newIndex(ctx, table, oracle, func(*search.Solver) {})
}

// Encode returns the index's cells and functions, for [Decode]. They hold no rows.
func (ix *Index) Encode() (cells, functions []byte) { return ix.solver.Encode(ix.built) }

// Decode returns the index that [Index.Encode] wrote. The caller vouches that the
// table, the oracle and the bytes are those of the build: Decode refuses bytes
// that make no sense, but does not prove the cells again.
func Decode(ctx context.Context, table *Table, oracle Oracle, cells, functions []byte) (*Index, error) {
	return newIndex(ctx, table, oracle, func(s *search.Solver) { s.Decode(ctx, cells, functions) })
}

// DecodeHints returns an index of rows that have changed since [Index.Encode] wrote
// the functions. It takes those only as hints of where to look, so its answers are
// as right as a built index's, and slower. With four or more columns, an effort of 0 takes
// a hint that is still satisfactory, and searches only if it finds none. The functions may be nil.
func DecodeHints(table *Table, oracle Oracle, functions []byte) (*Index, error) {
	return newIndex(context.Background(), table, oracle, func(s *search.Solver) {
		s.Index = store.DecodeHints(s.Columns(), functions)
	})
}

// With returns the index under more limits, with no rebuild. It is cheap to make, and
// shares all that is stored, and its turn to serve calls, with ix. The limits are numbered
// after the oracle's rules. It encodes as ix does.
func (ix *Index) With(limits ...Limit) (*Index, error) {
	rules := make([]Rule, len(limits))
	for i, limit := range limits {
		rules[i] = limit
	}
	written, err := countRules(ix.table, rules, len(ix.rules), func() {})
	if err != nil {
		return nil, err
	}
	var onShares []Limit
	for _, w := range written {
		onShares = append(onShares, w.LimitsOnShares()...)
	}
	solver, err := ix.solver.With(onShares)
	if err != nil {
		return nil, err
	}
	limited := ix.derive(slices.Concat(ix.rules, written), solver)
	limited.built = ix.built
	return limited, nil
}

// Under returns an index of the same table under another oracle, with no build. Nothing is
// stored in it, so each answer takes a search. It is cheap to make if the oracle counts only
// groups, lists and pass marks that ix does. It shares its turn to serve calls with ix.
func (ix *Index) Under(oracle Oracle) (*Index, error) {
	written, compiled, err := oracle.compile(context.Background(), ix.table)
	if err != nil {
		return nil, err
	}
	solver, err := ix.solver.Under(compiled)
	if err != nil {
		return nil, err
	}
	return ix.derive(written, solver), nil
}

// CachedBytes estimates the memory in which the index keeps what its searches have proved, to speed up later ones.
func (ix *Index) CachedBytes() int {
	ix.mutex.Lock()
	defer ix.mutex.Unlock()
	return ix.solver.CachedBytes()
}

// Requirements returns the oracle's rules in their general form, and then any more limits.
func (ix *Index) Requirements() []Requirement {
	requirements := make([]Requirement, len(ix.rules))
	for i, r := range ix.rules {
		requirements[i] = r.Requirement
	}
	return requirements
}

// Lists returns the lists of the rule at an index in the oracle, which must not be changed.
// It returns nil if there is no such rule.
func (ix *Index) Lists(rule int) []List {
	if rule < 0 || rule >= len(ix.rules) {
		return nil
	}
	return ix.rules[rule].Census
}

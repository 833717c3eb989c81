package index

import (
	"context"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/source"
)

// Snapshot is a source's rows at one moment, and an index of them.
type Snapshot struct {
	*source.Rows
	Source *source.Source
	Engine *engine.Index
	// Stale says that the rows have changed since the build.
	Stale bool
	// Cells is the number stored.
	Cells int

	// withCells is Engine, unless that has only hints. Then it is built when it is needed.
	withCells *engine.Index
}

func buildSnapshot(ctx context.Context, src *source.Source, rows *source.Rows, progress func(float64)) (*Snapshot, error) {
	ix, err := engine.Build(ctx, rows.Table, rows.Oracle, engine.Options{Cells: src.Cells, Sample: src.Sample, Progress: progress})
	if err != nil {
		return nil, err
	}
	return &Snapshot{Rows: rows, Source: src, Engine: ix, Cells: ix.Cells(), withCells: ix}, nil
}

// decodeSnapshot joins today's rows to a stored index. Unless that is known to be about
// just these rows and rules, it serves only as hints.
func decodeSnapshot(ctx context.Context, src *source.Source, rows *source.Rows, c *config, cells, functions []byte) (s *Snapshot, err error) {
	s = &Snapshot{Rows: rows, Source: src, Stale: !rows.Fingerprint.Matches(c.Fingerprint), Cells: c.cells}
	if c.describes(rows) && !src.Foreign {
		s.Engine, err = engine.Decode(ctx, rows.Table, rows.Oracle, cells, functions)
		s.withCells = s.Engine
	} else {
		s.Engine, err = engine.DecodeHints(rows.Table, rows.Oracle, functions)
	}
	return s, err
}

// WithCells returns an index that has cells for today's rows.
func (s *Snapshot) WithCells(ctx context.Context) (*engine.Index, error) {
	if s.withCells == nil {
		built, err := buildSnapshot(ctx, s.Source, s.Rows, nil)
		if err != nil {
			return nil, err
		}
		s.withCells = built.Engine
	}
	return s.withCells, nil
}

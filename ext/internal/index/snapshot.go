package index

import (
	"context"
	"slices"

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
	// rankings are the last few that rows were looked up in, the latest last.
	rankings []*Ranking
	// limited are the last few that [Snapshot.WithLimits] made, the latest last.
	limited []limited
	// stepBytes is worked out when it is first needed: see expectWork.
	stepBytes int64
	// cachedBytes is what the searches of a policy had kept, when it was last used.
	cachedBytes int64
}

// buildSnapshot indexes a source's rows. It calls tell, if given, with the share that is done.
func buildSnapshot(ctx context.Context, src *source.Source, rows *source.Rows, tell func(float64)) (*Snapshot, error) {
	options := engine.Options{Cells: src.Cells, Sample: src.Sample, Progress: tell}
	ix, err := engine.Build(ctx, rows.Table, rows.Oracle, options)
	if err != nil {
		return nil, err
	}
	return &Snapshot{Rows: rows, Source: src, Engine: ix, Cells: ix.Cells(), withCells: ix}, nil
}

// decodeSnapshot joins today's rows to a stored index. Unless that is known to be about
// just these rows and rules, it serves only as hints.
func decodeSnapshot(
	ctx context.Context, src *source.Source, rows *source.Rows, c *config, cells, functions []byte,
) (s *Snapshot, err error) {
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

// Ranking is all the rows in order, under some weights.
type Ranking struct {
	Rows    []engine.Ranked
	weights []float64
	places  []int32 // by row
}

// Place returns where in Rows a row is.
func (r *Ranking) Place(row int) int {
	if r.places == nil {
		r.places = make([]int32, len(r.Rows))
		for place, ranked := range r.Rows {
			r.places[ranked.Row] = int32(place)
		}
	}
	return int(r.places[row])
}

// A snapshot keeps up to keptRankings, but only two once they hold more than keptRows in all.
const keptRankings, keptRows = 8, 2_000_000

// Fitted returns the weights that rows are scored with: some given ones, as [source.Score.Fit] scales them.
func (s *Snapshot) Fitted(weights []float64) []float64 {
	if s.Table.Total() != 0 { // points keep their sum
		return weights
	}
	fitted, _ := s.Score.Fit(weights)
	return fitted
}

// Rank returns the ranking under some weights, once they are [Snapshot.Fitted]. With
// keep, later calls get the same one.
func (s *Snapshot) Rank(ctx context.Context, weights []float64, keep bool) (*Ranking, error) {
	at := slices.IndexFunc(s.rankings, func(r *Ranking) bool { return slices.Equal(r.weights, weights) })
	if at >= 0 {
		r := s.rankings[at]
		s.rankings = append(slices.Delete(s.rankings, at, at+1), r)
		return r, nil
	}
	rows, err := s.Table.Rank(ctx, s.Fitted(weights))
	if err != nil {
		return nil, err
	}
	r := &Ranking{Rows: rows, weights: weights}
	if keep {
		if len(s.rankings) >= min(max(keptRows/len(rows), 2), keptRankings) {
			s.rankings = slices.Delete(s.rankings, 0, 1)
		}
		s.rankings = append(s.rankings, r)
	}
	return r, nil
}

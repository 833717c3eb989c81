package fair

import (
	"context"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/plot"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/report"
)

// This file hands a snapshot to packages report and plot, which know no database.

// writeReport returns the page that compares the current weights with the chosen ones or, if
// those are nil, with the nearest that pass.
func writeReport(ctx context.Context, s *index.Snapshot, current, chosen []float64) (string, error) {
	return report.Write(ctx, s, report.Request{Weights: current, Chosen: chosen})
}

// drawPlot returns the picture of the weights that pass. The query may be nil.
func drawPlot(ctx context.Context, s *index.Snapshot, query []float64) (svg string, err error) {
	var answer engine.Answer
	subject := plot.Subject{Index: s.Engine, Columns: s.Source.ScoringNames(), Rules: s.Engine.Requirements()}
	if query != nil {
		if answer, err = s.Engine.Closest(ctx, engine.NewQuery(query...)); err != nil {
			return "", err
		}
		subject.Query, subject.Answer = query, answer.Weights
	}
	if plot.NeedsCells(len(subject.Columns)) {
		if subject.Index, err = s.WithCells(ctx); err != nil {
			return "", err
		}
	}
	return plot.Draw(ctx, subject, s.Source.Oracle, answer)
}

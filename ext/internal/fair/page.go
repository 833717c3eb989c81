package fair

import (
	"context"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/confirm"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/plot"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/report"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/source"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// This file hands a snapshot to packages report and plot, which know no database.

// writeReport returns the page about some weights.
func writeReport(ctx context.Context, s *index.Snapshot, request report.Request) (string, error) {
	warnings, err := s.Source.Warnings(s.Rows)
	if err != nil {
		return "", err
	}
	subject := report.Subject{
		Definition: s.Source.Definition,
		Index:      s.Engine,
		Table:      s.Table,
		WithCells:  s.WithCells,
		Name:       s.Source.Entry().Name,
		Skipped:    s.Skipped,
		Warnings:   warnings,
		Key:        s.Key,
		SQL:        plainSQL{snapshot: s, plain: source.NewPlain(s.Source)},
	}
	if s.Outcome != nil {
		subject.Outcome = &engine.Outcome{Values: s.Outcome, Ascending: s.Source.Outcome.Ascending}
	}
	for j, name := range s.Source.ScoringNames() {
		column := report.Column{Name: name, Least: s.Ranges[j][0], Greatest: s.Ranges[j][1]}
		subject.Columns = append(subject.Columns, column)
	}
	return report.Write(ctx, subject, request)
}

// drawPlot returns the picture of the weights that pass. The query may be nil.
func drawPlot(ctx context.Context, s *index.Snapshot, query []float64) (string, error) {
	subject := plot.Subject{Index: s.Engine, Columns: s.Source.ScoringNames(), WithCells: s.WithCells}
	return plot.Draw(ctx, subject, s.Source.Oracle, query)
}

// plainSQL is the [confirm.Source] of a snapshot.
type plainSQL struct {
	snapshot *index.Snapshot
	plain    *source.Plain
}

func (p plainSQL) KeyName() string { return p.snapshot.Source.KeyName() }

func (p plainSQL) Candidates() string { return p.plain.Candidates(p.snapshot.Table.Candidates()) }

func (p plainSQL) Number(e sql.Expression) string { return p.plain.Number(e) }

func (p plainSQL) Plain(text string) string { return p.plain.SQL(text) }

func (p plainSQL) Ranking(rule sql.Rule) (columns []string, rank string) {
	return p.plain.Ranking(rule)
}

func (p plainSQL) NeedsExtension() bool { return p.plain.NeedsExtension }

func (p plainSQL) Err() error { return p.plain.Err }

func (p plainSQL) Score(weights []float64) confirm.Score {
	score := &p.snapshot.Score
	fitted, _ := score.Fit(weights)
	largest := slices.Index(weights, slices.Max(weights))
	return confirm.Score{
		SQL:      score.SQL(weights, string(number.AppendArray(nil, weights))),
		Factor:   fitted[largest] / weights[largest],
		Greatest: score.Greatest(fitted),
	}
}

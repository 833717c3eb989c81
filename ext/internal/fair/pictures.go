package fair

import (
	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/plot"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// registerPictures adds the functions that draw.
func (f functions) registerPictures() error {
	return f.conn.CreateFunction("fair_plot", sqlite.Innocuous, f.plot)
}

// plot is fair_plot(index [, weights]).
func (f functions) plot(call sqlite.Call) (result sqlite.Value, err error) {
	name, arguments, err := splitArguments(call, "fair_plot(index [, weights])", 1)
	if err != nil {
		return result, err
	}
	err = f.keeper.Use(name, call.Run, func(s *index.Snapshot) (err error) {
		var answer engine.Answer
		subject := plot.Subject{Index: s.Engine, Columns: s.Source.ScoringNames(), Rules: s.Oracle.Rules}
		if len(arguments) > 0 {
			if subject.Query, err = readWeights(s.Source, arguments); err != nil {
				return err
			}
			if answer, err = s.Engine.Closest(f.conn.Context(), engine.NewQuery(subject.Query...)); err != nil {
				return err
			}
			subject.Answer = answer.Weights
		}
		if plot.NeedsCells(len(subject.Columns)) {
			if subject.Index, err = s.WithCells(f.conn.Context()); err != nil {
				return err
			}
		}
		svg, err := plot.Draw(f.conn.Context(), subject, s.Source.Oracle, answer)
		result = sqlite.TextValue(svg)
		return err
	})
	return result, err
}

package fair

import (
	"fmt"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/plot"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/report"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// fairPlot is fair_plot(index [, weights]).
func fairPlot(c connection, call sqlite.Call) (result sqlite.Value, err error) {
	name, arguments, err := splitArguments(call, "fair_plot(index [, weights])", 1)
	if err != nil {
		return result, err
	}
	err = c.keeper.Use(name, call.Run, func(s *index.Snapshot) (err error) {
		var answer engine.Answer
		subject := plot.Subject{Index: s.Engine, Columns: s.Source.ScoringNames(), Rules: s.Engine.Requirements()}
		if len(arguments) > 0 {
			if subject.Query, err = readWeights(s.Source, arguments); err != nil {
				return err
			}
			if answer, err = s.Engine.Closest(c.conn.Context(), engine.NewQuery(subject.Query...)); err != nil {
				return err
			}
			subject.Answer = answer.Weights
		}
		if plot.NeedsCells(len(subject.Columns)) {
			if subject.Index, err = s.WithCells(c.conn.Context()); err != nil {
				return err
			}
		}
		svg, err := plot.Draw(c.conn.Context(), subject, s.Source.Oracle, answer)
		result = sqlite.TextValue(svg)
		return err
	})
	return result, err
}

// fairReport is fair_report(index, weights [, chosen]).
func fairReport(c connection, call sqlite.Call) (result sqlite.Value, err error) {
	const usage = "fair_report(index, weights [, chosen]), with each set of weights as one JSON array or object"
	arguments, name := given(call.Arguments), sqlite.Value{}
	if len(arguments) > 0 && (!isJSON(arguments[0]) || len(arguments) > 2) {
		name, arguments = arguments[0], arguments[1:]
	}
	if len(arguments) < 1 || len(arguments) > 2 || name.Type == sqlite.Integer || name.Type == sqlite.Float {
		return result, fmt.Errorf("wrong arguments: write %s", usage)
	}
	err = c.keeper.Use(name, call.Run, func(s *index.Snapshot) (err error) {
		ctx := c.conn.Context()
		request := report.Request{Chance: func(weights []float64) (float64, error) { return chanceOf(ctx, s, weights, s.Table.Rows()) }}
		for i, weights := range []*[]float64{&request.Weights, &request.Chosen}[:len(arguments)] {
			if !isJSON(arguments[i]) {
				return fmt.Errorf("the %s are %v: write %s", []string{"weights", "chosen weights"}[i], arguments[i], usage)
			} else if *weights, err = readWeights(s.Source, arguments[i:i+1]); err != nil {
				return err
			} else if *weights == nil {
				*weights = []float64{} // which is too few, and not the default
			}
		}
		page, err := report.Write(ctx, s, request)
		result = sqlite.TextValue(page)
		return err
	})
	return result, err
}

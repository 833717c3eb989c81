package forecast_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// expiring is a context that ends once it has been asked so many times.
type expiring struct {
	context.Context
	left int
}

func (c *expiring) Err() error {
	c.left--
	if c.left < 0 {
		return context.Canceled
	}
	return nil
}

// calls are the ways to use a forecast, each with its result as text.
var calls = map[string]func(context.Context, *engine.Forecast) (string, error){
	"chance": func(ctx context.Context, f *engine.Forecast) (string, error) {
		chance, err := f.Chance(ctx, []float64{0.5, 0.25, 0.25}, 2000)
		return fmt.Sprint(chance), err
	},
	"tighten": func(ctx context.Context, f *engine.Forecast) (string, error) {
		stricter, err := f.Tighten(ctx, []float64{8, 1, 1}, 0.9)
		if err != nil {
			return "", err
		}
		return fmt.Sprint(stricter.Changes), nil
	},
	"closest": func(ctx context.Context, f *engine.Forecast) (string, error) {
		answer, err := f.Closest(ctx, engine.NewQuery(8, 1, 1), 0.8)
		if err != nil {
			return "", err
		}
		reason, err := answer.Reason(ctx)
		return fmt.Sprint(answer.Answer, reason), err
	},
}

func TestForecastsRepeatOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, name := range []string{"lists-normal-4000x3", "markRatio-tied-3000x3"} {
		s := scenarioNamed(t, name)
		cohort := s.draw(seeded(1))
		for call, run := range calls {
			var results []string
			for _, cores := range []int{1, 3} {
				runtime.GOMAXPROCS(cores)
				results = append(results, succeed(run(t.Context(), s.oracle.forecast(t, cohort)))(t))
			}
			if results[0] != results[1] {
				t.Errorf("%s of %s gives %q", call, name, results)
			}
		}
	}
}

func TestForecastsCanBeInterruptedAtAnyPoint(t *testing.T) {
	s := scenarioNamed(t, "count-long-tailed-2000x3")
	cohort := s.draw(seeded(1))
	for name, run := range calls {
		want := succeed(run(t.Context(), s.oracle.forecast(t, cohort)))(t)
		f := s.oracle.forecast(t, cohort)
		for stops := 0; ; stops++ {
			got, err := run(&expiring{Context: t.Context(), left: 1<<stops - 1}, f)
			if err != nil {
				continue
			}
			if got != want || stops < 2 {
				t.Errorf("%s is %s after %d interruptions, and otherwise %s", name, got, stops, want)
			}
			break
		}
	}
}

// The first rule fails on every table, so all the work is in readying the tallies of groups and lists.
func TestAChanceOfManyGroupsAndListsLooksAtItsContext(t *testing.T) {
	const groups, lists = 300, 300
	table := succeed(engine.NewTable([]engine.Column{
		{Name: "a", Values: make([]float64, groups)}, {Name: "b", Values: make([]float64, groups)},
	}, engine.Raw))(t)
	var single []*engine.Group
	for row := range int32(groups) {
		single = append(single, &engine.Group{Name: fmt.Sprint(row), Rows: []int32{row}})
	}
	rule := engine.Requirement{
		Name: "too many", Groups: single, Lists: single[:lists],
		Terms: engine.Terms{Measure: engine.MeasureCount, Selection: inTop(1), Lower: rowsBound(2)},
	}
	index := succeed(engine.DecodeHints(table, engine.Oracle{Rules: []engine.Rule{rule}}, nil))(t)
	f := succeed(engine.NewForecast(t.Context(), index, nil))(t)
	// A thousand tables of 90,000 tallies must give a look at least for every few dozen tables.
	_, err := f.Chance(&expiring{Context: t.Context(), left: 30}, []float64{1, 1}, groups)
	if !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v; want an interruption", err)
	}
}

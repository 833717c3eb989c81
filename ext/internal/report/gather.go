package report

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/confirm"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/plot"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// What a page has room for.
const (
	mostSelections = 4
	mostKeys       = 40
	levels         = 11
)

// mostCurveRows is where a trade-off of four or more columns starts to take minutes, while the rest
// of a report takes seconds.
const mostCurveRows = 200_000

// gatherer asks a snapshot for the facts.
type gatherer struct {
	*facts
	ctx     context.Context
	s       *index.Snapshot
	request Request
}

func gather(ctx context.Context, s *index.Snapshot, r Request) (*facts, error) {
	src := s.Source
	f := &facts{
		Table: name(src.Entry().Name), Key: name(src.KeyName()), Rows: s.Table.Rows(), Skipped: s.Skipped,
		Normalize: src.Normalize, Missing: src.Missing, AnyTies: src.AnyTies,
	}
	warnings, err := src.Warnings(s.Rows)
	if err != nil {
		return nil, err
	}
	for _, warning := range warnings {
		f.Warnings = append(f.Warnings, visible(warning, 2000))
	}
	if src.Where != nil {
		f.Where = &src.Where.Group[0]
	}
	for j, scale := range s.Table.Scales() {
		c := src.Scoring[j]
		f.Columns = append(f.Columns, column{name(src.ScoringNames()[j]), c.Ascending, c.Range != nil, s.Ranges[j][0], s.Ranges[j][1], scale.Divisor})
	}
	for i, written := range src.Rules {
		f.Rules = append(f.Rules, &rule{Rule: written, Terms: sql.TermsOf(written), Number: i + 1})
	}
	g := gatherer{f, ctx, s, r}
	for _, step := range []func() error{g.sides, g.lines, g.nearMarks, g.obstacle, g.round, g.changes, g.curve, g.chances, g.picture, g.check} {
		if err := cmp.Or(step(), ctx.Err()); err != nil {
			return nil, err
		}
	}
	return f, nil
}

func (g gatherer) sides() (err error) {
	add := func(name string, weights []float64) error {
		passes, err := g.s.Engine.Check(g.ctx, weights)
		if err == nil && (g.Sides == nil || !slices.Equal(weights, g.current().Weights)) {
			g.Sides = append(g.Sides, side{name, weights, plot.Shares(weights), passes, math.NaN()})
		}
		return err
	}
	if err := add("current", g.request.Weights); err != nil {
		return err
	}
	if g.request.Chosen != nil {
		if err := add("chosen", g.request.Chosen); err != nil {
			return fmt.Errorf("in the chosen weights: %w", err)
		}
	}
	if g.Nearest, err = g.s.Engine.Closest(g.ctx, engine.NewQuery(g.request.Weights...)); err != nil || g.request.Chosen != nil || g.Nearest.Weights == nil {
		return err
	}
	return add("proposed", g.Nearest.Weights)
}

// lines audits each side.
func (g gatherer) lines() error {
	for _, side := range g.Sides {
		findings, err := g.s.Engine.Audit(g.ctx, side.Weights)
		if err != nil {
			return err
		}
		next := make([]int, len(g.Rules))
		for _, c := range findings {
			written := c.Rule
			r := g.Rules[written]
			if next[written] == len(r.Lines) {
				r.Lines = append(r.Lines, line{Size: c.Size, ListRows: c.ListRows})
			}
			l := &r.Lines[next[written]]
			l.Cells, next[written] = append(l.Cells, cell{c}), next[written]+1
		}
	}
	return nil
}

// nearMarks looks for rows on the pass mark of a share. Those outside its group move its bounds, and
// an audit does not show them.
func (g gatherer) nearMarks() (err error) {
	const width = 2e-12 // of the greatest score: twice a near-tie
	for i, side := range g.Sides {
		var scores []float64
		for _, r := range g.Rules {
			if r.Kind != "share" || r.Mark == nil {
				continue
			} else if scores == nil {
				if scores, err = g.s.Table.Scores(side.Shares, nil); err != nil {
					return err
				}
			}
			reach := width * g.s.Score.Greatest(side.Shares)
			r.NearMark[i] = slices.ContainsFunc(scores, func(score float64) bool { return math.Abs(score-*r.Mark) <= reach })
		}
	}
	return nil
}

// obstacle has the engine say why no weights will do, with the rules by their numbers.
func (g gatherer) obstacle() error {
	if g.Nearest.Status != engine.Unsatisfiable {
		return nil
	}
	why, err := g.s.Engine.Explain(g.ctx)
	if err != nil {
		return err
	}
	var pairs []string
	for _, r := range slices.SortedStableFunc(slices.Values(g.Rules), func(a, b *rule) int { return len(b.Text) - len(a.Text) }) {
		pairs = append(pairs, r.Text, g.nameOf(r))
	}
	g.Obstacle = capital(visible(strings.NewReplacer(pairs...).Replace(why), 1000)) + "."
	return nil
}

// round looks for weights to publish, unless the page already has some that pass and that the
// reader gave. It takes more decimals only if fewer lead much further away.
func (g gatherer) round() error {
	if g.Nearest.Status != engine.Adjusted || g.request.Chosen != nil && g.Sides[len(g.Sides)-1].Passes {
		return nil
	}
	q, least := engine.NewQuery(g.request.Weights...), math.Inf(1)
	for q.Round, q.Digits = true, 2; q.Digits <= 4 && least > 1.1*g.Nearest.Angle+0.03; q.Digits++ {
		a, err := g.s.Engine.Closest(g.ctx, q)
		if err != nil {
			return err
		} else if a.Weights != nil && a.Angle < least {
			g.Round, g.RoundDigits, least = a.Weights, q.Digits, a.Angle
		}
	}
	return nil
}

func (g gatherer) changes() error {
	seen := map[string]bool{}
	for _, r := range g.Rules {
		id := selectionID(r)
		// Nobody enters or leaves the whole ranking.
		if g.other() == nil || r.Limits != nil || r.Top == nil && r.Mark == nil || seen[id] {
			continue
		} else if seen[id] = true; len(g.Changes) == mostSelections {
			g.MoreChanges++
			continue
		}
		d, err := g.s.Engine.Diff(g.ctx, r.Number-1, g.current().Weights, g.other().Weights)
		if err != nil {
			return err
		}
		c := change{Rule: r, Before: d.Before, After: d.After}
		for _, m := range d.Moves {
			way := either(m.Enters, &c.In, &c.Out)
			if way.Count++; way.Count <= mostKeys {
				way.Keys = append(way.Keys, keyInWords(g.s.Key(m.Row)))
			}
		}
		g.Changes = append(g.Changes, c)
	}
	return nil
}

// selectionID is the same for rules that select the same rows.
func selectionID(r *rule) string {
	id := selection(r)
	for _, e := range r.Per {
		id += "," + e.SQL
	}
	return id
}

func keyInWords(key sqlite.Value) string {
	if key.Type == sqlite.Text && strings.TrimSpace(key.Bytes) != "" {
		return name(key.Bytes)
	}
	return name(key.String())
}

// curve varies the first rule with a level that the current weights break, or else the first with one.
func (g gatherer) curve() error {
	var varied *rule
	for _, r := range g.Rules {
		if _, err := r.Level(); err == nil && (varied == nil || varied.holds(0) && !r.holds(0)) {
			varied = r
		}
	}
	if g.CurveTooSlow = varied != nil && len(g.Columns) > 3 && g.Rows > mostCurveRows; varied == nil || g.CurveTooSlow {
		return nil
	}
	curve, err := g.s.Engine.Tradeoff(g.ctx, engine.TradeoffRequest{Query: engine.NewQuery(g.request.Weights...), Rule: varied.Number - 1, Steps: levels})
	g.Curve = &curve
	return err
}

func (g gatherer) chances() (err error) {
	if !g.ranks() || g.hasRule(func(r *rule) bool { return r.Query != nil }) {
		return nil
	}
	forecast, err := engine.NewForecast(g.ctx, g.s.Engine, nil)
	for i := 0; i < len(g.Sides) && err == nil; i++ {
		g.Sides[i].Chance, err = forecast.Chance(g.ctx, g.Sides[i].Weights, g.Rows)
	}
	return err
}

func (g gatherer) picture() (err error) {
	if len(g.Columns) == 1 {
		return nil
	}
	subject := plot.Subject{Index: g.s.Engine, Rules: g.s.Engine.Requirements(), Query: g.current().Weights}
	for _, c := range g.Columns {
		subject.Columns = append(subject.Columns, c.Name)
	}
	if g.other() != nil {
		subject.Answer = g.other().Weights
	}
	if plot.NeedsCells(len(g.Columns)) {
		if subject.Index, err = g.s.WithCells(g.ctx); err != nil {
			return err
		}
	}
	names := namesOf(g.facts)
	names.Count = func(f engine.Finding) string {
		r := g.Rules[f.Rule]
		return either(len(g.Rules) == 1, "", capital(g.nameOf(r))+": ") + lineInWords(r, f)
	}
	g.Map, err = plot.Map(g.ctx, subject, names)
	return err
}

func (g gatherer) check() (err error) {
	var weights []confirm.Weights
	for _, side := range g.Sides {
		weights = append(weights, confirm.Weights{Name: side.Name, Values: side.Weights, Shares: side.Shares})
	}
	g.Check, err = confirm.Write(g.ctx, g.s.Engine, g.s.Source, g.s.Rows, weights...)
	return err
}

package report

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/confirm"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/plot"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// What a page has room for.
const (
	mostChanges     = 4
	mostKeys        = 40
	mostLevels      = 11
	longestTitle    = 300
	longestWarning  = 2000
	longestObstacle = 1000
)

// A trade-off of more columns and rows than these takes minutes, while the rest of a report takes seconds.
const (
	quickTradeoffColumns = 3
	quickTradeoffRows    = 200_000
)

// gatherer asks the engine for the facts.
type gatherer struct {
	*facts
	ctx     context.Context
	subject Subject
	index   *engine.Index
	request Request
}

func gather(ctx context.Context, subject Subject, request Request) (*facts, error) {
	g := gatherer{
		facts: describe(subject, request.Options), ctx: ctx, subject: subject, index: subject.Index, request: request,
	}
	for _, step := range []func() error{
		g.judgeGiven, g.findProposal, g.findTradeoff, g.endTradeoffAtProposal, g.judgeProposal,
		g.findObstacle, g.findPartedTies, g.findChanges, g.findPredictions, g.findChances, g.drawMap, g.writeQuery,
	} {
		if err := cmp.Or(step(), ctx.Err()); err != nil {
			return nil, err
		}
	}
	return g.facts, nil
}

// describe returns the facts that do not depend on any weights.
func describe(subject Subject, options Options) *facts {
	v := vocabulary{rules: subject.Definition.Rules, labels: newLabels(options.Labels)}
	f := &facts{
		definition: subject.Definition,
		table:      name(subject.Name),
		key:        v.columnName(subject.SQL.KeyName()),
		title:      prose.Visible(options.Title, longestTitle),
		date:       name(options.Date),
		rows:       subject.Table.Candidates(),
		knockedOut: subject.Table.Candidates() - subject.Table.Rows(),
		skipped:    subject.Skipped,
	}
	for j, scale := range subject.Table.Scales() {
		given, defined := subject.Columns[j], subject.Definition.Scoring[j]
		c := column{
			name: v.columnName(given.Name), isAscending: defined.Ascending, isFixed: defined.Range != nil,
			worst: given.Least, best: given.Greatest, divisor: scale.Divisor,
		}
		if c.isAscending {
			c.worst, c.best = c.best, c.worst
		}
		f.columns = append(f.columns, c)
	}
	for i, written := range subject.Definition.Rules {
		f.rules = append(f.rules, &rule{Rule: written, index: i, lists: subject.Index.Lists(i)})
	}
	v.columns = f.columns
	f.vocabulary = v
	f.words = subject.Index.Words().Everyday(f.vocabulary)
	for _, warning := range subject.Warnings {
		for _, r := range f.rules {
			warning = strings.ReplaceAll(warning, r.Text, f.words.Name(r.index))
		}
		f.warnings = append(f.warnings, prose.Visible(warning, longestWarning))
	}
	return f
}

// judgeGiven judges the current weights, and any chosen ones.
func (g gatherer) judgeGiven() (err error) {
	g.current, err = g.judge(current, g.request.Current)
	if err != nil {
		return err
	}
	if g.request.Chosen != nil && !slices.Equal(g.request.Chosen, g.request.Current) {
		g.other, err = g.judge(chosen, g.request.Chosen)
		if err != nil {
			return fmt.Errorf("in the chosen weights: %w", err)
		}
	}
	return nil
}

// judgeProposal makes any proposal the other side, and then has all the sides that there are.
func (g gatherer) judgeProposal() (err error) {
	switch {
	case g.proposal == nil:
	case !g.proposal.isShort:
		g.other, err = g.judge(proposed, g.proposal.Weights)
	case !g.isCurrent(g.proposal.Weights):
		g.other, err = g.judge(best, g.proposal.Weights)
	}
	if err == nil {
		g.arrangeLines()
		g.decimals = decimalsOfWeights(g.facts)
	}
	return err
}

func (g gatherer) judge(role role, weights []float64) (s *side, err error) {
	s = &side{role: role, weights: weights}
	s.passes, err = g.index.Check(g.ctx, weights)
	if err != nil {
		return nil, err
	}
	s.shares = plot.Shares(weights)
	s.findings, err = g.index.Audit(g.ctx, weights)
	if err != nil {
		return nil, err
	}
	s.impacts, err = g.index.Impact(g.ctx, weights)
	return s, err
}

// arrangeLines puts the sides' findings side by side. Every audit of an index has the same order.
func (f *facts) arrangeLines() {
	for i, finding := range f.current.findings {
		var l line
		for _, s := range f.sides() {
			l = append(l, cell{Finding: s.findings[i], side: s})
		}
		r := f.rules[finding.Rule]
		r.lines = append(r.lines, l)
	}
}

// findObstacle has the engine say why no weights will do.
func (g gatherer) findObstacle() error {
	if g.nearest.Status != engine.Unsatisfiable {
		return nil
	}
	obstacle, err := g.index.Obstacle(g.ctx)
	if err != nil {
		return err
	}
	if g.proposal != nil { // the page has its own figures for the best weights
		obstacle.Best = nil
	}
	addsNothing := obstacle.Kind == engine.RuleOutOfReach && obstacle.List == nil && obstacle.Mark == nil
	if addsNothing && obstacle.Best == nil && !g.hasSeveralRules() {
		return nil
	}
	g.obstacle = prose.Capital(prose.Visible(g.words.Obstacle(obstacle), longestObstacle)) + "."
	return nil
}

func (g gatherer) findPartedTies() (err error) {
	if g.other != nil && g.other.passes {
		g.partedAtMark, err = g.index.PartsTiesAtMark(g.ctx, g.current.weights, g.other.weights)
	}
	return err
}

// findChanges compares the two sides' selections, or with one side only counts its own.
// Nobody enters or leaves the whole ranking.
func (g gatherer) findChanges() error {
	var different []*rule
	for _, r := range g.rules {
		isNew := !slices.ContainsFunc(different, func(seen *rule) bool { return g.selectSame(seen, r) })
		if isNew && r.Terms.Selection.Kind != engine.SelectAll {
			different = append(different, r)
		}
	}
	shown := different[:min(len(different), mostChanges)]
	g.moreChanges = len(different) - len(shown)
	for _, r := range shown {
		difference, err := g.index.Diff(g.ctx, r.index, g.current.weights, g.last().weights)
		if err != nil {
			return err
		}
		c := change{rule: r, before: difference.Before, after: difference.After}
		for _, move := range difference.Moves {
			if move.Enters {
				g.addMover(&c.in, move.Row)
			} else {
				g.addMover(&c.out, move.Row)
			}
		}
		g.changes = append(g.changes, c)
	}
	return nil
}

func (g gatherer) addMover(m *movers, row int) {
	m.count++
	if m.count <= mostKeys {
		m.keys = append(m.keys, keyInWords(g.subject.Key(row)))
	}
}

// keyInWords writes text as it is, unless it is blank, and any other key as SQL does.
func keyInWords(key value.Value) string {
	if key.Type == value.Text && strings.TrimSpace(key.Bytes) != "" {
		return name(key.Bytes)
	}
	return name(key.String())
}

// isHuge reports whether a trade-off would take far longer than the rest of the page.
func (f *facts) isHuge() bool {
	return len(f.columns) > quickTradeoffColumns && f.rows-f.knockedOut > quickTradeoffRows
}

// findTradeoff varies a rule. Its weights are round, if the current ones are too.
func (g gatherer) findTradeoff() (err error) {
	varied := g.variedRule()
	g.tradeoffTooSlow = varied != nil && g.isHuge()
	if varied == nil || g.tradeoffTooSlow {
		return nil
	}
	ix := g.index
	if step := g.roundStep(); step > 0 && areMultiples(g.inPoints(g.current.shares), step) {
		g.tradeoffStep = step
		ix, err = ix.WithStep(step)
		if err != nil {
			return err
		}
	}
	tradeoff, err := ix.Tradeoff(g.ctx, engine.TradeoffRequest{
		Query: g.query(), Rule: varied.index, Steps: mostLevels,
		Preference: engine.Preference{Outcome: g.subject.Outcome},
	})
	g.tradeoff = &tradeoff
	return err
}

func (g gatherer) findChances() error {
	if !g.ranks() || g.hasRule((*rule).isCustom) {
		return nil
	}
	forecast, err := engine.NewForecast(g.ctx, g.index, nil)
	if err != nil {
		return err
	}
	for _, s := range g.sides() {
		s.chance, err = forecast.Chance(g.ctx, s.weights, g.rows)
		if err != nil {
			return err
		}
	}
	g.hasChances = true
	return nil
}

func (g gatherer) drawMap() (err error) {
	if len(g.columns) == 1 {
		return nil
	}
	subject := plot.Subject{Index: g.index, WithCells: g.subject.WithCells}
	for _, c := range g.columns {
		subject.Columns = append(subject.Columns, c.name)
	}
	g.picture, err = plot.Map(g.ctx, subject, g.current.weights, g.last().weights, namesInFigures(g.facts))
	return err
}

func (g gatherer) writeQuery() (err error) {
	var sets []confirm.Weights
	for _, s := range g.sides() {
		sets = append(sets, confirm.Weights{Name: string(s.role), Values: s.weights, Shares: g.inPoints(s.shares)})
	}
	g.check, err = confirm.Write(g.ctx, g.index, g.definition.Rules, g.subject.SQL, sets)
	return err
}

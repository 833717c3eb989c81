package report

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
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
	g := gatherer{facts: describe(subject), ctx: ctx, subject: subject, index: subject.Index, request: request}
	for _, step := range []func() error{
		g.findSides, g.findObstacle, g.findPartedTies, g.findRoundWeights, g.findChanges,
		g.findTradeoff, g.findChances, g.drawMap, g.writeQuery,
	} {
		if err := cmp.Or(step(), ctx.Err()); err != nil {
			return nil, err
		}
	}
	return g.facts, nil
}

// describe returns the facts that do not depend on any weights.
func describe(subject Subject) *facts {
	f := &facts{
		definition: subject.Definition,
		table:      name(subject.Name),
		key:        name(subject.SQL.KeyName()),
		rows:       subject.Table.Candidates(),
		skipped:    subject.Skipped,
	}
	for _, warning := range subject.Warnings {
		f.warnings = append(f.warnings, prose.Visible(warning, longestWarning))
	}
	for j, scale := range subject.Table.Scales() {
		given, defined := subject.Columns[j], subject.Definition.Scoring[j]
		c := column{
			name: name(given.Name), isAscending: defined.Ascending, isFixed: defined.Range != nil,
			worst: given.Least, best: given.Greatest, divisor: scale.Divisor,
		}
		if c.isAscending {
			c.worst, c.best = c.best, c.worst
		}
		f.columns = append(f.columns, c)
	}
	for i, written := range subject.Definition.Rules {
		f.rules = append(f.rules, &rule{Rule: written, index: i})
	}
	f.vocabulary = vocabulary{columns: f.columns, rules: subject.Definition.Rules}
	f.words = subject.Index.Words().Everyday(f.vocabulary)
	return f
}

// findSides judges the current weights, and those that they are compared with.
func (g gatherer) findSides() (err error) {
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
	g.nearest, err = g.index.Closest(g.ctx, engine.NewQuery(g.request.Current...))
	if err == nil && g.request.Chosen == nil && g.nearest.Status == engine.Adjusted {
		g.other, err = g.judge(proposed, g.nearest.Weights)
	}
	if err != nil {
		return err
	}
	g.arrangeLines()
	return nil
}

func (g gatherer) judge(role role, weights []float64) (*side, error) {
	passes, err := g.index.Check(g.ctx, weights)
	if err != nil {
		return nil, err
	}
	findings, err := g.index.Audit(g.ctx, weights)
	return &side{role: role, weights: weights, shares: plot.Shares(weights), passes: passes, findings: findings}, err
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
	g.obstacle = prose.Capital(prose.Visible(g.words.Obstacle(obstacle), longestObstacle)) + "."
	return nil
}

func (g gatherer) findPartedTies() (err error) {
	if g.other != nil && g.other.passes {
		g.partedAtMark, err = g.index.PartsTiesAtMark(g.ctx, g.current.weights, g.other.weights)
	}
	return err
}

// findRoundWeights looks for weights to publish, unless the reader has chosen some that pass. It
// takes more decimals only if fewer lead much further away than the nearest weights.
func (g gatherer) findRoundWeights() error {
	const fewestDecimals, mostDecimals = 2, 4
	if g.nearest.Status != engine.Adjusted || g.request.Chosen != nil && g.last().passes {
		return nil
	}
	nearEnough := 1.1*g.nearest.Angle + 0.03
	least := math.Inf(1)
	total := strconv.FormatFloat(cmp.Or(g.index.Total(), 1), 'f', -1, 64)
	for decimals := fewestDecimals; decimals <= mostDecimals && least > nearEnough; decimals++ {
		step, _ := strconv.ParseFloat(fmt.Sprintf("%se-%d", total, decimals), 64)
		inSteps, err := g.index.WithStep(step)
		if err != nil {
			break // the total has too many digits for round weights
		}
		answer, err := inSteps.Closest(g.ctx, engine.NewQuery(g.current.weights...))
		if err != nil {
			return err
		}
		if answer.Weights != nil && answer.Angle < least {
			g.round = &roundWeights{shares: plot.Shares(answer.Weights), decimals: decimals}
			least = answer.Angle
		}
	}
	return nil
}

// findChanges compares the two sides' selections. Nobody enters or leaves the whole ranking.
func (g gatherer) findChanges() error {
	if g.other == nil {
		return nil
	}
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
		difference, err := g.index.Diff(g.ctx, r.index, g.current.weights, g.other.weights)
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

// findTradeoff varies the first rule with a level that the current weights break, or else the first with one.
func (g gatherer) findTradeoff() error {
	var varied *rule
	for _, r := range g.rules {
		_, err := r.Requirement().Level()
		if err == nil && (varied == nil || g.current.meets(varied) && !g.current.meets(r)) {
			varied = r
		}
	}
	if varied == nil {
		return nil
	}
	if len(g.columns) > quickTradeoffColumns && g.rows > quickTradeoffRows {
		g.tradeoffTooSlow = true
		return nil
	}
	query := engine.NewQuery(g.current.weights...)
	request := engine.TradeoffRequest{Query: query, Rule: varied.index, Steps: mostLevels}
	tradeoff, err := g.index.Tradeoff(g.ctx, request)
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

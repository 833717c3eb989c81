package rule

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

// MaxGroups is the most groups that an oracle may have.
const MaxGroups = 1024

// maxPrefixes bounds the prefixes of one rule, over all its groups and lists.
const maxPrefixes = 10_000_000

// Oracle is what satisfactory weights meet: rules about their ranking, and limits on themselves.
type Oracle struct {
	// Rules are about lists that have eligible rows.
	Rules []Rule
	// Settled are about the other lists. Where one fails, Rules has its stand-in.
	Settled []Settled
	Limits  []Limit
	AnyTies bool
}

// Compile returns the oracle of some rules that were counted in one table. It calls poll often.
func Compile(written []*Written, anyTies bool, poll func()) (Oracle, error) {
	o := Oracle{AnyTies: anyTies}
	c := &compiler{poll: poll}
	for _, w := range written {
		if err := c.add(&o, w); err != nil {
			return Oracle{}, fmt.Errorf("%s: %w", w.Name, err)
		}
		o.Limits = append(o.Limits, w.LimitsOnShares()...)
	}
	return o, nil
}

// CompileLists returns the rules of a requirement for some lists that the caller has counted.
func CompileLists(r Requirement, lists []List, poll func()) ([]Rule, error) {
	w := &Written{Requirement: r, Census: lists}
	o, err := Compile([]*Written{w}, false, poll)
	return o.Rules, err
}

// compiler is what the measures share while an oracle is compiled.
type compiler struct {
	poll func()
	// fairStar has the FA*IR minimums that were worked out, since lists often have the same top.
	fairStar map[fairStarTest][]int
	// pooledPopulation is that of the last pooled rule that needed one.
	pooled           *Written
	pooledPopulation Population
}

// add compiles a rule into an oracle.
func (c *compiler) add(o *Oracle, w *Written) error {
	if w.Measure == Passes && o.AnyTies {
		return errors.New("a black box cannot be tried on every order of exact ties: let the key order them")
	}
	if err := w.checkTops(); err != nil {
		return err
	}
	fails := false
	for i := range w.Census {
		list := &w.Census[i]
		rules := c.compileList(w, list)
		if list.Ineligible == 0 || list.Ranked() > 0 {
			o.Rules = append(o.Rules, rules...)
			continue
		}
		for _, r := range rules {
			settled, err := settle(r)
			if err != nil {
				return err
			}
			o.Settled = append(o.Settled, settled)
			if !settled.Holds && !fails {
				fails = true
				o.Rules = append(o.Rules, settled.StandIn())
			}
		}
	}
	return nil
}

// compileList returns the rules for one list: those that bind, and then one for each small group.
func (c *compiler) compileList(w *Written, list *List) []Rule {
	draft := Rule{From: w, List: list.Members, Census: list, Ineligible: list.ineligibleByGroup()}
	places := list.Places(w.Selection)
	if w.Selection.AtMark() {
		draft.Mark = w.Total.Share(w.Selection.Mark)
	} else {
		draft.K = places
	}
	rules := w.Measure.measurer().compile(c, draft, list.Binding())
	for i := range list.Groups {
		if list.IsSmall(i) {
			shown := draft
			shown.Kind = Quota
			shown.Small = true
			shown.Groups = list.Groups[i : i+1 : i+1]
			shown.Max = places
			shown.Minimums, shown.Maximums = w.Minimums, w.Maximums // for a drawn table in which it is not small
			rules = append(rules, shown)
		}
	}
	return rules
}

func (w *Written) checkTops() error {
	prefixes := 0
	for _, list := range w.Census {
		s := list.Selection(w.Selection)
		if list.Members == nil && list.Ineligible == 0 && s.Kind == Top && s.Top > list.Rows {
			return fmt.Errorf("k is %d, above the number of rows: take a top of 1 to %d", s.Top, list.Rows)
		}
		prefixes += list.Places(s) * len(list.Groups)
	}
	if w.IsPrefix() && w.Measure != Count && prefixes > maxPrefixes {
		return fmt.Errorf("%d prefixes over all groups, past the limit of %d: take a smaller top",
			prefixes, maxPrefixes)
	}
	return nil
}

// perGroup returns a rule for each of a list's groups, which fill completes.
func (c *compiler) perGroup(draft Rule, list List, fill func(r *Rule, size int)) []Rule {
	rules := make([]Rule, len(list.Groups))
	for i := range rules {
		c.poll()
		rules[i] = draft
		rules[i].Groups = list.Groups[i : i+1 : i+1]
		fill(&rules[i], list.Sizes[i])
	}
	return rules
}

// Layout returns what the oracle needs of the points. Stored cells depend on its order.
func (o Oracle) Layout() rows.Layout {
	layout := rows.Layout{AnyTies: o.AnyTies}
	seenLists, seenGroups := map[*rows.Group]bool{}, map[*rows.Group]bool{}
	for i := range o.Rules {
		r := &o.Rules[i]
		if !seenLists[r.List] {
			seenLists[r.List] = true
			layout.Lists = append(layout.Lists, r.List)
		}
		for _, g := range r.Groups {
			if !seenGroups[g] {
				seenGroups[g] = true
				layout.Groups = append(layout.Groups, g)
			}
		}
		if r.AtMark() && !slices.Contains(layout.Marks, r.Mark) {
			layout.Marks = append(layout.Marks, r.Mark)
		}
	}
	if layout.Lists == nil {
		layout.Lists = []*rows.Group{nil}
	}
	return layout
}

// Validate refuses an oracle that is too large for the engine, or whose limits do not fit the table.
func (o Oracle) Validate(t *rows.Table) error {
	for _, l := range o.Limits {
		if err := l.Validate(t.Columns()); err != nil {
			return fmt.Errorf("%s: %w", l.Name, err)
		}
	}
	layout, ranked := o.Layout(), t.Rows()
	for _, list := range layout.Lists {
		if list != nil {
			ranked += len(list.Rows)
		}
	}
	switch {
	case len(layout.Groups) > MaxGroups:
		return fmt.Errorf("%d groups, over the limit of %d: merge some", len(layout.Groups), MaxGroups)
	case ranked > math.MaxInt32:
		return fmt.Errorf("the lists hold over %d rows in all: let rules about the same list share it", math.MaxInt32)
	}
	return nil
}

package rule

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

// MaxGroups is the most groups that an oracle may have.
const MaxGroups = 1024

// maxRatioDenominator keeps a ratio's exact arithmetic within machine words.
const maxRatioDenominator = 1e9

// Validate checks the oracle against a table.
func (o Oracle) Validate(t *rows.Table) error {
	for _, l := range o.Limits {
		if err := l.validate(t.Columns()); err != nil {
			return fmt.Errorf("%s: %w", l.Name, err)
		}
	}
	checked := map[*rows.Group]bool{}
	for _, r := range o.Rules {
		if err := o.validateRule(r, t.Rows(), checked); err != nil {
			return fmt.Errorf("%s: %w", r.About().Name, err)
		}
	}
	if err := o.checkOverlaps(t.Rows()); err != nil {
		return err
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

func (o Oracle) validateRule(r Rule, n int, checked map[*rows.Group]bool) error {
	if _, box := r.(BlackBox); box && o.AnyTies {
		return errors.New("a black box cannot be tried on every order of exact ties: let the key order them")
	}
	groups, ranked := r.Counted(), n
	if list := r.About().List; list != nil {
		groups, ranked = append(groups[:len(groups):len(groups)], list), len(list.Rows)
	}
	for _, g := range groups {
		if !checked[g] {
			if err := validateGroup(g, n); err != nil {
				return err
			}
			checked[g] = true
		}
	}
	if err := r.validate(); err != nil {
		return err
	}
	if _, marked := r.(PassMark); !marked && (r.Top() < 1 || r.Top() > ranked) {
		return fmt.Errorf("k is %d, but there are %d rows: take a top of 1 to %d", r.Top(), ranked, ranked)
	}
	return nil
}

// checkOverlaps refuses a ratio at a pass mark whose groups share a row.
func (o Oracle) checkOverlaps(n int) error {
	var seenBy []int // by row: the last rule, from 1, to count it
	var checked []*rows.Group
	for i, r := range o.Rules {
		m, ok := r.(PassMark)
		if !ok || m.Ratio == nil || !slices.ContainsFunc(m.Groups, func(g *rows.Group) bool { return !slices.Contains(checked, g) }) {
			continue
		}
		if checked = m.Groups; seenBy == nil {
			seenBy = make([]int, n)
		}
		for _, g := range m.Groups {
			for _, row := range g.Rows {
				if seenBy[row] == i+1 {
					return fmt.Errorf("%s: row %d is in two of its groups: give groups that do not overlap", m.Name, row)
				}
				seenBy[row] = i + 1
			}
		}
	}
	return nil
}

func (l Limit) validate(columns int) error {
	switch {
	case len(l.Coefficients) != columns:
		return fmt.Errorf("%d coefficients for %d scoring columns: give one per column", len(l.Coefficients), columns)
	case slices.ContainsFunc(l.Coefficients, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }):
		return errors.New("a coefficient is infinite or not a number: use finite ones")
	case !(l.Min < math.Inf(1) && l.Max > math.Inf(-1)):
		return fmt.Errorf("the limit runs from %g to %g: give numbers, or an infinity for an open end", l.Min, l.Max)
	}
	return nil
}

func (r PassMark) validate() error {
	if math.IsNaN(r.Mark) || math.IsInf(r.Mark, 0) {
		return fmt.Errorf("the pass mark is %g: give a finite score", r.Mark)
	}
	if r.Ratio == nil {
		return nil
	}
	return ImpactRatio{Scope: r.Scope, Groups: r.Groups, Ratio: r.Ratio.Ratio}.validate()
}

func (r Quota) validate() error { return nil }

func (r PrefixQuota) validate() error {
	if r.Min != nil && r.Max != nil && len(r.Min) != len(r.Max) {
		return fmt.Errorf("%d minimums but %d maximums: give one of each per prefix", len(r.Min), len(r.Max))
	}
	return nil
}

func (r ImpactRatio) validate() error {
	switch {
	case r.Ratio == nil || r.Ratio.Sign() < 0 || r.Ratio.Cmp(big.NewRat(1, 1)) > 0:
		return errors.New("the ratio must be from 0 to 1, such as 0.8")
	case r.Ratio.Denom().Cmp(big.NewInt(maxRatioDenominator)) > 0:
		return errors.New("the ratio has too many decimals: the limit is 9")
	case len(r.Groups) < 2 && (r.List == nil || len(r.Groups) == 0):
		return errors.New("an impact ratio compares groups: give it at least two")
	}
	return nil
}

func (r BlackBox) validate() error {
	if r.Passes == nil {
		return errors.New("no judge: set Judge")
	}
	return nil
}

func validateGroup(g *rows.Group, n int) error {
	if g == nil || len(g.Rows) == 0 {
		return errors.New("a group has no rows: a limit on nobody would only look fair")
	}
	previous := int32(-1)
	for _, row := range g.Rows {
		if row <= previous || int(row) >= n {
			return fmt.Errorf("group %s lists row %d: list rows of 0 to %d in increasing order", g.Name, row, n-1)
		}
		previous = row
	}
	return nil
}

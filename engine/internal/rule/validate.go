package rule

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

// MaxGroups is the most groups that an oracle may have.
const MaxGroups = 1024

// maxRatioDenominator keeps a ratio's exact arithmetic within machine words.
const maxRatioDenominator = 1e9

// Validate checks the oracle against a table of n rows, and returns its distinct groups.
func (o Oracle) Validate(n int) ([]*rows.Group, error) {
	var groups []*rows.Group
	seen := map[*rows.Group]bool{}
	for _, r := range o.Rules {
		if _, box := r.(BlackBox); box && o.AnyTies {
			return nil, fmt.Errorf("%s: a black box cannot be tried on every order of exact ties: let the key order them", r.Label())
		}
		if err := r.validate(); err != nil {
			return nil, fmt.Errorf("%s: %w", r.Label(), err)
		}
		if k := r.Top(); k < 1 || k > n {
			return nil, fmt.Errorf("%s: k is %d, but there are %d rows: take a top of 1 to %d", r.Label(), k, n, n)
		}
		for _, g := range r.Counted() {
			if seen[g] {
				continue
			}
			if err := validateGroup(g, n); err != nil {
				return nil, fmt.Errorf("%s: %w", r.Label(), err)
			}
			seen[g], groups = true, append(groups, g)
		}
	}
	if len(groups) > MaxGroups {
		return nil, fmt.Errorf("%d groups, over the limit of %d: merge some", len(groups), MaxGroups)
	}
	return groups, nil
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
	case len(r.Groups) < 2:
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

package engine

import (
	"errors"
	"fmt"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// Groups keep their addresses on the way down and back, since those identify them.

func (r Quota) compile(list *rows.Group) rule.Rule {
	return rule.Quota{Scope: rule.Scope{Name: r.Name, List: list}, Group: (*rows.Group)(r.Group), K: r.K, Min: r.Min, Max: r.Max}
}

func (r PrefixQuota) compile(list *rows.Group) rule.Rule {
	return rule.PrefixQuota{Scope: rule.Scope{Name: r.Name, List: list}, Group: (*rows.Group)(r.Group), Min: r.Min, Max: r.Max}
}

func (r ImpactRatio) compile(list *rows.Group) rule.Rule {
	compiled := rule.ImpactRatio{Scope: rule.Scope{Name: r.Name, List: list}, K: r.K, Ratio: r.Ratio, Strict: r.Strict}
	for _, g := range r.Groups {
		compiled.Groups = append(compiled.Groups, (*rows.Group)(g))
	}
	return compiled
}

func (r BlackBox) compile(list *rows.Group) rule.Rule {
	compiled := rule.BlackBox{Scope: rule.Scope{Name: r.Name, List: list}, K: r.K}
	if r.Judge != nil {
		compiled.Passes = r.Judge.Passes
	}
	return compiled
}

func (o Oracle) compile() (rule.Oracle, error) {
	compiled := rule.Oracle{AnyTies: o.AnyTies}
	if len(o.Rules) == 0 || slices.Contains(o.Rules, nil) {
		return compiled, errors.New("the oracle has no rule, or a nil one: give at least one rule")
	}
	for _, r := range o.Rules {
		if limit, ok := r.(Limit); ok {
			compiled.Limits = append(compiled.Limits, rule.Limit(limit))
			continue
		}
		ranking := r
		if per, ok := r.(Per); ok {
			if ranking = per.Rule; per.List == nil {
				return compiled, errors.New("a Per has no list: set List, or give its rule by itself")
			}
		}
		switch ranking.(type) {
		case Quota, PrefixQuota, ImpactRatio, BlackBox, MarkQuota, MarkShare, MarkRatio:
		case Per, Limit, nil:
			return compiled, fmt.Errorf("a Per holds a %T: give it one rule about the ranking", ranking)
		default:
			return compiled, fmt.Errorf("a rule is a %T: pass rules by value", ranking)
		}
		compiled.Rules = append(compiled.Rules, r.compile(nil))
	}
	return compiled, nil
}

// A limit is no rule about the ranking, and so is compiled apart.
func (r Limit) compile(*rows.Group) rule.Rule { return nil }

func (r Per) compile(*rows.Group) rule.Rule { return r.Rule.compile((*rows.Group)(r.List)) }

func (r MarkQuota) compile(list *rows.Group) rule.Rule {
	return rule.PassMark{Scope: rule.Scope{Name: r.Name, List: list}, Groups: []*rows.Group{(*rows.Group)(r.Group)}, Mark: r.Mark, Min: r.Min, Max: r.Max}
}

func (r MarkShare) compile(list *rows.Group) rule.Rule {
	compiled := MarkQuota{Name: r.Name, Group: r.Group, Mark: r.Mark}.compile(list).(rule.PassMark)
	compiled.Share = &rule.Share{Min: r.Min, Max: r.Max, StrictMin: r.StrictMin, StrictMax: r.StrictMax}
	return compiled
}

func (r MarkRatio) compile(list *rows.Group) rule.Rule {
	ratio := ImpactRatio{r.Name, r.Groups, 0, r.Ratio, r.Strict}.compile(list).(rule.ImpactRatio)
	return rule.PassMark{Scope: ratio.Scope, Groups: ratio.Groups, Mark: r.Mark, Ratio: &ratio}
}

package words

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// Obstacle says why no weights satisfy the oracle, and how near any come.
func (w Writer) Obstacle(o cause.Obstacle) string {
	sentence := w.blame(o)
	if o.Mark != nil {
		return sentence + "; " + w.markOffScale(*o.Mark)
	}
	if o.Best == nil {
		return sentence
	}
	joint := "; "
	if o.Kind == cause.RuleOutOfReach || o.Kind == cause.ListsClash {
		joint = ": "
	}
	sentence += joint + w.best(o.Rules[0], *o.Best)
	if o.WithinLimits != nil {
		sentence += "; within the limits on the weights, " + w.best(o.Rules[0], *o.WithinLimits)
	}
	return sentence
}

// blame says what cannot be met.
func (w Writer) blame(o cause.Obstacle) string {
	switch o.Kind {
	case cause.NoObstacle:
		return "nothing stands in the way: some weights meet the oracle"
	case cause.Undecided:
		return NoneFound(cause.Rounding{})
	case cause.BoundsClash:
		lower, upper := o.Demands[0], o.Demands[1]
		subject := w.blamed(o, lower.Group) + " cannot be met by any ranking: its bounds clash, since it needs"
		if len(o.Rules) > 1 {
			subject = w.blamed(o, lower.Group) + " contradict each other: they need"
		}
		return fmt.Sprintf("%s %s and %s %s", subject, amount(lower), amount(upper), amongSelected(o.K))
	case cause.GroupSize:
		d := o.Demands[0]
		ranked := "rows"
		if w.rules[d.Rule].HasIneligible() {
			ranked = "eligible rows"
		}
		return fmt.Sprintf("%s cannot be met by any ranking: it needs %s %s, and %d of the %d %s are in the group",
			w.blamed(o, d.Group), amount(d), amongSelected(d.K), o.Size, o.ListRows, ranked)
	case cause.NobodyEligible:
		return w.blamed(o, nil) + " cannot be met by any ranking: " + nobodyEligible
	case cause.QuotasContradict:
		return fmt.Sprintf("the limits of %s contradict each other by arithmetic alone: "+
			"no %d of these rows meet them all (%s)", w.blamed(o, nil), o.K, w.demands(o.Demands))
	case cause.CountOutOfReach:
		d := o.Demands[0]
		among := amongSelected(d.K)
		if d.K == 0 {
			among = plural(o.Count, "reaches the mark", "reach the mark")
		}
		subject := w.blamed(o, d.Group)
		if d.Upper {
			return fmt.Sprintf("%s cannot be met: at least %d %s, %d allowed", subject, o.Count, among, d.Rows)
		}
		return fmt.Sprintf("%s cannot be met: at most %d %s, %d needed", subject, o.Count, among, d.Rows)
	case cause.RuleOutOfReach:
		return w.blamed(o, nil) + " cannot be met by any weights"
	case cause.ListsClash:
		return w.blamed(o, nil) + " cannot be met in all its lists by the same weights"
	case cause.LimitOutOfReach:
		return w.blamed(o, nil) + " cannot be met by any weights that sum to " + w.total().String()
	case cause.LimitsContradict:
		return w.blamed(o, nil) + " contradict each other: no weights are within them all"
	case cause.OneAtATime:
		return w.blamed(o, nil) + " can be met only one at a time, not together"
	case cause.RulesClash:
		return w.blamed(o, nil) + " cannot be met together"
	}
	return ""
}

// blamed names an obstacle's rules, with its list, and with a group unless that is nil or adds nothing.
func (w Writer) blamed(o cause.Obstacle, g *rows.Group) string {
	var names, scope []string
	for _, number := range o.Rules {
		names = append(names, w.ruleName(number))
	}
	if group := w.groupBesideRule(o.Rules[0], g); group != "" {
		scope = append(scope, "for "+spellBlanks(group, g))
	}
	if o.List != nil && w.naming.List != nil {
		scope = append(scope, "in the list "+w.listName(o.Rules[0], o.List))
	} else if o.List != nil {
		scope = append(scope, "in the list of "+spellBlanks(label(o.List), o.List))
	}
	if scope == nil {
		return strings.Join(names, " and ")
	}
	return strings.Join(names, " and ") + ", " + strings.Join(scope, " ") + ","
}

// spellBlanks returns what a group is called, with any blank value in its own name called so.
func spellBlanks(called string, g *rows.Group) string {
	values := strings.Split(g.Name, ", ")
	isBlank := func(value string) bool { return strings.TrimSpace(value) == "" }
	if called != label(g) || !slices.ContainsFunc(values, isBlank) {
		return called
	}
	for i, value := range values {
		if isBlank(value) {
			values[i] = "the blank value '" + value + "'"
		}
	}
	return strings.Join(values, ", ")
}

func amongSelected(k int) string {
	if k == 0 {
		return "of those that reach the mark"
	}
	return fmt.Sprint("of the top ", k)
}

// amount says how many rows a demand asks for, or allows.
func amount(d cause.Demand) string {
	bound := fmt.Sprint(d.Rows)
	if d.Share != nil {
		share, _ := d.Share.Float64()
		bound = decimal(100*share, 9) + "%"
	}
	if d.Upper {
		return span{upper: bound, strictUpper: d.Strict}.String()
	}
	return span{lower: bound, strictLower: d.Strict}.String()
}

// demands lists the first few of some demands.
func (w Writer) demands(all []cause.Demand) string {
	const mostShown = 6
	var clauses []string
	for _, d := range all[:min(len(all), mostShown)] {
		clauses = append(clauses, amount(d)+" "+amongSelected(d.K)+" for "+w.groupName(d.Rule, d.Group))
	}
	if len(all) > mostShown {
		clauses = append(clauses, fmt.Sprintf("and %d more", len(all)-mostShown))
	}
	return strings.Join(clauses, ", ")
}

// best says how near weights come to a rule, and whether it is proved that none come nearer.
func (w Writer) best(number int, b cause.Best) string {
	written := w.rules[number]
	var parts []string
	if len(written.Groups) > 1 && written.Measure != rule.ImpactRatio {
		parts = append(parts, "groups")
	}
	if len(written.Census) > 1 {
		parts = append(parts, "lists")
	}
	if written.IsPrefix() {
		parts = append(parts, "prefixes")
	}
	var sentence string
	if parts != nil {
		sentence = "in all its " + strings.Join(parts, " and ") + " at once, "
	}
	if b.OtherBoundHeld {
		sentence += "with its other bound held, "
	}
	if b.Proved {
		sentence += "the best that any weights reach is " + levelReached(b.Level)
	} else {
		sentence += "the best found, which is not proved to be the best there is, is " + levelReached(b.Level)
	}
	if asked, err := written.Level(); err == nil && asked.Value.Cmp(b.Level.Value) == 0 {
		sentence += " exactly, which its strict bound leaves out"
	}
	if b.Binding.Group != nil {
		sentence += w.binding(b.Binding)
	}
	return sentence
}

// levelReached writes a level, rounded toward the looser side so that a miss never looks like a pass.
func levelReached(level rule.Level) string {
	value := roundedLooser(level.Value, level.Upper)
	switch level.Kind {
	case rule.CountLevel:
		return "a count of " + level.Value.RatString()
	case rule.ShareLevel:
		return "a share of " + value
	case rule.OffsetLevel:
		if size, isNegative := strings.CutPrefix(value, "-"); isNegative {
			return "a share of population - " + size
		}
		return "a share of population + " + value
	case rule.FactorLevel:
		return "a share of " + value + " * population"
	case rule.RatioLevel:
		return "a ratio of " + value
	}
	return ""
}

// roundedLooser writes a number with three decimals, or up to 9 if it would seem to be 0. It
// rounds a lower bound down, and an upper bound up.
func roundedLooser(x *big.Rat, up bool) string {
	unit := big.NewInt(1000)
	for digits := 3; ; digits++ {
		whole, rest := new(big.Int).DivMod(new(big.Int).Mul(x.Num(), unit), x.Denom(), new(big.Int))
		if up && rest.Sign() != 0 {
			whole.Add(whole, big.NewInt(1))
		}
		if whole.Sign() != 0 || x.Sign() == 0 || digits == 9 {
			return new(big.Rat).SetFrac(whole, unit).FloatString(digits)
		}
		unit.Mul(unit, big.NewInt(10))
	}
}

// binding gives the counts that keep the best weights from a stricter level.
func (w Writer) binding(f cause.Finding) string {
	var where string
	if f.List != nil {
		where = " in the list " + w.listName(f.Rule, f.List)
	}
	if w.rules[f.Rule].Measure == rule.ImpactRatio {
		return w.bindingRates(f, where)
	}
	if group := w.groupBesideRule(f.Rule, f.Group); group != "" {
		where = " for " + group + where
	}
	if f.Fewest != f.Most {
		return fmt.Sprintf(" (from %d to %d %s as ties fall%s)", f.Fewest, f.Most, w.among(f), where)
	}
	return fmt.Sprintf(" (%d %s%s)", f.Count, w.among(f), where)
}

// bindingRates gives the two rates that make a ratio, and warns if either is of few rows.
func (w Writer) bindingRates(f cause.Finding, where string) string {
	if f.Leader.Group == nil || f.Leader.Group == f.Group {
		return ""
	}
	var sentence string
	if f.IsCertain() && f.Fewest == f.Most {
		sentence = fmt.Sprintf(" (%s beside %s%s)", w.rate(f.Rule, f.Rate()), w.rate(f.Rule, f.Leader), where)
	}
	for _, rate := range []cause.Rate{f.Rate(), f.Leader} {
		if rate.IsOfFew() {
			sentence += fmt.Sprintf("; %s has only %s%s, so one row can decide the ratio",
				w.groupName(f.Rule, rate.Group), counted(rate.Size, "row", "rows"), where)
		}
	}
	return sentence
}

// markOffScale says that the weights make no difference to who reaches a mark, and what to do.
func (w Writer) markOffScale(m cause.MarkOffScale) string {
	who := "no row reaches"
	if m.AllReach {
		who = "every row reaches"
	}
	digits := 4
	for digits < 17 && !m.AllReach && decimal(m.Greatest, digits) == decimal(m.Mark, digits) {
		digits++
	}
	scores := fmt.Sprintf("from %s to %s", decimal(m.Least, digits), decimal(m.Greatest, digits))
	cure := "give a mark " + scores
	if !m.Raw {
		cure = "use normalize=raw to score the columns as they are, or " + cure
	}
	sum := "weights are scaled to sum to 1, so for a scorecard in points give their sum as the option total"
	if w.total() != 0 {
		sum = "the weights are points that add up to " + w.total().String()
	}
	return fmt.Sprintf("under any weights %s the mark of %s, since scores run %s, so the mark seems to be on another "+
		"scale than the scores or the weights: %s; %s", who, decimal(m.Mark, 12), scores, cure, sum)
}

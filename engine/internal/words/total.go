package words

import (
	"fmt"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// figures are the numbers of a finding on a total or a mean, in words. A bound that there is not is "".
type figures struct {
	value, least, greatest string
	bounds                 span
}

// figuresOf writes a finding's numbers with enough digits that none seems to equal a bound that it misses.
func figuresOf(f cause.Finding) figures {
	const fewestDigits, mostDigits, exactDigits = 6, 17, 12
	t := f.Total
	digits := fewestDigits
	write := func(x float64) string { return prose.Significant(x, max(digits, wholeDigits(x))) }
	misleads := func(x float64) bool {
		return x < t.AtLeast && write(x) == write(t.AtLeast) || x > t.AtMost && write(x) == write(t.AtMost)
	}
	for !f.OK && digits < mostDigits && (misleads(f.Value) || misleads(t.Least) || misleads(t.Greatest)) {
		digits++
	}
	// A bound that was typed is shown as it was.
	writeBound := func(x float64) string {
		if typed := prose.Significant(x, exactDigits); digits < exactDigits && typed == prose.Significant(x, 15) {
			return typed
		}
		return write(x)
	}
	written := figures{value: write(f.Value), least: write(t.Least), greatest: write(t.Greatest)}
	if t.HasMinimum() {
		written.bounds.lower = writeBound(t.AtLeast)
	}
	if t.HasMaximum() {
		written.bounds.upper = writeBound(t.AtMost)
	}
	return written
}

// wholeDigits returns how many digits a number has before its point, up to 15.
func wholeDigits(x float64) int { return min(len(strings.TrimPrefix(prose.Fixed(x, 0), "-")), 15) }

// missed states the bound that a finding on a total breaks.
func (g figures) missed(f cause.Finding) string {
	if f.Cause == cause.TotalTooLow || f.Cause != cause.TotalTooHigh && f.Total.Least < f.Total.AtLeast {
		return "at least " + g.bounds.lower + " needed"
	}
	return "at most " + g.bounds.upper + " allowed"
}

// totalFailure is [Writer.failure] for a total or a mean.
func (w Writer) totalFailure(f cause.Finding) string {
	subject, among := w.brokenFor(f), w.among(f)
	g := figuresOf(f)
	quantity := "the total "
	if w.rules[f.Rule].Measure == rule.Mean {
		quantity = "the mean "
	}
	switch {
	case f.Cause == cause.NoKnownValue && f.K == 0:
		return subject + ": nobody reaches the mark, so there is no mean"
	case f.Cause == cause.NoKnownValue:
		return subject + ": none " + among + " has a value, so there is no mean"
	case f.Cause == cause.OnlyTies && f.Total.MayBeUnknown():
		return subject + " only by ties at the cut: they can fall so that none " + among + " has a value"
	case f.Cause == cause.OnlyTies:
		return fmt.Sprintf("%s only by ties at the cut: %s%s is from %s to %s as they fall, but %s",
			subject, quantity, among, g.least, g.greatest, g.missed(f))
	case f.K == 0:
		return fmt.Sprintf("%s: nobody reaches the mark, so the total is 0, but %s", subject, g.missed(f))
	}
	return fmt.Sprintf("%s: %s%s is %s%s, but %s", subject, quantity, among, g.value, unknownValues(f), g.missed(f))
}

// unknownValues says how many of the selected rows have no value, if any.
func unknownValues(f cause.Finding) string {
	if unknown := f.K - f.Total.Known; unknown > 0 {
		return fmt.Sprintf(" (leaving out %d with no value)", unknown)
	}
	return ""
}

// totalDemand is [Writer.Demand] for a total or a mean.
func totalDemand(f cause.Finding) string {
	switch bounds := figuresOf(f).bounds; {
	case bounds.lower != "":
		return "needs " + bounds.String()
	case bounds.upper != "":
		return "allows " + bounds.String()
	}
	return "allows any value"
}

// Quantity names what a rule adds up, as in "average income".
func (e Everyday) Quantity(index int) string {
	if e.rules[index].Measure == rule.Mean {
		return "average " + e.vocabulary.GroupedBy(index)
	}
	return "total " + e.vocabulary.GroupedBy(index)
}

// totalStatement states a rule on a total or a mean.
func (e Everyday) totalStatement(r *rule.Written) string {
	return "Among " + e.Selection(r.Number) + ", the " + e.Quantity(r.Number) + " must be " + e.Bounds(r.Number) +
		". Candidates with no value are left out."
}

// valueBound states one bound of a total or a mean.
func valueBound(r *rule.Written, b *rule.Bound) string {
	if !isRelative(b) {
		return written(b.Value, 1)
	}
	population := "the average of all candidates"
	if r.Lists != nil && !r.Pooled {
		population = "the average of their whole list"
	}
	text := multiple(written(b.Population, 1), population)
	switch size, isNegative := strings.CutPrefix(written(b.Value, 1), "-"); {
	case size == "0":
		return text
	case isNegative:
		return text + " minus " + size
	default:
		return text + " plus " + size
	}
}

// whyTotalBroken is [Everyday.whyBroken] for a total or a mean.
func (e Everyday) whyTotalBroken(weights string, f cause.Finding) string {
	name, g := e.Name(f.Rule), figuresOf(f)
	selected := "the top " + prose.Whole(f.K) + e.inList(f)
	if e.rules[f.Rule].Selection.AtMark() {
		selected = "the " + prose.Whole(f.K) + e.inList(f) + " who " + prose.Plural(f.K, "reaches", "reach") +
			" the pass mark"
	}
	const tiesDecide = " Ties at the cut-off decide, and a rule must hold however they fall."
	under := "Under " + weights + ", "
	reached := under + "the " + e.Quantity(f.Rule) + " of " + selected + " is "
	demand := ". " + prose.Capital(name) + " " + totalDemand(f) + "."
	switch {
	case f.K == 0:
		return under + "nobody" + e.inList(f) + " reaches the pass mark of " + name + "."
	case f.Cause == cause.NoKnownValue:
		return under + "none of " + selected + " has a value for the " + e.Quantity(f.Rule) + ", which breaks " +
			name + "."
	case f.Cause == cause.OnlyTies && f.Total.MayBeUnknown():
		return under + "it can happen that none of " + selected + " has a value for the " + e.Quantity(f.Rule) +
			", which breaks " + name + "." + tiesDecide
	case f.Cause == cause.OnlyTies:
		return reached + "from " + g.least + " to " + g.greatest + demand + tiesDecide
	}
	return reached + g.value + demand
}

// Reached writes the total or the mean of a finding that has one. It is "no value" for the mean of none.
func (w Writer) Reached(f cause.Finding) string {
	if f.Total.Known == 0 && w.rules[f.Rule].Measure == rule.Mean {
		return "no value"
	}
	return figuresOf(f).value
}

// totalDetail is [Everyday.Detail] for a total or a mean.
func totalDetail(f cause.Finding) string {
	text, g := totalDemand(f), figuresOf(f)
	if unknown := f.K - f.Total.Known; unknown > 0 {
		text += "; " + prose.Whole(unknown) + " selected " + prose.Plural(unknown, "has", "have") + " no value"
	}
	if g.least != g.greatest {
		text += "; ties make it " + g.least + " to " + g.greatest
	}
	return text
}

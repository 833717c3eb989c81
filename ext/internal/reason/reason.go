// Package reason says in one sentence why weights fail, or why a query has no answer.
//
// It promises that every number in a sentence comes from the engine, and that it blames
// ties only where some order of them meets the count. It assumes that it is given the rules
// of the index that made the findings.
package reason

import (
	"context"
	"fmt"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// Writer writes the reasons of one index.
type Writer struct {
	columns []string
	rules   []engine.Rule
}

// New returns the writer for some scoring columns, an oracle's rules, and a query's own limits.
func New(columns []string, rules []engine.Rule, limits ...engine.Limit) Writer {
	w := Writer{columns, slices.Clip(rules)}
	for _, limit := range limits {
		w.rules = append(w.rules, limit)
	}
	return w
}

// OfAnswer says why a query got a status other than [engine.Unchanged].
func (w Writer) OfAnswer(ctx context.Context, ix *engine.Index, query engine.Query, status engine.Status) (string, error) {
	decimals := fmt.Sprint(query.Digits, " ", plural(query.Digits, "decimal", "decimals"))
	switch {
	case status == engine.Unsatisfiable:
		return ix.Explain(ctx)
	case status == engine.TooCoarse:
		return "no weights with " + decimals + " are satisfactory, though finer ones are: ask for more digits", nil
	case status == engine.Unknown && query.Round:
		return "no satisfactory weights with " + decimals + " were found within the effort: ask for more digits, or a higher effort", nil
	case status == engine.Unknown:
		return "no satisfactory weights were found within the effort, nor proved not to exist: ask with a higher effort", nil
	}
	findings, err := ix.Audit(ctx, query.Weights)
	if err != nil {
		return "", err
	}
	broken := w.failures(findings)
	if len(broken) == 0 && query.Round {
		return "the query is satisfactory, but scaled to sum to 1 it is no set of weights with " + decimals + " that is", nil
	} else if len(broken) == 0 {
		return "the query lies within rounding of breaking a rule", nil
	}
	// A failure that no order of ties would mend is the one to show.
	sentence := w.sentence(broken[max(0, slices.IndexFunc(broken, func(f failure) bool { return !f.onlyTies }))])
	if others := len(broken) - 1; others > 0 {
		sentence += fmt.Sprintf(" (%d more %s too)", others, plural(others, "check fails", "checks fail"))
	}
	return sentence, nil
}

// OfFindings returns a sentence for each finding of one audit, which is empty if that is OK.
func (w Writer) OfFindings(findings []engine.Finding) []string {
	sentences := make([]string, len(findings))
	for _, f := range w.failures(findings) {
		sentences[f.place] = w.sentence(f)
	}
	return sentences
}

func plural(n int, one, several string) string {
	if n == 1 {
		return one
	}
	return several
}

// Package reason says in one sentence why weights fail, or why a query has no answer.
//
// It promises that every number in a sentence comes from the engine, and that it blames
// ties only where some order of them meets the count, or an answer is within a hair of its
// query. It assumes that it is given the rules of the index that made the findings.
package reason

import (
	"context"
	"fmt"
	"slices"
	"strings"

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

// hair is the angle under which an answer does no more than settle ties at the cut.
const hair = 1e-6

// Weights that settle ties by a hair, such as [0.99999999, 1.00000001], are no use to publish.
const roundCure = "for round weights that pass however ties fall, ask the index with digits, such as digits = 2"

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
		return "the query is satisfactory, but scaled to sum to 1 it has more than " + decimals, nil
	} else if len(broken) == 0 {
		return "the query lies within rounding of breaking a rule", nil
	}
	if !query.Round && !slices.ContainsFunc(broken, func(f failure) bool { return !f.onlyTies }) {
		return w.summary(broken) + "; " + roundCure, nil
	}
	return w.summary(broken), nil
}

// WithTies adds to the reason for an answer that ties decide, if the answer shows that and the
// counts did not. They cannot for a black box, nor always for a ratio or a share at a pass mark.
func (w Writer) WithTies(ctx context.Context, ix *engine.Index, query engine.Query, answer engine.Answer, sentence string) (string, error) {
	if answer.Status != engine.Adjusted || answer.Angle >= hair || query.Round || strings.HasSuffix(sentence, roundCure) {
		return sentence, nil
	}
	findings, err := ix.Audit(ctx, query.Weights)
	if slices.ContainsFunc(w.failures(findings), failure.isAboutRanking) {
		sentence += "; ties at the cut decide, and the answer only settles them: " + roundCure
	}
	return sentence, err
}

// summary states the worst failure of each of the first few rules, and counts the rest.
func (w Writer) summary(broken []failure) string {
	const mostRules = 3
	var worst []failure
	for _, f := range broken {
		switch i := slices.IndexFunc(worst, func(old failure) bool { return old.Name == f.Name }); {
		case i < 0 && len(worst) < mostRules:
			worst = append(worst, f)
		case i >= 0 && f.miss() > worst[i].miss():
			worst[i] = f
		}
	}
	var clauses []string
	for _, f := range worst {
		clauses = append(clauses, w.sentence(f))
	}
	sentence := strings.Join(clauses, "; ")
	if others := len(broken) - len(worst); others > 0 {
		sentence += fmt.Sprintf(" (%d more %s too)", others, plural(others, "check fails", "checks fail"))
	}
	return sentence
}

// OfFindings returns a sentence for each finding of one audit, which is empty if that is OK.
func (w Writer) OfFindings(findings []engine.Finding) []string {
	sentences := make([]string, len(findings))
	for _, f := range w.failures(findings) {
		if sentences[f.place] = w.sentence(f); f.onlyTies {
			sentences[f.place] += "; " + roundCure
		}
	}
	return sentences
}

func plural(n int, one, several string) string {
	if n == 1 {
		return one
	}
	return several
}

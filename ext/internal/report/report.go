// Package report writes one self-contained HTML page about some weights, for readers who know no SQL.
//
// It promises that the page has no script and fetches nothing; that users' text stays text; that it
// calls proved only what the engine has proved; and that a part which does not apply is left out
// with a word. It diagnoses nothing, and needs no database: causes and their sentences come from the
// engine, and the rest from a [Subject].
package report

import (
	"cmp"
	"context"
	_ "embed" // for the style sheet

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/confirm"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/plot"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// Subject is an index, and all that only the database knows about it.
type Subject struct {
	// Definition has a rule for each of the index's own, in the same order.
	Definition *sql.Definition
	Index      *engine.Index
	Table      *engine.Table
	// WithCells is that of a [plot.Subject].
	WithCells func(context.Context) (*engine.Index, error)

	// Name is that of the user's table.
	Name    string
	Columns []Column
	// Skipped counts the rows that were left out for a missing value.
	Skipped  int
	Warnings []string
	// Outcome has the values of the definition's outcome, or is nil.
	Outcome *engine.Outcome
	// Key returns the key of one of the table's rows.
	Key func(row int) value.Value
	// SQL writes the pieces of the confirming query.
	SQL confirm.Source
}

// Column is a scoring column.
type Column struct {
	Name string
	// Least and Greatest are the ends of its scale, in its own units.
	Least, Greatest float64
}

// Request says which weights to report on.
type Request struct {
	// Current are compared with Chosen. If those are nil, the page proposes round weights that pass
	// or, where none do, the weights that come closest.
	Current, Chosen []float64
	Options
}

// Write returns the page.
func Write(ctx context.Context, subject Subject, request Request) (string, error) {
	f, err := gather(ctx, subject, request)
	if err != nil {
		return "", err
	}
	return render(f), nil
}

//go:embed report.css
var styleSheet string

const head = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>%s</title>
<style>
%s</style>
</head>
<body>
<main>`

// section is one part of the page, after the verdict.
type section struct {
	id, title string
	write     func(*page, *facts)
}

func sectionsOf(f *facts) []section {
	sections := []section{
		{id: "rules", title: prose.Capital(f.words.Oracle()), write: writeRules},
		{id: "weights", title: "The weights", write: writeWeights},
		{id: "impact", title: "Each group’s selection rate", write: writeImpact},
		{id: "counts", title: "What is required, and what is reached", write: writeCounts},
	}
	if f.outcome != nil {
		sections = append(sections, section{id: "outcome", title: "What the weights predict", write: writeOutcome})
	}
	return append(sections, []section{
		{id: "moves", title: "Who enters and who leaves", write: writeMoves},
		{id: "cost", title: "What a stricter or looser rule would cost", write: writeCost},
		{id: "map", title: "The map of weights", write: writeMap},
		{id: "formula", title: "How a score is worked out", write: writeScoring},
		{id: "proof", title: "What is proved, and what is not", write: writeProof},
		{id: "check", title: "Check it yourself", write: writeCheck},
	}...)
}

func render(f *facts) string {
	p := &page{}
	p.add(head, cmp.Or(f.title, "Ranking report: "+f.table), markup(styleSheet))
	writeVerdict(p, f)
	if len(f.warnings) > 0 {
		p.add(`<aside id="warnings"><h2>Look at the data first</h2>`)
		p.list(f.warnings)
		p.add(`</aside>`)
	}
	for _, s := range sectionsOf(f) {
		p.add(`<section id="%s"><h2>%s</h2>`, s.id, s.title)
		s.write(p, f)
		p.add(`</section>`)
	}
	p.add("<footer>Made by sqlite-fair %s.</footer>\n</main>", sql.Version)
	p.add("%s\n</body>\n</html>", markup(plot.Definitions))
	return p.String()
}

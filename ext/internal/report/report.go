// Package report writes one self-contained HTML page about some weights, for readers who know no SQL.
//
// It promises that the page has no script and fetches nothing; that users' text stays text; that it
// calls proved only what the engine has proved; and that a part which does not apply is left out
// with a word. It assumes that a snapshot is in use for the whole of a call.
package report

import (
	"context"
	_ "embed" // for the style sheet

	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/plot"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/version"
)

// Request says what to report on.
type Request struct {
	// Weights are the current ones. Chosen, if nil, are the nearest that are satisfactory.
	Weights, Chosen []float64
}

// Write returns the page.
func Write(ctx context.Context, s *index.Snapshot, r Request) (string, error) {
	f, err := gather(ctx, s, r)
	if err != nil {
		return "", err
	}
	return render(f), nil
}

//go:embed report.css
var styleSheet string

func render(f *facts) string {
	p := &page{}
	first, second, mood := headlineOf(f)
	p.add(`<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Ranking report: %s</title>
<style>
%s</style>
</head>
<body>
<main>
<header class="%s">
<p class="kicker"><b>Ranking report</b> <span>%s</span> <span>%s</span></p>
<h1>%s <span>%s</span></h1>`, f.Table, markup(styleSheet), mood, f.Table, counted(f.Rows, "candidate", "candidates"), first, second)
	writeVerdict(p, f)
	p.add(`</header>`)
	if len(f.Warnings) > 0 {
		p.add(`<aside id="warnings"><h2>Look at the data first</h2>`)
		p.list(f.Warnings)
		p.add(`</aside>`)
	}
	for _, s := range []struct {
		id, title string
		write     func(*page, *facts)
	}{
		{"rules", "The " + f.theRule(), writeRules},
		{"weights", "The weights", writeWeights},
		{"counts", "How each group fares", writeCounts},
		{"moves", "Who enters and who leaves", writeMoves},
		{"cost", "What a stricter or looser rule would cost", writeCost},
		{"map", "The map of weights", writeMap},
		{"proof", "What is proved, and what is not", writeProof},
		{"check", "Check it yourself", writeCheck},
	} {
		p.add(`<section id="%s"><h2>%s</h2>`, s.id, s.title)
		s.write(p, f)
		p.add(`</section>`)
	}
	p.add("<footer>Made by sqlite-fair %s.</footer>\n</main>\n%s\n</body>\n</html>", version.Number, markup(plot.Definitions))
	return p.String()
}

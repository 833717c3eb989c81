package report

import (
	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/plot"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// namesInFigures returns what the pictures call the weights and the counts.
func namesInFigures(f *facts) plot.Names {
	count := func(finding engine.Finding) string {
		if f.hasSeveralRules() {
			return prose.Capital(f.words.Name(finding.Rule)) + ": " + f.vocabulary.line(finding)
		}
		return f.vocabulary.line(finding)
	}
	return plot.Names{
		Query: "current weights", Answer: string(f.last().role) + " weights", Count: count, Weight: f.weightInWords,
	}
}

func writeMap(p *page, f *facts) {
	if len(f.columns) == 1 {
		p.say("There is no map: with one column, all weights give the same ranking.")
		return
	}
	p.say(howToReadMap(f))
	p.figure(f.picture)
}

func howToReadMap(f *facts) string {
	switch len(f.columns) {
	case 2:
		strip := "Each point from left to right is one way to divide the weight between the two columns. " +
			"The strip shows which of them meet " + f.words.Oracle() + "."
		if f.ranks() {
			return strip + " Above it is how the count changes."
		}
		return strip
	case 3:
		return "Each point of the triangle is one way to divide the weight between the three columns. " +
			"The nearer it is to a corner, the more that column counts."
	}
	way := "each row changes one weight from nothing to the whole, while the others keep their proportions"
	if f.other != nil {
		way = "this goes in equal steps from the current weights to the " + string(f.other.role) + " ones"
	}
	return "The weights of " + prose.Whole(len(f.columns)) + " columns do not fit on a flat map. " +
		"So " + way + ", and tries " + f.words.Oracle() + " at each step."
}

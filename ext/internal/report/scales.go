package report

import (
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

func writeScales(p *page, f *facts) {
	p.add(`<h3>How the columns are scaled</h3>`)
	sentence, divides := scalingInWords(f.definition.Normalize)
	isAscending := func(c column) bool { return c.isAscending }
	if f.definition.Normalize == engine.Raw && slices.ContainsFunc(f.columns, isAscending) {
		sentence += " A column in which lower is better is subtracted."
	}
	p.say(sentence, missingInWords(f))
	head := headings("Column", "Worst", "Best")
	if divides {
		head += headings("Divided by")
	}
	p.startTable("scales", head)
	for _, c := range f.columns {
		figures := cells(prose.Significant(c.worst, 10), prose.Significant(c.best, 10))
		switch {
		case divides && c.divisor == 0:
			figures += cells("–")
		case divides:
			figures += cells(prose.Significant(c.divisor, 6))
		}
		p.row(c.name, c.remarks(), figures)
	}
	p.endTable()
}

// scalingInWords explains a normalization, and says whether it divides the values.
func scalingInWords(normalization engine.Normalization) (sentence string, divides bool) {
	switch normalization {
	case engine.MinMax:
		return "Before it is weighted, each column is put on a scale " +
			"from 0, for its worst value, to 1, for its best.", true
	case engine.ZScore:
		return "Before it is weighted, each value is measured from its column’s worst, " +
			"and divided by the column’s standard deviation.", true
	case engine.Unscaled:
		return "Each value is measured from its column’s worst, and stays in the column’s own units.", false
	case engine.Raw:
	}
	return "The columns are not scaled: each value is weighted as it stands.", false
}

// missingInWords says what becomes of missing values. It is "" where there can be none.
func missingInWords(f *facts) string {
	switch f.definition.Missing {
	case sql.MissingWorst:
		return "A missing value counts as its column’s worst value."
	case sql.MissingSkip:
		return "Rows with a missing value in these columns are not ranked. There " +
			prose.Plural(f.skipped, "is ", "are ") + prose.Whole(f.skipped) + "."
	case sql.MissingError:
	}
	return ""
}

func (c column) remarks() string {
	var remarks []string
	if c.isAscending {
		remarks = append(remarks, "lower is better")
	}
	if c.isFixed {
		remarks = append(remarks, "range fixed in advance")
	}
	if c.divisor == 0 {
		remarks = append(remarks, "the same for all, so it adds nothing")
	}
	return strings.Join(remarks, "; ")
}

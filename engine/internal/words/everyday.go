package words

import (
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// Everyday writes about an oracle for readers who know neither SQL nor the manual. It calls rows
// candidates, and rules by their numbers. Its methods take a rule's index in the oracle.
type Everyday struct {
	Writer
	vocabulary Vocabulary
}

// Vocabulary has the words for what the engine knows only as rows and numbers.
type Vocabulary interface {
	// Column names a scoring column.
	Column(column int) string
	// Members says who is in one of a rule's groups, as in: whose sex is “F”.
	Members(rule int, group *rows.Group) string
	// List says what the rows of one of a rule's lists share, as in: year is 2016.
	List(rule int, list *rows.Group) string
	// GroupedBy says what makes the groups of a rule that has one for each value, as in: sex and race.
	// Of a total or a mean, it says what is added up.
	GroupedBy(rule int) string
	// ListedBy says what makes a rule's lists.
	ListedBy(rule int) string
}

// Everyday returns the writer for readers who know neither SQL nor the manual.
func (w Writer) Everyday(vocabulary Vocabulary) Everyday {
	naming := Naming{
		Rule: func(index int) string {
			return prose.Plural(len(w.rules), "the rule", "rule "+prose.Whole(index+1))
		},
		Group: func(index int, group *rows.Group) string {
			if !w.rules[index].Each {
				return ""
			}
			return "the group " + vocabulary.Members(index, group)
		},
		List:   func(index int, list *rows.Group) string { return "where " + vocabulary.List(index, list) },
		Column: vocabulary.Column,
	}
	return Everyday{Writer: w.With(naming), vocabulary: vocabulary}
}

// Oracle names all the rules together.
func (e Everyday) Oracle() string { return prose.Plural(len(e.rules), "the rule", "the rules") }

// Name names one rule.
func (e Everyday) Name(index int) string { return e.ruleName(index) }

// Selection names the candidates that a rule looks at.
func (e Everyday) Selection(index int) string {
	switch selection := e.rules[index].Selection; selection.Kind {
	case rule.Top:
		return "the top " + prose.Whole(selection.Top)
	case rule.TopShare:
		if e.rules[index].HasIneligible() {
			return "the top " + percentage(selection.Share) + " of the eligible candidates"
		}
		return "the top " + percentage(selection.Share)
	case rule.ListTop:
		if r := e.rules[index]; len(r.Tops) == 1 {
			return "the top " + prose.Whole(r.Tops[0])
		}
		return "those who get a place"
	case rule.PassMark:
		return "those who score " + prose.Significant(selection.Mark, 15) + " or more"
	case rule.WholeList:
	}
	return "the whole ranking"
}

package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// Options are the user's own words for a page. Each may be empty.
type Options struct {
	Title, Date string
	// Labels maps a column's name, or a group's text, to the words to show. Those that match nothing
	// are not used, so that one set can serve several reports.
	Labels map[string]string
}

const labelsExample = `{"gpa": "Grade average", "sex = 'F'": "Women"}`

// ParseOptions reads a JSON object of title, date and labels. A null counts as absent.
func ParseOptions(text string) (options Options, err error) {
	var fields map[string]any
	if json.Unmarshal([]byte(text), &fields) != nil || fields == nil {
		return Options{}, errors.New("malformed JSON, or no object: " +
			`write {"title": "Admissions", "date": "1 May 2026", "labels": ` + labelsExample + "}")
	}
	for _, key := range slices.Sorted(maps.Keys(fields)) {
		switch key {
		case "title":
			options.Title, err = textOf("title", fields[key])
		case "date":
			options.Date, err = textOf("date", fields[key])
		case "labels":
			options.Labels, err = labelsOf(fields[key])
		default:
			err = fmt.Errorf("unknown option %q: use title, date or labels", name(key))
		}
		if err != nil {
			return Options{}, err
		}
	}
	return options, nil
}

func textOf(what string, field any) (string, error) {
	text, isText := field.(string)
	if !isText && field != nil {
		return "", fmt.Errorf("%s is not text: put it in double quotes", what)
	}
	return strings.TrimSpace(text), nil
}

func labelsOf(field any) (map[string]string, error) {
	object, isObject := field.(map[string]any)
	if !isObject && field != nil {
		return nil, errors.New("labels is not a JSON object: write it as " + labelsExample)
	}
	all := map[string]string{}
	for _, key := range slices.Sorted(maps.Keys(object)) {
		text, err := textOf(fmt.Sprintf("the label of %q", name(key)), object[key])
		if err != nil {
			return nil, err
		}
		all[key] = text
	}
	return all, nil
}

// labels look up the user's words. Each look-up gives "" where there are none.
type labels struct{ byText, bySQL map[string]string }

func newLabels(given map[string]string) labels {
	const longestLabel = 200
	l := labels{byText: map[string]string{}, bySQL: map[string]string{}}
	for _, key := range slices.Sorted(maps.Keys(given)) {
		l.byText[key] = prose.Visible(given[key], longestLabel)
		l.bySQL[folded(key)] = l.byText[key]
	}
	return l
}

// ofValue returns the label of a value, which must match exactly.
func (l labels) ofValue(value string) string { return l.byText[value] }

// ofSQL returns the label of a name or an expression, however that is spaced or capitalized.
func (l labels) ofSQL(text string) string {
	if label, found := l.byText[text]; found {
		return label
	}
	return l.bySQL[folded(text)]
}

// folded returns SQL with no spaces, capitals or double quotes outside its strings, and no parentheses around it.
func folded(text string) string {
	inString := false
	text = strings.Map(func(r rune) rune {
		inString = inString != (r == '\'')
		switch {
		case inString:
			return r
		case unicode.IsSpace(r) || r == '"':
			return -1
		}
		return unicode.ToLower(r)
	}, text)
	if strings.HasPrefix(text, "(") && strings.HasSuffix(text, ")") {
		return text[1 : len(text)-1]
	}
	return text
}

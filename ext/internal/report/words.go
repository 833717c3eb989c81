package report

import (
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

func writeRules(p *page, f *facts) {
	p.add(`<ol class="rules %s">`, either(len(f.Rules) == 1, "single", "several"))
	for _, r := range f.Rules {
		p.add(`<li>%s<span class="written">As written: <code>%s</code></span></li>`, ruleInWords(r, f.Columns), visible(r.Text, math.MaxInt))
	}
	p.add(`</ol>`)
	if f.Where != nil {
		p.say("Only those " + whose(*f.Where) + " are candidates.")
	}
}

// ruleInWords states a rule in sentences.
func ruleInWords(r *rule, columns []column) (text string) {
	switch r.Kind {
	case "weight":
		return limitInWords(r.Limits, columns)
	case "passes":
		text = capital(selection(r)) + " must pass a custom test."
	case "fair_star":
		text = "All the way down " + selection(r) + ", " + who(r) + " must never fall clearly behind what they would get if each place went to them with a chance of " +
			exact(r.Proportion, 100) + "%. This is the FA*IR test, at a significance of " + exact(r.Significance, 1) + "."
	case "impact_ratio":
		text = "With candidates grouped by " + groupedBy(r.Group) + ", each group’s selection rate must be " + ratioDemand(r) + " of the highest group’s. " +
			"A group’s rate is the share of it that is among " + selection(r) + "."
		if r.Lower.Offset.Cmp(big.NewRat(4, 5)) == 0 && !r.Strict {
			text += " This is the four-fifths rule."
		}
	default:
		text = quotaInWords(r)
	}
	if r.Per != nil {
		text += " Candidates are ranked in separate lists by " + groupedBy(r.Per) + ", and this must hold in every one."
	}
	return text
}

func ratioDemand(r *rule) string {
	return either(r.Strict, "more than ", "at least ") + exact(r.Lower.Offset, 100) + "%"
}

func quotaInWords(r *rule) (text string) {
	relative := false
	bound := func(b *sql.Bound) string {
		switch {
		case r.Kind == "count":
			return exact(b.Offset, 1)
		case b.Factor.Sign() == 0:
			return exact(b.Offset, 100) + "%"
		}
		relative = true
		words := strings.TrimPrefix(exact(b.Factor, 1)+" times their share of ", "1 times ") + either(r.Per == nil, "all candidates", "their list")
		if margin := exact(new(big.Rat).Abs(b.Offset), 100); margin != "0" {
			words += either(b.Offset.Sign() > 0, " plus ", " minus ") + margin + either(margin == "1", " percentage point", " percentage points")
		}
		return words
	}
	var demand string
	switch {
	case r.Upper == nil:
		demand = either(r.Strict, "more than ", "at least ") + bound(r.Lower)
	case r.Lower == nil:
		demand = either(r.Strict, "less than ", "at most ") + bound(r.Upper)
	case bound(r.Lower) == bound(r.Upper):
		demand = "exactly " + bound(r.Lower)
	default:
		demand = "at least " + bound(r.Lower) + " and at most " + bound(r.Upper)
	}
	if text = capital(demand) + " of " + selection(r) + either(r.Lower == nil && !r.Strict, " may be ", " must be ") + who(r) + "."; relative || r.Each {
		text = "Among " + selection(r) + ", the " + either(r.Kind == "count", "number", "share") + " of " + who(r) + " must be " + demand + "."
	}
	if r.EveryPrefix {
		text += " The same goes for every shorter top, from the first place on, with a minimum rounded down and a maximum rounded up."
	}
	return text
}

// selection names the candidates that a rule looks at.
func selection(r *rule) string {
	switch {
	case r.Mark != nil:
		return "those who score " + significant(*r.Mark, 15) + " or more"
	case r.Top == nil:
		return "the whole ranking"
	case r.TopIsShare:
		return "the top " + exact(r.Top, 100) + "%"
	case r.Top.Num().IsInt64():
		return "the top " + whole(int(r.Top.Num().Int64()))
	}
	return "the top " + exact(r.Top, 1)
}

// who names the candidates that a rule counts.
func who(r *rule) string {
	if r.Each {
		return "candidates of each group by " + groupedBy(r.Group)
	}
	return "candidates " + whose(r.Group[0])
}

// whose says which candidates meet a condition.
func whose(e sql.Expression) string {
	if words := conditionInWords(e); words != "" {
		return "whose " + words
	}
	return "who meet the condition " + visible(e.Text, 300)
}

func groupedBy(expressions []sql.Expression) string {
	var names []string
	for _, e := range expressions {
		if tokens := sql.Tokens(e.SQL); len(tokens) == 1 && columnInWords(tokens[0]) != "" {
			names = append(names, columnInWords(tokens[0]))
		} else if words := conditionInWords(e); words != "" {
			names = append(names, "whether "+words)
		} else {
			names = append(names, either(len(expressions) > 1, "("+name(e.Text)+")", name(e.Text)))
		}
	}
	return series(names, "and")
}

// groupInWords names one of a rule's groups, as in: sex is “F”.
func groupInWords(r *rule, g *engine.Group) string {
	if r.Each {
		return valueInWords(r.Group, g)
	} else if words := conditionInWords(r.Group[0]); words != "" {
		return words
	}
	return visible(r.Group[0].Text, 300)
}

// valueInWords names a group of EACH, or a list of PER.
func valueInWords(expressions []sql.Expression, g *engine.Group) string {
	if words := conditionInWords(expressions[0]); len(expressions) == 1 && words != "" && (g.Name == "0" || g.Name == "1") {
		return either(g.Name == "1", words, denial(expressions[0]))
	}
	value := "“" + name(g.Name) + "”"
	if _, err := strconv.ParseFloat(g.Name, 64); err == nil {
		value = name(g.Name)
	}
	return groupedBy(expressions) + either(len(expressions) == 1, " is ", " are ") + value
}

// denial restates the opposite of a condition.
func denial(e sql.Expression) string {
	opposites := map[string]string{"=": "<>", "==": "<>", "<>": "=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
	if tokens := sql.Tokens(e.SQL); len(tokens) == 3 {
		words, _ := comparisonInWords([]string{tokens[0], opposites[tokens[1]], tokens[2]})
		return words
	}
	return "(" + conditionInWords(e) + ") is false"
}

var operators = map[string]string{
	"=": "is", "==": "is", "<>": "is not", "!=": "is not", "<": "is under", "<=": "is at most", ">": "is over", ">=": "is at least",
}

// conditionInWords restates comparisons of columns with constants, all joined by AND or all by OR.
// It returns "" for anything else.
func conditionInWords(e sql.Expression) string {
	var parts []string
	tokens, joint := sql.Tokens(e.SQL), ""
	for {
		words, rest := comparisonInWords(tokens)
		if parts = append(parts, words); words == "" || len(parts) > 4 {
			return ""
		} else if len(rest) == 0 {
			return strings.Join(parts, " "+joint+" ")
		}
		next := strings.ToLower(rest[0])
		if next != "and" && next != "or" || joint != "" && joint != next {
			return ""
		}
		tokens, joint = rest[1:], next
	}
}

// comparisonInWords restates the comparison that starts some tokens, or returns "".
func comparisonInWords(tokens []string) (words string, rest []string) {
	if len(tokens) < 3 || columnInWords(tokens[0]) == "" {
		return "", nil
	}
	subject, operator := columnInWords(tokens[0]), strings.ToLower(tokens[1])
	switch value := constantInWords(tokens[2]); {
	case value != "" && operators[operator] != "":
		return subject + " " + operators[operator] + " " + value, tokens[3:]
	case value != "" && operator == "between" && len(tokens) >= 5 && strings.EqualFold(tokens[3], "and") && constantInWords(tokens[4]) != "":
		return subject + " is from " + value + " to " + constantInWords(tokens[4]), tokens[5:]
	case operator != "in" || tokens[2] != "(":
		return "", nil
	}
	var values []string
	for rest = tokens[3:]; len(rest) >= 2 && constantInWords(rest[0]) != "" && len(values) < 12; rest = rest[2:] {
		if values = append(values, constantInWords(rest[0])); rest[1] == ")" {
			return subject + " is " + series(values, "or"), rest[2:]
		} else if rest[1] != "," {
			break
		}
	}
	return "", nil
}

func columnInWords(token string) string {
	switch first := []rune(token)[0]; {
	case first == '`':
		return name(strings.ReplaceAll(token[1:len(token)-1], "``", "`"))
	case (unicode.IsLetter(first) || first == '_') && !strings.Contains(token, "'"):
		return name(token)
	}
	return ""
}

func constantInWords(token string) string {
	switch {
	case token[0] == '\'':
		return "“" + name(strings.ReplaceAll(token[1:len(token)-1], "''", "'")) + "”"
	case '0' <= token[0] && token[0] <= '9':
		return name(token)
	}
	return ""
}

// limitInWords states the engine's limits behind one that was written.
func limitInWords(limits []engine.Limit, columns []column) string {
	const most = 3
	var sentences []string
	alike := len(limits) == len(columns) && len(columns) > 1
	for j, l := range limits {
		if sentence := linearInWords(l, columns); len(sentences) < most && !slices.Contains(sentences, sentence) {
			sentences = append(sentences, sentence)
		}
		if alike {
			own := make([]float64, len(columns))
			own[j] = 1
			alike = slices.Equal(l.Coefficients, own) && l.Min == limits[0].Min && l.Max == limits[0].Max
		}
	}
	if demand, single := strings.CutPrefix(sentences[0], "The weight of "+columns[0].Name); alike && single {
		return "Every weight" + demand
	} else if len(limits) > most {
		sentences = append(sentences, "The same goes for the other columns.")
	}
	return strings.Join(sentences, " ")
}

func linearInWords(l engine.Limit, columns []column) string {
	var added, taken []string
	for j, c := range l.Coefficients {
		if term := strings.TrimPrefix(significant(math.Abs(c), 6)+" times the weight of ", "1 times ") + columns[j].Name; c > 0 {
			added = append(added, term)
		} else if c < 0 {
			taken = append(taken, term)
		}
	}
	if added == nil {
		added, taken, l.Min, l.Max = taken, nil, -l.Max, -l.Min
	}
	bound := func(x float64) string {
		switch others := strings.Join(taken, " plus "); {
		case taken == nil:
			return significant(100*x, 6) + "%"
		case x == 0:
			return others
		default:
			return others + either(x > 0, " plus ", " minus ") + significant(100*math.Abs(x), 6) + " percentage points"
		}
	}
	subject := strings.Join(added, " plus ") + " must be "
	switch lower, upper := !math.IsInf(l.Min, 0), !math.IsInf(l.Max, 0); {
	case added == nil && (l.Min > 0 || l.Max < 0):
		return "No weights can meet this limit, since they cancel out of it."
	case added == nil || !lower && !upper:
		return "Any weights meet this limit."
	case !upper:
		return capital(subject) + "at least " + bound(l.Min) + "."
	case !lower:
		return capital(subject) + "at most " + bound(l.Max) + "."
	case l.Min == l.Max:
		return capital(subject) + "exactly " + bound(l.Min) + "."
	}
	return capital(subject) + "at least " + bound(l.Min) + " and at most " + bound(l.Max) + "."
}

package sql

import "fmt"

// Reading is what SQLite takes a value for.
type Reading int

// The readings that can go wrong without an error.
const (
	asIs        Reading = iota
	AsCondition         // any text that is no number is false
	AsNumber            // text is its leading digits, or else 0
	AsTime              // 'now' is the clock
	AsModifier          // 'localtime' is the machine's time zone
)

// Misreading is an operand whose value SQLite has misread.
type Misreading struct {
	Reading Reading
	// Text is the operand as written, and SQL gives its value.
	Text, SQL string
}

// maxGuardedBytes bounds the SQL of the guards, each of which repeats its scope.
const maxGuardedBytes = 900 << 10

// Guarded returns SQL that gives what one of the rule's expressions gives, unless SQLite
// misreads a value in it and that changes the outcome for a row. Then it evaluates the SQL
// that refuse returns, which should raise an error. It calls fair_number. Guarded returns
// "" if the expression has no such risk.
func (r Rule) Guarded(e Expression, refuse func(Misreading) string) string {
	root := e.Tree()
	g := guard{conversions: conversions{}, refuse: refuse, room: maxGuardedBytes}
	if r.Query != nil || r.Each {
		g.conversions.find(root, asIs, scope{root: root, outcome: valueOutcome})
	} else {
		g.conversions.find(root, AsCondition, scope{root: root, outcome: truthOutcome})
	}
	if len(g.conversions) == 0 {
		return ""
	}
	return root.Rewrite(g.guarded)
}

// guard rewrites the conversions of one expression.
type guard struct {
	conversions conversions
	refuse      func(Misreading) string
	// room is the bytes that further guards may take.
	room int
}

// guarded returns a node with a guard around it, or "" if it needs none.
func (g *guard) guarded(n *Node) string {
	c, found := g.conversions[n]
	if !found || g.room < 0 {
		return ""
	}
	value := "(" + n.SQL() + ")"
	condition := doubtful(c.reading, value)
	if c.reading < AsTime {
		condition += " AND (" + g.changesOutcome(n, c.scope) + ")"
	}
	refusal := g.refuse(Misreading{Reading: c.reading, Text: n.Text, SQL: value})
	g.room -= len(condition) + len(refusal)
	if g.room < 0 {
		return ""
	}
	inner := n.Rewrite(func(part *Node) string {
		if part == n {
			return ""
		}
		return g.guarded(part)
	})
	return "CASE WHEN " + condition + " THEN " + refusal + " ELSE " + inner + " END"
}

// changesOutcome returns the condition that a scope's outcome is another once a node is read as it was meant.
func (g *guard) changesOutcome(n *Node, around scope) string {
	actual := fmt.Sprintf(around.outcome, around.root.SQL())
	alone := fmt.Sprintf(around.outcome, around.root.Rewrite(func(part *Node) string {
		if part != n {
			return ""
		}
		return g.asMeant(n)
	}))
	differs := actual + " IS NOT " + alone
	// One misreading may hide another, as in a AND b, so all are also corrected together.
	if together := fmt.Sprintf(around.outcome, around.root.Rewrite(g.asMeant)); together != alone {
		differs += " OR " + actual + " IS NOT " + together
	}
	for part := range around.root.All() {
		if part.is("COLLATE") {
			return "SELECT " + differs // or the collation would spread to whatever the node is compared with
		}
	}
	return differs
}

// doubtful returns the condition that SQLite may misread a value.
func doubtful(reading Reading, value string) string {
	// The comparison turns text into a number only if all of it is one.
	notNumber := fmt.Sprintf("typeof(%[1]s) = 'text' AND CAST(%[1]s AS NUMERIC) <> +%[1]s", value)
	switch reading {
	case AsTime:
		return "lower(" + value + ") IN ('now', 'subsec', 'subsecond')"
	case AsModifier:
		return "lower(" + value + ") IN ('localtime', 'utc')"
	case AsCondition:
		return notNumber + " AND trim(" + value + ") <> ''"
	case AsNumber, asIs:
	}
	return notNumber
}

// What a person takes doubtful text for. To take only the leading digits, as of '12 years', is a common idiom.
const (
	meantCondition = "lower(trim(%[1]s)) NOT IN ('false', 'no')"
	meantNumber    = "coalesce(fair_number(%[1]s), fair_number(%[1]s, 'comma'), " +
		"CASE WHEN lower(trim(%[1]s)) IN ('true', 't', 'yes', 'y') THEN 1 " +
		"WHEN lower(trim(%[1]s)) IN ('false', 'no') THEN 0 " +
		"WHEN substr(ltrim(%[1]s, ' +-.'), 1, 1) BETWEEN '0' AND '9' THEN %[1]s END)"
)

// asMeant returns a node with its doubtful values read as a person would, or "" if it has no such reading.
func (g *guard) asMeant(n *Node) string {
	reading := g.conversions[n].reading
	var meant string
	switch reading {
	case asIs, AsTime, AsModifier:
		return ""
	case AsCondition:
		meant = meantCondition
	case AsNumber:
		meant = meantNumber
	}
	value := "(" + n.SQL() + ")"
	return "CASE WHEN " + doubtful(reading, value) + " THEN " + fmt.Sprintf(meant, value) + " ELSE " + value + " END"
}

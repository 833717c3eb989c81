package sql

import (
	"slices"
	"strings"
)

// DateFunctions are SQLite's functions that can read the clock, though it calls
// them deterministic.
func DateFunctions() []string {
	return []string{"date", "time", "datetime", "julianday", "unixepoch", "strftime", "timediff"}
}

// findClock returns the first call that plainly depends on when or where it runs, or nil.
func findClock(tree *Node) *Node {
	for n := range tree.All() {
		if n.Kind == CallNode && slices.Contains(DateFunctions(), n.Name) && readsClock(n) {
			return n
		}
	}
	return nil
}

// readsClock reports whether a call of a date function asks for the clock or the time zone.
func readsClock(call *Node) bool {
	hasTime := false // a call with no time value means now
	for i, argument := range call.Operands {
		if argumentReading(call.Name, i, len(call.Operands)) == AsTime && argument.Text != "*" {
			hasTime = true
			if isText(argument, "subsec", "subsecond") {
				return true
			}
		}
	}
	for n := range call.All() {
		if isText(n, "now", "localtime", "utc") {
			return true
		}
	}
	return !hasTime
}

// isText reports whether a node is one of some texts, in any letter case and under any collation.
func isText(n *Node, texts ...string) bool {
	for n.is("COLLATE", "+") && len(n.Operands) == 1 {
		n = n.Operands[0]
	}
	return n.Kind == TextNode && slices.Contains(texts, strings.ToLower(n.Name))
}

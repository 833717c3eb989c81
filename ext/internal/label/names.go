package label

import (
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
)

// Names returns a different name for each of some different groups, given the values that make them.
// A name lists the values with commas between them. Only where two would be the same, as those of
// ('a, b', 'c') and ('a', 'b, c') would, are their values written as SQL.
func Names(groups [][]value.Value) []string {
	names := make([]string, len(groups))
	for i, values := range groups {
		names[i] = join(values, plainName)
	}
	// A name in SQL may in turn be another group's plain one. Those in SQL all differ, so this ends.
	for changed := true; changed; {
		changed = false
		uses := map[string]int{}
		for _, name := range names {
			uses[name]++
		}
		for i, name := range names {
			if uses[name] > 1 {
				names[i] = join(groups[i], SQL)
				changed = changed || names[i] != name
			}
		}
	}
	return names
}

func plainName(v value.Value) string {
	if v.Type == value.Text {
		return value.ValidUTF8(v.Bytes)
	}
	return v.Literal()
}

func join(values []value.Value, write func(value.Value) string) string {
	parts := make([]string, len(values))
	for i, v := range values {
		parts[i] = write(v)
	}
	return strings.Join(parts, ", ")
}

package rule

import (
	"fmt"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

// Describe names a rule with its list, and with a group unless that is nil or the name has it.
func (r *Rule) Describe(group *rows.Group) string { return Describe(r.Name(), r.List, group) }

// Describe is [Rule.Describe] for any name.
func Describe(rule string, list, group *rows.Group) string {
	var parts []string
	if group != nil {
		unspaced := strings.NewReplacer(" ", "", "\t", "", "\n", "", "\r", "").Replace
		if name := spell(group); rule != name && !strings.Contains(unspaced(rule), "("+unspaced(name)+")") {
			parts = append(parts, "for "+name)
		}
	}
	if list != nil {
		parts = append(parts, "in the list of "+spell(list))
	}
	if parts == nil {
		return rule
	}
	return fmt.Sprintf("%s, %s,", rule, strings.Join(parts, " "))
}

// spell returns a group's name, with any blank value in it called so.
func spell(g *rows.Group) string {
	values := strings.Split(g.Name, ", ")
	for i, value := range values {
		if strings.TrimSpace(value) == "" {
			values[i] = "the blank value '" + value + "'"
		}
	}
	return strings.Join(values, ", ")
}

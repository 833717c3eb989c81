package rule

import (
	"fmt"
	"strings"
)

// Describe names the quota, and its group if the name does not.
func (r Quota) Describe() string {
	values := strings.Split(r.Group.Name, ", ")
	for i, value := range values {
		if strings.TrimSpace(value) == "" {
			values[i] = "the blank value '" + value + "'"
		}
	}
	group, unspaced := strings.Join(values, ", "), strings.NewReplacer(" ", "", "\t", "", "\n", "", "\r", "").Replace
	if r.Name == group || strings.Contains(unspaced(r.Name), "("+unspaced(group)+")") {
		return r.Name
	}
	return fmt.Sprintf("%s, for %s,", r.Name, group)
}

// Wanted says which counts the quota allows.
func (r Quota) Wanted() string {
	switch {
	case r.Max >= r.K:
		return fmt.Sprintf("at least %d", r.Min)
	case r.Min <= 0:
		return fmt.Sprintf("at most %d", r.Max)
	}
	return fmt.Sprintf("at least %d and at most %d", r.Min, r.Max)
}

package tidy

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/label"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// CheckSameGroup refuses two groups of EACH, or two lists of PER, whose values are surely spellings
// of one label, unless their collation makes them equal.
func CheckSameGroup(t *table.Table, rule sql.Rule, first, second []value.Value) error {
	for i, e := range rule.Group {
		if first[i].Equals(second[i]) {
			continue
		}
		row, err := t.First(table.Query{
			Select:     []string{t.KeySQL(), "(" + e.SQL + ") = ?2"},
			Where:      table.Exactly(e.SQL),
			Parameters: []value.Value{second[i], first[i]},
		})
		if err != nil {
			return err
		}
		if row == nil || row[1].Int == 1 {
			continue
		}
		p := partitionOf(rule)
		cure, err := p.unify(t)
		if err != nil {
			return err
		}
		return fmt.Errorf("%s, and another row %s, which would be two %s: %s",
			t.DescribeCell(e.Text, row[0], label.Show(second[i])), label.Show(first[i]), p.parts, advise(cure))
	}
	return nil
}

// partition is the expressions whose values part the rows into groups or lists.
type partition struct {
	keys []*sql.Node
	// keyword starts the keys in a rule, and parts is what they make.
	keyword, parts string
}

// partitionOf returns the partition of a rule with EACH, or of [sql.Rule.Lists].
func partitionOf(rule sql.Rule) partition {
	p := partition{keyword: "EACH ", parts: "groups"}
	if rule.IsLists() {
		p = partition{keyword: "PER ", parts: "lists"}
	}
	for _, e := range rule.Group {
		p.keys = append(p.keys, e.Tree())
	}
	return p
}

// partitionsOf returns those of a rule's EACH and PER, and of any GROUP BY or DISTINCT in its query.
func partitionsOf(rule sql.Rule) []partition {
	partitions := []partition{partitionOf(rule.Lists())}
	if rule.Each {
		partitions = append(partitions, partitionOf(rule))
	}
	if rule.Query != nil {
		for n := range rule.Query.Tree().All() {
			for _, key := range n.GroupedBy() {
				partitions = append(partitions, partition{keys: []*sql.Node{key}, parts: "values"})
			}
		}
	}
	return partitions
}

// unify returns the partition as SQL that has one spelling for each label, or "".
func (p partition) unify(t *table.Table) (string, error) {
	var keys []string
	for _, key := range p.keys {
		o, labels, err := readLabels(t, key)
		if err != nil {
			return "", err
		}
		written := key.Text
		if slices.ContainsFunc(labels, hasSeveral) {
			written = label.Unify(o.term, labels)
		}
		if written == "" {
			return "", nil
		}
		keys = append(keys, written)
	}
	return p.keyword + strings.Join(keys, ", "), nil
}

func hasSeveral(l label.Spellings) bool { return len(l.Values) > 1 }

// mostLabels bounds the values of a key that are compared, which in a query may be as many as the rows.
const mostLabels = 100_000

var errEnough = errors.New("enough rows have been read")

// readLabels returns the values of a key, with those that look alike together. It has none if the table
// cannot give them.
func readLabels(t *table.Table, key *sql.Node) (o operand, labels []label.Spellings, err error) {
	o, found := operandOf(t, key)
	if !found {
		return o, nil, nil
	}
	places := map[string]int{}
	err = o.eachValue(t, func(v value.Value) error {
		if len(labels) == mostLabels {
			return errEnough
		}
		if v.Type == value.Null {
			return nil
		}
		v = v.Keep()
		likeness := label.Likeness(v)
		if _, seen := places[likeness]; !seen {
			places[likeness] = len(labels)
			labels = append(labels, label.Spellings{})
		}
		spellings := &labels[places[likeness]]
		spellings.Values = append(spellings.Values, v)
		return nil
	})
	if errors.Is(err, errEnough) {
		err = nil
	}
	return o, labels, table.UnlessBadSQL(err)
}

// ofLookAlikes warns of values that look like one label, but make different groups or lists.
func (w *warnings) ofLookAlikes(t *table.Table, rules []sql.Rule) error {
	seen := map[string]bool{}
	for _, rule := range rules {
		for _, p := range partitionsOf(rule) {
			for _, key := range p.keys {
				if seen[p.keyword+key.Text] {
					continue
				}
				seen[p.keyword+key.Text] = true
				if err := w.ofKey(t, rule.Text, p, key); err != nil {
					return table.UnlessBadSQL(err)
				}
			}
		}
	}
	return nil
}

// ofKey is [warnings.ofLookAlikes] for one key of a partition.
func (w *warnings) ofKey(t *table.Table, rule string, p partition, key *sql.Node) error {
	o, labels, err := readLabels(t, key)
	if err != nil || !slices.ContainsFunc(labels, hasSeveral) {
		return err
	}
	// Under the key's own collation, some of the spellings may be equal.
	var pair []value.Value
	first := map[string]value.Value{}
	err = t.Each(table.Query{Select: []string{o.sql}, Distinct: true}, func(row []value.Value) error {
		v := row[0].Keep()
		likeness := label.Likeness(v)
		if other, seen := first[likeness]; seen {
			pair = []value.Value{other, v}
		}
		first[likeness] = v
		if pair != nil || len(first) > mostLabels {
			return errEnough
		}
		return nil
	})
	if err != nil && !errors.Is(err, errEnough) {
		return err
	}
	if pair == nil {
		return nil
	}
	cure, err := p.unify(t)
	w.addFor(rule, "%s holds both %s, which look alike but count as two %s: %s",
		o.text, list(pair, " and "), p.parts, advise(cure))
	return err
}

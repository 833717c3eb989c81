package fair

import (
	"slices"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// values makes a SQL value of each string and number.
func values(all ...any) (made []sqlite.Value) {
	for _, v := range all {
		switch v := v.(type) {
		case string:
			made = append(made, sqlite.TextValue(v))
		case int:
			made = append(made, sqlite.IntValue(v))
		case nil:
			made = append(made, sqlite.Value{Type: sqlite.Null})
		}
	}
	return made
}

func TestTheIndexIsToldFromTheOtherArguments(t *testing.T) {
	const array = "[1, 2]"
	for _, c := range []struct {
		signature signature
		values    []sqlite.Value
		index     string
	}{
		{weightsSignature, values(1, 2), ""},
		{weightsSignature, values("1", "2"), ""},
		{weightsSignature, values(array), ""},
		{weightsSignature, values("t_fair", 1, 2), "t_fair"},
		{weightsSignature, values("[1]", 1, 2), "[1]"},
		{chanceSignature, values(array, 100), ""},
		{chanceSignature, values("t_fair", array), "t_fair"},
		{chanceSignature, values("[my index]", array), "[my index]"},
		{chanceSignature, values("2024", array, 100), "2024"},
		{diffTable.signature, values(array, `{"a": 1}`), ""},
		{diffTable.signature, values("[1, 2", array), ""},
		{reportSignature, values("t_fair", array), "t_fair"},
		{reportSignature, values(array, array), ""},
		{answerTable.signature, values("t_fair"), ""},
	} {
		args, err := c.signature.bind(append(c.values, sqlite.Value{}))
		rest := c.values
		if c.index != "" {
			rest = rest[1:]
		}
		if err != nil || args.index.Bytes != c.index || !slices.Equal(args.rest, rest) {
			t.Errorf("%v binds to %+v, %v; want the index %q", c.values, args, err, c.index)
		}
	}
}

func TestAWrongNumberOfArgumentsShowsTheUsage(t *testing.T) {
	for want, given := range map[string][]sqlite.Value{
		"too few":  values("t_fair", "[1]"),
		"too many": values("t_fair", "[1]", "[1]", "[1]"),
	} {
		_, err := diffTable.signature.bind(given)
		if err == nil || !strings.HasPrefix(err.Error(), want+" arguments: write fair_diff(") {
			t.Errorf("%v gives %v", given, err)
		}
	}
}

type namedColumns []string

func (n namedColumns) ScoringNames() []string       { return n }
func (n namedColumns) ScoringIndex(name string) int { return slices.Index(n, name) }

func TestWeightsAreNumbersOrJSON(t *testing.T) {
	columns := namedColumns{"a", "b"}
	for _, given := range [][]sqlite.Value{values(0, "2"), values(" [0, 2e0]"), values(`{"b": 2}`)} {
		if weights, err := readWeights(columns, given...); err != nil || !slices.Equal(weights, []float64{0, 2}) {
			t.Errorf("%v reads as %v, %v", given, weights, err)
		}
	}
	for want, given := range map[string][]sqlite.Value{
		"weight 2 is NULL, which":  values(1, nil),
		"weight 2 is NULL or":      values("[1, null]"),
		`"c" is not a scoring`:     values(`{"c": 1}`),
		`"a" is not a scoring`:     values(`{"a": 1, "a": 2}`),
		"'[1, 2': malformed":       values("[1, 2"),
		"'[1, 2] [3]': malformed":  values("[1, 2] [3]"),
		"weight 1 is '[1]', which": values("[1]", 2),
	} {
		if _, err := readWeights(columns, given...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v gives %v, want %q", given, err, want)
		}
	}
}

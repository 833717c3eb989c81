package fair

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/catalog"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/source"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

func isJSON(v sqlite.Value) bool {
	text := strings.TrimLeft(v.Bytes, number.Spaces)
	return v.Type == sqlite.Text && (strings.HasPrefix(text, "[") || strings.HasPrefix(text, "{"))
}

// splitArguments returns the index's name, which is absent if the call leaves it
// out, and up to so many arguments after it.
func splitArguments(call sqlite.Call, usage string, most int) (name sqlite.Value, rest []sqlite.Value, err error) {
	if rest = given(call.Arguments); len(rest) > 0 {
		_, numeric := number.Of(rest[0])
		if rest[0].Type == sqlite.Text && !numeric && (!isJSON(rest[0]) || len(rest) > 1) || most <= 1 && len(rest) > most {
			name, rest = rest[0], rest[1:]
		}
	}
	if len(rest) > most {
		return name, nil, fmt.Errorf("too many arguments: write %s", usage)
	}
	return name, rest, nil
}

// given returns the arguments up to the last that is not absent.
func given(arguments []sqlite.Value) []sqlite.Value {
	for len(arguments) > 0 && arguments[len(arguments)-1].Type == sqlite.Absent {
		arguments = arguments[:len(arguments)-1]
	}
	return arguments
}

// readWeights reads one number per scoring column, or one JSON array or object. The
// engine checks how many there are, and their values.
func readWeights(src *source.Source, arguments []sqlite.Value) ([]float64, error) {
	if len(arguments) == 1 && isJSON(arguments[0]) {
		weights, err := jsonWeights(src, arguments[0].Bytes)
		if err != nil {
			return nil, fmt.Errorf("in the weights %v: %w", arguments[0], err)
		}
		return weights, nil
	}
	weights := make([]float64, len(arguments))
	for j, v := range arguments {
		var ok bool
		if weights[j], ok = number.Of(v); !ok {
			return nil, fmt.Errorf("weight %d is %v, which is not a number: give a number for each of %s, or one JSON array or object", j+1, v, catalog.List(src.ScoringNames()))
		}
	}
	return weights, nil
}

// jsonWeights goes token by token, because decoding would read null as 0 and let a
// repeated name pass.
func jsonWeights(src *source.Source, text string) (weights []float64, err error) {
	malformed := errors.New(`malformed JSON: write [0.5, 0.5] or {"column": 0.5}`)
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	opener, _ := decoder.Token() // a fault shows in the tokens after it too
	named := map[int]bool{}
	if opener == json.Delim('{') {
		weights = make([]float64, len(src.Scoring))
	}
	for decoder.More() {
		j := len(weights)
		if opener == json.Delim('{') {
			token, _ := decoder.Token()
			name, ok := token.(string)
			if !ok {
				return nil, malformed
			}
			if j = src.ScoringIndex(name); j < 0 || named[j] {
				return nil, fmt.Errorf("%q is not a scoring column, or is given twice: use each of %s at most once", name, catalog.List(src.ScoringNames()))
			}
			named[j] = true
		} else {
			weights = append(weights, 0)
		}
		token, err := decoder.Token()
		if err != nil {
			return nil, malformed
		}
		digits, ok := token.(json.Number)
		if !ok {
			return nil, fmt.Errorf("weight %d is NULL or not a number: give a number", j+1)
		}
		weights[j], _ = number.Parse(digits.String())
	}
	if _, err := decoder.Token(); err != nil {
		return nil, malformed
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return nil, malformed
	}
	return weights, nil
}

// coefficientsValue returns each raw column's multiplier under some weights, as a JSON object.
func coefficientsValue(s *index.Snapshot, weights []float64) sqlite.Value {
	var text bytes.Buffer
	names := json.NewEncoder(&text)
	names.SetEscapeHTML(false)
	for j, c := range source.Coefficients(s.Source, s.Table, weights) {
		text.WriteByte("{,"[min(j, 1)])
		_ = names.Encode(s.Source.ScoringNames()[j]) // text always encodes
		text.Truncate(text.Len() - len("\n"))
		text.Write(number.Append([]byte{':'}, c))
	}
	return sqlite.TextValue(text.String() + "}")
}

// weightsValue returns weights as a JSON array, or NULL for none.
func weightsValue(weights []float64) sqlite.Value {
	if weights == nil {
		return sqlite.Value{}
	}
	return sqlite.TextValue(string(number.AppendArray(make([]byte, 0, 128), weights)))
}

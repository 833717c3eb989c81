package fair

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/catalog"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// scoringColumns are the columns that weights go with.
type scoringColumns interface {
	ScoringNames() []string
	// ScoringIndex returns the place of the column that a name means, or -1.
	ScoringIndex(name string) int
}

// readWeights reads one number per scoring column, or one JSON array or object. The
// engine checks how many there are, and their values. They are never nil.
func readWeights(columns scoringColumns, values ...sqlite.Value) ([]float64, error) {
	if len(values) == 1 && looksLikeJSON(values[0]) {
		weights, err := jsonWeights(columns, values[0].Bytes)
		if err != nil {
			return nil, fmt.Errorf("in the weights %v: %w", values[0], err)
		}
		return weights, nil
	}
	weights := make([]float64, len(values))
	for j, v := range values {
		weight, isNumber := number.Of(v)
		if !isNumber {
			return nil, fmt.Errorf("weight %d is %v, which is not a number: "+
				"give a number for each of %s, or one JSON array or object",
				j+1, v, catalog.List(columns.ScoringNames()))
		}
		weights[j] = weight
	}
	return weights, nil
}

var errMalformed = errors.New(`malformed JSON: write [0.5, 0.5] or {"column": 0.5}`)

// jsonWeights goes token by token, because decoding would read null as 0 and let a
// repeated name pass.
func jsonWeights(columns scoringColumns, text string) (weights []float64, err error) {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	opener, _ := decoder.Token() // a fault shows in the tokens after it too
	if opener == json.Delim('{') {
		weights, err = weightsByName(decoder, columns)
	} else {
		weights, err = weightsInOrder(decoder)
	}
	if err != nil {
		return nil, err
	}
	if _, err := decoder.Token(); err != nil { // the closer
		return nil, errMalformed
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return nil, errMalformed
	}
	return weights, nil
}

func weightsInOrder(decoder *json.Decoder) ([]float64, error) {
	weights := []float64{}
	for decoder.More() {
		weight, err := nextWeight(decoder, len(weights))
		if err != nil {
			return nil, err
		}
		weights = append(weights, weight)
	}
	return weights, nil
}

// weightsByName gives 0 to the columns that are not named.
func weightsByName(decoder *json.Decoder, columns scoringColumns) ([]float64, error) {
	weights := make([]float64, len(columns.ScoringNames()))
	named := make([]bool, len(weights))
	for decoder.More() {
		token, _ := decoder.Token()
		name, isName := token.(string)
		if !isName {
			return nil, errMalformed
		}
		j := columns.ScoringIndex(name)
		if j < 0 || named[j] {
			return nil, fmt.Errorf("%q is not a scoring column, or is given twice: use each of %s at most once",
				name, catalog.List(columns.ScoringNames()))
		}
		weight, err := nextWeight(decoder, j)
		if err != nil {
			return nil, err
		}
		weights[j], named[j] = weight, true
	}
	return weights, nil
}

// nextWeight reads the weight of the column at an index.
func nextWeight(decoder *json.Decoder, column int) (float64, error) {
	token, err := decoder.Token()
	if err != nil {
		return 0, errMalformed
	}
	digits, isNumber := token.(json.Number)
	if !isNumber {
		return 0, fmt.Errorf("weight %d is NULL or not a number: give a number", column+1)
	}
	weight, _ := number.Parse(digits.String())
	return weight, nil
}

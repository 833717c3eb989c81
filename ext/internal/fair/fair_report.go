package fair

import (
	"fmt"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/report"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

const reportUsage = "fair_report(index, weights [, chosen [, options]]), " +
	"with each set of weights as one JSON array or object"

var reportSignature = signature{usage: reportUsage, least: 1, most: 3}

// signatureOfReport returns the signature of a call. Three arguments start with the index, whatever its
// name, unless they start with weights and end in options.
func signatureOfReport(values []sqlite.Value) signature {
	s := reportSignature
	if len(values) != 3 {
		return s
	}
	endsInOptions := values[1].Type == sqlite.Null || areOptions(values[2])
	if !looksLikeJSON(values[0]) || !endsInOptions {
		s.most = 2
	}
	return s
}

func areOptions(v sqlite.Value) bool {
	_, err := report.ParseOptions(v.Bytes)
	return err == nil
}

// fairReport is fair_report(index, weights [, chosen [, options]]).
func (c connection) fairReport(call sqlite.Call) (result sqlite.Value, err error) {
	err = c.use(call, signatureOfReport(call.Arguments), func(s *index.Snapshot, values []sqlite.Value) error {
		request, err := readReportRequest(s.Source, values)
		if err != nil {
			return err
		}
		page, err := writeReport(c.conn.Context(), s, request)
		result = sqlite.TextValue(page)
		return err
	})
	return result, err
}

// readReportRequest reads the arguments after the index. The chosen weights may be NULL only beside
// options, so that a query which found none is not passed over unnoticed.
func readReportRequest(columns scoringColumns, values []sqlite.Value) (request report.Request, err error) {
	read := func(what string, v sqlite.Value) ([]float64, error) {
		if !looksLikeJSON(v) {
			return nil, fmt.Errorf("the %s are %v: write %s", what, v, reportUsage)
		}
		return readWeights(columns, v)
	}
	request.Current, err = read("weights", values[0])
	if err != nil || len(values) == 1 {
		return request, err
	}
	hasOptions := len(values) > 2
	if !hasOptions || values[1].Type != sqlite.Null {
		request.Chosen, err = read("chosen weights", values[1])
	}
	switch {
	case err != nil && areOptions(values[1]):
		return request, fmt.Errorf("the chosen weights are %v, which are options: put NULL before them, as in %s",
			values[1], "fair_report(index, weights, NULL, options)")
	case err != nil || !hasOptions || values[2].Type == sqlite.Null:
		return request, err
	}
	request.Options, err = report.ParseOptions(values[2].Bytes)
	if err != nil {
		return request, fmt.Errorf("in the options %v: %w", values[2], err)
	}
	return request, nil
}

package fair

import (
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// answerFunction is [answerTable] as a function of an index or a policy.
var answerFunction = table[*answerRow]{
	signature: signature{usage: "fair_answer(index, weights), with the weights as a JSON array or object", most: 1},
	columns:   answerTable.columns,
	inputs:    answerTable.inputs,
	outputs:   answerTable.outputs,
}

// fairAnswer is fair_answer(index, weights).
func (c connection) fairAnswer(call sqlite.Call) (sqlite.Rows, error) {
	args, q, err := answerFunction.bind(call)
	if err != nil {
		return sqlite.Rows{}, err
	}
	var row *answerRow
	err = c.indexes.Use(args.index, call.Run, func(s *index.Snapshot) (err error) {
		row, err = q.answerRow(c.conn.Context(), s, args.rest, answerFunction.reads(call, "reason"))
		return err
	})
	answerFunction.showDefaults(call, q)
	return answerFunction.oneRow(call, row), err
}

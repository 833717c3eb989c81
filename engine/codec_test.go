package engine

import (
	"context"
	"errors"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

// FuzzDecode holds any stored bytes to ErrDamaged or an index that can be used.
func FuzzDecode(f *testing.F) {
	var problems []problem
	for seed := range 12 {
		pr := randomProblem(f, rand.New(rand.NewPCG(uint64(seed), 1)), 9, 1+seed%4, everyKind...)
		cells, functions := pr.build(f, Options{Cells: 30}).Encode()
		problems = append(problems, pr)
		f.Add(uint8(seed), cells, functions)
		f.Add(uint8(seed), cells[:len(cells)-1], functions)
		f.Add(uint8(seed+1), cells, functions)
	}
	f.Fuzz(func(t *testing.T, which uint8, cells, functions []byte) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		check := func(_ any, err error) {
			// A forged function can have a weight too small to be scaled.
			if err != nil && !errors.Is(err, ErrDamaged) && !strings.Contains(err.Error(), "cannot be written") {
				t.Fatal(err)
			}
		}
		pr := problems[int(which)%len(problems)]
		ix, err := Decode(ctx, pr.table, pr.oracle, cells, functions)
		check(nil, err)
		if err != nil {
			return
		}
		w := []float64{3, 1, 2, 1}[:len(pr.rows[0])]
		check(ix.Regions(ctx))
		check(ix.Closest(ctx, NewQuery(w...)))
		check(ix.Closest(ctx, Query{Weights: w, Round: true, Digits: 1}))
	})
}

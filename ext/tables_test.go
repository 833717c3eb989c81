package ext_test

import (
	"compress/gzip"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
)

// shared holds real tables and cases on them. It is no part of the project.
const shared = "../../shared/"

// workload is a table, an oracle, the same rules as plain counts, and queries.
type workload struct {
	Title               string `json:"name"`
	Table, Cols, Oracle string
	Rules               []countRule
	Queries             []query
	rows                int // to generate; 0 for a shared table
}

type countRule struct {
	Group       string
	K, Min, Max int
}

// query has the angle to the best satisfactory weights known, where it is shared.
type query struct {
	Weights []float64
	Angle   float64
}

func sharedWorkloads(t testing.TB) (workloads []workload) {
	t.Helper()
	text, err := os.ReadFile(shared + "acceptance/cases.json")
	if err != nil {
		t.Skip("the shared tables are absent:", err)
	}
	if err := json.Unmarshal(text, &workloads); err != nil {
		t.Fatal(err)
	}
	return workloads
}

func sharedWorkload(t testing.TB, name string) workload {
	workloads := sharedWorkloads(t)
	return workloads[slices.IndexFunc(workloads, func(w workload) bool { return w.Title == name })]
}

// generated returns a table in whose first column the third of the rows with g = 0
// lag, and a quota for them that most weights miss.
func generated(rows, columns int) workload { return generatedTop(rows, columns, rows/10) }

// generatedTop is generated with a top of k rows.
func generatedTop(rows, columns, k int) workload {
	names := make([]string, columns)
	for j := range names {
		names[j] = fmt.Sprint("x", j)
	}
	w := workload{
		Title: fmt.Sprintf("generated%dx%d", columns, rows), Table: "t", Cols: strings.Join(names, ", "), rows: rows,
		Oracle: fmt.Sprintf("count(g = 0) >= %d IN TOP %d", k*3/10, k), Rules: []countRule{{"g = 0", k, k * 3 / 10, k}},
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for range 12 {
		q := query{Weights: make([]float64, columns)}
		for j := range q.Weights {
			q.Weights[j] = 0.05 + rng.Float64()
		}
		q.Weights[0] += 0.5
		w.Queries = append(w.Queries, q)
	}
	return w
}

// create makes the workload's table, the same every time.
func (w workload) create(t testing.TB, db linked) {
	t.Helper()
	if w.rows == 0 {
		w.load(t, db)
		return
	}
	var seeds, steps, names, values []string
	multipliers := []int{
		48271, 16807, 69621, 39373, 742938285, 950706376, 1226874159, 62089911,
		1343714438, 630360016, 397204094, 764261123, 45991, 41358, 1583458089, 784588716,
	}
	for j, multiplier := range multipliers[:len(w.Queries[0].Weights)] {
		x := fmt.Sprint("x", j)
		names = append(names, x)
		seeds = append(seeds, fmt.Sprint(123456789+j))
		steps = append(steps, fmt.Sprintf("%s * %d %% 2147483647", x, multiplier))
		values = append(values,
			fmt.Sprintf("%[1]s %% 1291 + %[1]s / 1291 %% 1289 + %[1]s / 1664099 - %d * (i %% 3 = 0) AS %[1]s", x,
				500*max(0, 1-j)))
	}
	must(t, db, "CREATE TABLE t AS WITH RECURSIVE n(i, %s) AS (SELECT 1, %s "+
		"UNION ALL SELECT i + 1, %s FROM n WHERE i < %d) SELECT i %% 3 AS g, %s FROM n",
		strings.Join(names, ", "), strings.Join(seeds, ", "),
		strings.Join(steps, ", "), w.rows, strings.Join(values, ", "))
}

// load reads a shared table, without its rows that have a blank cell.
func (w workload) load(t testing.TB, db linked) {
	t.Helper()
	check := func(_ any, err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	if _, err := os.Stat(shared + "data"); err != nil {
		t.Skip("the shared tables are absent:", err)
	}
	var data io.Reader
	if packed, err := os.ReadFile(shared + "data/" + w.Table + ".csv.gz"); err == nil {
		data, err = gzip.NewReader(strings.NewReader(string(packed)))
		check(nil, err)
	} else {
		data = strings.NewReader(readFile(t, shared+"data/"+w.Table+".csv"))
	}
	reader := csv.NewReader(data)
	header, err := reader.Read()
	check(nil, err)
	must(t, db, `CREATE TABLE %s("%s" NUMERIC)`, w.Table, strings.Join(header, `" NUMERIC, "`))
	insert, err := db.Prepare("INSERT INTO " + w.Table + " VALUES (?" + strings.Repeat(", ?", len(header)-1) + ")")
	check(nil, err)
	defer insert.Close()
	must(t, db, "BEGIN")
	values := make([]any, len(header))
	for record, err := reader.Read(); err != io.EOF; record, err = reader.Read() {
		check(nil, err)
		for i, cell := range record {
			values[i] = cell
		}
		if !slices.Contains(record, "") {
			check(insert.Exec(values...))
		}
	}
	must(t, db, "COMMIT")
}

func (w workload) buildSQL(options string) string {
	return fmt.Sprintf("SELECT fair_index('%s', %s, %s, %s)", w.Table, quote(w.Cols), quote(w.Oracle), quote(options))
}

// asBlackBoxes returns the workload with its rules written as passes queries.
func (w workload) asBlackBoxes() workload {
	var rules []string
	for _, r := range w.Rules {
		rules = append(rules, fmt.Sprintf("passes(SELECT total(%s) BETWEEN %d AND %d FROM ranking) IN TOP %d",
			r.Group, r.Min, r.Max, r.K))
	}
	w.Oracle = strings.Join(rules, " AND ")
	return w
}

// scoreFormat returns the score as plain SQL, with a verb for each weight.
func (w workload) scoreFormat(t testing.TB, c connection) string {
	var terms []string
	for column := range strings.SplitSeq(w.Cols, ", ") {
		name, ascending := strings.CutSuffix(column, " ASC")
		least, greatest, _ := strings.Cut(must(t, c, `SELECT min("%[1]s"), max("%[1]s") FROM %s`, name, w.Table), "|")
		gain := fmt.Sprintf(`"%s" - (%s)`, name, least)
		if ascending {
			gain = fmt.Sprintf(`%s - "%s"`, greatest, name)
		}
		terms = append(terms, fmt.Sprintf("%%.15g * coalesce((%s) / (1.0 * %s - (%s)), 0)", gain, greatest, least))
	}
	return strings.Join(terms, " + ")
}

func arguments(weights []float64) (all []any) {
	for _, x := range weights {
		all = append(all, x)
	}
	return all
}

// satisfies judges weights with a plain ORDER BY for each top, and no extension.
func (w workload) satisfies(t testing.TB, c connection, scoreFormat string, weights []float64) bool {
	t.Helper()
	groups, conditions := map[int]string{}, map[int]string{}
	for i, r := range w.Rules {
		groups[r.K] += fmt.Sprintf(", (%s) AS g%d", r.Group, i)
		conditions[r.K] += fmt.Sprintf(" AND total(g%d) BETWEEN %d AND %d", i, r.Min, r.Max)
	}
	for k := range groups {
		if must(t, c, "SELECT %s FROM (SELECT %s FROM %s ORDER BY %s DESC, rowid LIMIT %d)",
			conditions[k][len(" AND "):], groups[k][1:], w.Table,
			fmt.Sprintf(scoreFormat, arguments(weights)...), k) != "1" {
			return false
		}
	}
	return true
}

// answer is a row of an index's table.
type answer struct {
	Status       string
	Weights      []float64
	Angle, Lower float64
}

func weightsSQL(weights []float64) string {
	text, _ := json.Marshal(weights)
	return quote(string(text))
}

func (w workload) ask(t testing.TB, c connection, weights []float64, condition string) (a answer) {
	t.Helper()
	text := must(t, c, "SELECT json_object('status', status, 'weights', "+
		"json(weights), 'angle', angle, 'lower', lower_bound) FROM %s_fair(%s) WHERE %s",
		w.Table, weightsSQL(weights), condition)
	if err := json.Unmarshal([]byte(text), &a); err != nil {
		t.Fatal(text, err)
	}
	return a
}

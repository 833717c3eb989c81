package engine_test

import (
	"compress/gzip"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// This file draws the problems of BenchmarkNearness.

const (
	realTables = "../../shared/data"
	// mostBenchRows is about the most rows that get no more steps than a tiny table does.
	mostBenchRows = 17_000
	// sampledWeights is how many random weights set the levels of a problem's rules.
	sampledWeights = 1000
)

// benchSource is a real table: its scoring columns, and its groups as "column=value|value".
type benchSource struct {
	file    string
	columns string
	groups  []string
}

// longTailedSources is how many of the first sources have columns with long tails.
const longTailedSources = 2

var benchSources = []benchSource{
	{
		file:    "adult.csv",
		columns: "age education_num capital_gain capital_loss hours_per_week fnlwgt",
		groups:  []string{"sex=Female", "race=White", "race=Black"},
	},
	{
		file:    "compas.csv",
		columns: "age priors_count juv_other_count days_b_screening_arrest c_days_from_compas start end",
		groups:  []string{"sex=Male", "race=African-American", "race=Caucasian"},
	},
	{
		file:    "ufrgs.csv.gz",
		columns: "physics biology history lang2 geography literature portuguese math chemistry gpa",
		groups:  []string{"sex=F"},
	},
	{
		file: "qs.csv",
		columns: "academic employer faculty_student citations intl_faculty intl_students intl_network " +
			"employment sustainability",
		groups: []string{"country=US|UK", "country=CN|JP|KR|IN|TW|MY", "country=DE|FR|IT|ES|NL"},
	},
	{
		file: "times.csv",
		columns: "teaching international research citations income num_students student_staff_ratio " +
			"international_students",
		groups: []string{"country=United States of America", "year=2015|2016", "country=United Kingdom|Australia"},
	},
}

// benchRows is the complete rows of a source, or a sample of them.
type benchRows struct {
	columns []engine.Column
	groups  [][]bool // by group, then by row
}

func (s benchSource) read(b *testing.B) benchRows {
	records := readRecords(b, filepath.Join(realTables, s.file))
	header, records := records[0], records[1:]
	rng := rand.New(rand.NewPCG(1, 1))
	rng.Shuffle(len(records), func(i, j int) { records[i], records[j] = records[j], records[i] })
	t := benchRows{groups: make([][]bool, len(s.groups))}
	for _, name := range strings.Fields(s.columns) {
		t.columns = append(t.columns, engine.Column{Name: name})
	}
	digits := strings.NewReplacer(",", "", "%", "")
	for _, record := range records[:min(len(records), mostBenchRows)] {
		var values []float64
		for _, c := range t.columns {
			x, err := strconv.ParseFloat(digits.Replace(record[slices.Index(header, c.Name)]), 64)
			if err == nil {
				values = append(values, x)
			}
		}
		if len(values) < len(t.columns) {
			continue
		}
		for j, x := range values {
			t.columns[j].Values = append(t.columns[j].Values, x)
		}
		for g, group := range s.groups {
			column, listed, _ := strings.Cut(group, "=")
			member := slices.Contains(strings.Split(listed, "|"), record[slices.Index(header, column)])
			t.groups[g] = append(t.groups[g], member)
		}
	}
	return t
}

func readRecords(b *testing.B, path string) [][]string {
	file, err := os.Open(path)
	if err != nil {
		b.Skipf("the real tables are absent: %v", err)
	}
	defer func() { _ = file.Close() }()
	var text io.Reader = file
	if strings.HasSuffix(path, ".gz") {
		text, err = gzip.NewReader(file)
		if err != nil {
			b.Fatal(err)
		}
	}
	records, err := csv.NewReader(text).ReadAll()
	if err != nil {
		b.Fatal(err)
	}
	return records
}

// benchRule is a rule whose level is still to be set. A higher level is stricter.
type benchRule struct {
	member []bool
	list   []int32 // nil for the whole table
	k      int     // 0 at a pass mark
	mark   float64
	ratio  bool // whether it bounds the impact ratio of the members and the others, and not the members' part
}

// benchProblem is a table and its rules.
type benchProblem struct {
	name  string
	table *engine.Table
	rules []benchRule
}

// drawProblem returns a problem of so many columns.
func drawProblem(b *testing.B, rng *rand.Rand, tables []benchRows, columns int) benchProblem {
	source := rng.IntN(len(tables))
	for len(tables[source].columns) < columns {
		source = rng.IntN(len(tables))
	}
	t := tables[source]
	var chosen []engine.Column
	for _, j := range rng.Perm(len(t.columns))[:columns] {
		column := t.columns[j]
		column.Ascending = rng.IntN(6) == 0
		chosen = append(chosen, column)
	}
	table, err := engine.NewTable(chosen, engine.MinMax)
	if err != nil {
		b.Fatal(err)
	}
	n := table.Rows()
	share := 0.01 * math.Pow(30, rng.Float64()) // of the rows that are selected
	order := rng.Perm(len(t.groups))
	group := func(i int) []bool {
		member := slices.Clone(t.groups[order[i%len(order)]])
		if rng.IntN(2) == 0 {
			for row := range member {
				member[row] = !member[row]
			}
		}
		return member
	}
	first := benchRule{member: group(0), k: max(30, int(share*float64(n)))}
	rules := []benchRule{first}
	kind := []string{"top", "top", "top", "two", "two", "lists", "mark", "ratio"}[rng.IntN(8)]
	switch kind {
	case "two":
		second := benchRule{member: group(1), k: first.k}
		if len(order) == 1 {
			second = benchRule{member: first.member, k: first.k / 3}
		}
		rules = append(rules, second)
	case "lists":
		rules = slices.Repeat([]benchRule{{member: first.member, k: first.k / 3}}, 3)
		for row := range int32(n) {
			rules[row%3].list = append(rules[row%3].list, row)
		}
	case "mark", "ratio":
		scores, _ := table.Scores(slices.Repeat([]float64{1 / float64(columns)}, columns), nil)
		slices.Sort(scores)
		mark := math.Round(1000*scores[n-2*first.k]) / 1000
		rules[0] = benchRule{member: first.member, mark: mark, ratio: kind == "ratio"}
	}
	file, _, _ := strings.Cut(benchSources[source].file, ".")
	return benchProblem{name: fmt.Sprintf("%s%d-%s%d", file, columns, kind, first.k), table: table, rules: rules}
}

// randomWeights returns weights that sum to 1.
func randomWeights(rng *rand.Rand, columns int) []float64 {
	w := make([]float64, columns)
	sum := 0.0
	for j := range w {
		w[j] = 1 - rng.Float64()
		sum += w[j]
	}
	for j := range w {
		w[j] /= sum
	}
	return w
}

// levelScale is the level of a share or a ratio of 1.
const levelScale = 10_000

// level returns about the strictest level that some scores meet.
func (r benchRule) level(scores []float64) int {
	list := r.list
	if list == nil {
		list = rowsWhere(r.member, func(bool) bool { return true })
	}
	least := r.mark
	if r.k > 0 {
		listed := make([]float64, len(list))
		for i, row := range list {
			listed[i] = scores[row]
		}
		least = kthGreatest(listed, r.k)
	}
	var members, others, ownSelected, othersSelected float64
	for _, row := range list {
		all, selected := &others, &othersSelected
		if r.member[row] {
			all, selected = &members, &ownSelected
		}
		*all++
		if scores[row] >= least {
			*selected++
		}
	}
	share := ownSelected / max(ownSelected+othersSelected, 1)
	own, rival := ownSelected/members, othersSelected/others
	switch {
	case r.k > 0:
		return int(math.Round(share * float64(r.k)))
	case r.ratio:
		return int(levelScale * min(own, rival) / max(own, rival, 1e-9))
	}
	return int(levelScale * share)
}

// kthGreatest returns the k-th greatest of some values, which it reorders.
func kthGreatest(values []float64, k int) float64 {
	for {
		pivot := values[len(values)/2]
		greater, less := 0, len(values)
		for i := 0; i < less; i++ {
			switch x := values[i]; {
			case x > pivot:
				values[i], values[greater] = values[greater], x
				greater++
			case x < pivot:
				less--
				values[i], values[less] = values[less], x
				i--
			}
		}
		switch {
		case k <= greater:
			values = values[:greater]
		case k <= less:
			return pivot
		default:
			values = values[less:]
			k -= less
		}
	}
}

func rowsWhere(member []bool, wanted func(bool) bool) (rows []int32) {
	for row, in := range member {
		if wanted(in) {
			rows = append(rows, int32(row))
		}
	}
	return rows
}

// setLevels returns levels at which 0.1% to 5% of random weights pass, or nil if it finds none.
func (p benchProblem) setLevels(rng *rand.Rand) []int {
	wanted := int(2 * math.Pow(20, rng.Float64()))
	met := make([][]int, len(p.rules)) // by rule, then by weights
	var scores []float64
	for range sampledWeights {
		scores, _ = p.table.Scores(randomWeights(rng, len(p.table.Scales())), scores)
		for i, r := range p.rules {
			met[i] = append(met[i], r.level(scores))
		}
	}
	sorted := make([][]int, len(met))
	for i := range met {
		sorted[i] = slices.Sorted(slices.Values(met[i]))
	}
	for rank := sampledWeights - 1; rank >= 0; rank-- {
		levels := make([]int, len(met))
		for i := range met {
			levels[i] = sorted[i][rank]
		}
		passing := 0
		for w := range sampledWeights {
			passes := true
			for i := range met {
				passes = passes && met[i][w] >= levels[i]
			}
			if passes {
				passing++
			}
		}
		if passing > sampledWeights/20 {
			return nil
		}
		if passing >= wanted {
			return levels
		}
	}
	return nil
}

// oracle returns the problem's rules at some levels.
func (p benchProblem) oracle(levels []int) (oracle engine.Oracle) {
	for i, r := range p.rules {
		members := &engine.Group{Name: "members", Rows: rowsWhere(r.member, func(in bool) bool { return in })}
		others := &engine.Group{Name: "others", Rows: rowsWhere(r.member, func(in bool) bool { return !in })}
		level := big.NewRat(int64(levels[i]), levelScale)
		var rule engine.Rule
		switch {
		case r.k > 0:
			rule = engine.AtLeast("quota", members, levels[i], r.k)
		case r.ratio:
			rule = engine.MarkRatio{Name: "ratio", Groups: []*engine.Group{members, others}, Mark: r.mark, Ratio: level}
		default:
			rule = engine.MarkShare{Name: "share", Group: members, Mark: r.mark, Min: level}
		}
		if r.list != nil {
			rule = engine.Per{List: &engine.Group{Name: "list", Rows: r.list}, Rule: rule}
		}
		oracle.Rules = append(oracle.Rules, rule)
	}
	return oracle
}

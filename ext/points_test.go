package ext_test

import (
	"encoding/csv"
	"os"
	"strings"
	"testing"
)

func TestTheTimesRankingInStepsOfFive(t *testing.T) {
	t.Parallel()
	if _, err := os.Stat(shared + "data/times.csv"); err != nil {
		t.Skip("the shared tables are absent:", err)
	}
	records, err := csv.NewReader(strings.NewReader(readFile(t, shared+"data/times.csv"))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	db := link(t, newFile(t))
	must(t, db, "CREATE TABLE times(%s)", strings.Join(records[0], ", "))
	var rows []string
	for _, record := range records[1:] {
		for i, cell := range record {
			record[i] = quote(cell)
		}
		rows = append(rows, "("+strings.Join(record, ", ")+")")
	}
	must(t, db, "INSERT INTO times VALUES %s", strings.Join(rows, ", "))
	must(t, db, `CREATE VIRTUAL TABLE card USING fair_index(times,
		(teaching, international, research, citations, income),
		count(country = 'United States of America') <= 33 IN TOP 100,
		where=(year = '2016'), na=('-'), missing=skip, normalize=raw, total=100)`)
	got := must(t, db, `SELECT weights, angle - lower_bound < 1e-6
		FROM card(30, 7.5, 30, 30, 2.5) WHERE weight_step = 5`)
	if want := "[25.0,10.0,30.0,25.0,10.0]|1"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestTheReportsSQLJudgesInPoints(t *testing.T) {
	t.Parallel()
	path := newFile(t)
	db := link(t, path)
	must(t, db, "CREATE TABLE t(g, a, b)")
	must(t, db, "INSERT INTO t VALUES (1, 80, 55), (1, 60, 85), (0, 40, 40)")
	must(t, db, `CREATE VIRTUAL TABLE t_fair USING fair_index(t, (a, b),
		count(g) >= 2 WHERE score >= 700 AND weight(a) <= 6, normalize=raw, total=10)`)
	rows := confirmation(t, reportOf(t, db, "'[7, 3]'", "'[6, 4]'"), plainHosts(t, path))
	for weights, ok := range map[string]string{"current": "0", "chosen": "1"} {
		if len(rows[weights]) != 2 || rows[weights][0].ok != ok || rows[weights][1].ok != ok {
			t.Errorf("the %s weights get %+v", weights, rows[weights])
		}
	}
}

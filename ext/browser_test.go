package ext_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// faultsInBrowser returns what is wrong with how some documents show, by their files' names.
func faultsInBrowser(t *testing.T, chromium string, documents map[string]string) string {
	directory, arguments := t.TempDir(), []string{"testdata/browser.js", chromium}
	for name, text := range documents {
		arguments = append(arguments, filepath.Join(directory, name))
		if err := os.WriteFile(arguments[len(arguments)-1], []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	slices.Sort(arguments[2:])
	faults, err := exec.Command("node", arguments...).CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, faults)
	}
	return string(faults)
}

func TestPagesInABrowser(t *testing.T) {
	if os.Getenv("FAIR_CHROMIUM") == "" {
		t.Skip("no browser is named: run make test-browser")
	}
	chromium, err := exec.LookPath(os.Getenv("FAIR_CHROMIUM"))
	if err != nil {
		t.Fatalf("%v: install Chromium, or name it with CHROMIUM=", err)
	}
	documents := map[string]string{}
	add := func(name string, db linked, weights string) {
		documents[name+".html"] = must(t, db, "SELECT fair_report(%s)", weights)
		documents[name+".svg"] = must(t, db, "SELECT fair_plot(%s)", weights)
	}
	for _, columns := range []int{2, 3, 9} {
		db, w := link(t, newFile(t)), generated(600, columns)
		w.create(t, db)
		for name, oracle := range map[string]string{
			"quota":   w.Oracle,
			"met":     "impact_ratio(EACH g) >= 0.1 IN TOP 50% AND fair_star(g = 1, 0.2, 0.1) IN TOP 30",
			"unmet":   "share(g = 0) >= population + 60% IN TOP 50%",
			"limited": "count(g = 0) BETWEEN 50 AND 80 WHERE score >= 0.55 AND weight(x1) = 30%",
		} {
			w.Oracle = oracle
			must(t, db, w.buildSQL("cells=2000"))
			add(fmt.Sprint(name, columns), db, weightsSQL(w.Queries[0].Weights))
		}
		db = link(t, newFile(t))
		createHostile(t, db, columns)
		add(fmt.Sprint("hostile", columns), db,
			weightsSQL(append([]float64{40}, slices.Repeat([]float64{1}, columns-1)...)))
	}
	db := link(t, newFile(t))
	add("crowded", db, createCrowded(t, db))
	if faults := faultsInBrowser(t, chromium, documents); faults != "" {
		t.Error(faults)
	}

	spoilt := strings.Replace(documents["quota2.html"], "</main>",
		`<img src="absent.png"><p style="white-space:nowrap">`+strings.Repeat("wide ", 99)+
			`</p><svg viewBox="0 0 900 90"><text y="40">one</text><text y="42">two</text></svg></main>`, 1)
	faults := faultsInBrowser(t, chromium, map[string]string{"spoilt.html": spoilt})
	for _, want := range []string{
		"fetches absent.png", "scrolls sideways", `clips or spills "wide`,
		"too small to read", `writes "two" over "one"`,
	} {
		if !strings.Contains(faults, want) {
			t.Errorf("a spoilt page is not found to have the fault %q, only\n%s", want, faults)
		}
	}
}

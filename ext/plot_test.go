package ext_test

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
)

// readSVG returns a picture's text, and the classes of its shapes that are not empty.
func readSVG(t *testing.T, svg string) (text string, classes []string) {
	t.Helper()
	decoder := xml.NewDecoder(strings.NewReader(svg))
	for token, err := decoder.Token(); !errors.Is(err, io.EOF); token, err = decoder.Token() {
		switch token := token.(type) {
		case nil:
			t.Fatalf("%v in %.2000s", err, svg)
		case xml.CharData:
			text += string(token)
		case xml.StartElement:
			if !slices.Contains(strings.Fields("svg title style defs pattern clipPath g path rect circle polyline text"), token.Name.Local) {
				t.Errorf("the picture has a %s element", token.Name.Local)
			}
			if len(token.Attr) > 1 && token.Attr[0].Name.Local == "class" && token.Attr[1].Value != "" {
				classes = append(classes, token.Attr[0].Value)
			}
		}
	}
	return text, classes
}

func TestPlots(t *testing.T) {
	t.Parallel()
	const hostile = `<script>&"]]>`
	for _, columns := range []int{2, 3, 5} {
		t.Run(fmt.Sprint(columns, " columns"), func(t *testing.T) {
			db, w := link(t, newFile(t)), generated(200, columns)
			w.create(t, db)
			must(t, db, "ALTER TABLE t RENAME x0 TO `%s`", hostile)
			w.Cols = strings.Replace(w.Cols, "x0", "`"+hostile+"`", 1)
			must(t, db, w.buildSQL("cells=2000"))
			svg := must(t, db, "SELECT fair_plot('t_fair', %s)", weightsSQL(w.Queries[0].Weights))
			text, classes := readSVG(t, svg)
			for _, want := range []string{hostile, "x1", "satisfactory (proved)", "Answer: about"} {
				if !strings.Contains(text, want) {
					t.Errorf("the picture does not say %q", want)
				}
			}
			good := "map satisfactory"
			if columns > 3 { // few cells are proved, so a slice shows the weights that were tried
				good = "map tried"
			}
			for _, want := range []string{good, "map violating", "query", "answer"} {
				if !slices.Contains(classes, want) {
					t.Errorf("the picture has no %q", want)
				}
			}
			// A sample proves nothing, and the picture must not look as if it did.
			must(t, db, w.buildSQL("cells=100, sample=50"))
			_, classes = readSVG(t, must(t, db, "SELECT fair_plot('t_fair')"))
			if !slices.Contains(classes, "map mixed") || slices.ContainsFunc(classes, func(class string) bool {
				return slices.Contains([]string{"map satisfactory", "map violating", "query"}, class)
			}) {
				t.Errorf("the picture of a sample has %v", classes)
			}
		})
	}
}

func TestPlotsShowWhatLimitsExclude(t *testing.T) {
	t.Parallel()
	for _, columns := range []int{2, 3, 5} {
		db, w := link(t, newFile(t)), generated(200, columns)
		w.create(t, db)
		for oracle, want := range map[string][]string{
			w.Oracle:                             nil,
			w.Oracle + " AND weight(EACH) >= 5%": {"excluded"},
			"weight(x0) <= weight(x1)":           {"excluded"},
			"count(g = 0) >= 1 WHERE score >= 0.4 PER rowid % 2 AND weight(x0) = 20%": {"excluded", "band tried"},
		} {
			w.Oracle = oracle
			must(t, db, w.buildSQL("cells=500"))
			text, classes := readSVG(t, must(t, db, "SELECT fair_plot('t_fair', %s)", weightsSQL(w.Queries[0].Weights)))
			// The legend has a swatch of its own.
			covers := len(slices.DeleteFunc(slices.Clone(classes), func(class string) bool { return class != "excluded" })) > 1
			if covers != (want != nil) || covers != strings.Contains(text, "outside the limits") ||
				slices.ContainsFunc(want, func(class string) bool { return !slices.Contains(classes, class) }) {
				t.Errorf("the picture of %s in %d columns has %v, want %v", oracle, columns, slices.Compact(classes), want)
			}
		}
	}
}

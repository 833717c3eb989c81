package label

import (
	"math/rand/v2"
	"slices"
	"testing"
	"unicode/utf8"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
)

func texts(all ...string) (values []value.Value) {
	for _, text := range all {
		values = append(values, value.OfText(text))
	}
	return values
}

func TestLikenessJoinsSpellingsAndNothingElse(t *testing.T) {
	labels := [][]value.Value{
		texts("M\u0101ori", "Ma\u0304ori", "M\u0100ORI", "Maori", "M\u00c4\u0081ori"),
		texts("F", "f ", "F\u00a0", "\ufeffF", "F\u200b", "\uff26", "F\r"),
		texts("R&D", "R&amp;D", "<b>R & D</b>"),
		texts("M", "\u041c"),
		texts("New York", "New  York", "New\u00a0York", "new_york", "New\u00adYork"),
		texts("d'Ivoire", "d’Ivoire", "d´Ivoire", "dâ€™Ivoire"),
		texts("Straße", "STRASSE"),
		texts("ΟΔΟΣ", "οδος"),
		texts("18-24", "18 – 24"),
		texts("18 24"), texts("1824"), texts("A"), texts("A-"), texts("A+"), texts("<5"), texts(">5"),
		texts("か"), texts("が", "か\u3099"),
		texts("Am\xe9r"), texts("Am\xe8r"),
		texts("", " ", "\u200b"),
		append(texts("1", "1.0", "01", " +1", "1e0", "True", "yes"), value.OfInt(1), value.OfFloat(1)),
		append(texts("0", "-0.0", "0,0"), value.OfInt(0)),
		append(texts("1,200", "1200.00"), value.OfInt(1200)),
		append(texts("0.3", "0.30000000000000004"), value.OfFloat(0.30000000000000004)),
		texts("-1"), texts("12345678901234567890123"), texts("12345678901234567890124"),
		{value.OfInt(1<<53 + 1)}, {value.OfInt(1 << 53)},
		texts("NULL"), {{Type: value.Null}}, {{Type: value.Blob, Bytes: "F"}},
	}
	for i, spellings := range labels {
		for _, v := range spellings {
			for j, other := range labels {
				if alike := Likeness(v) == Likeness(other[0]); alike != (i == j) {
					t.Errorf("%v and %v: alike is %v", v, other[0], alike)
				}
			}
		}
	}
}

func TestFoldKeepsApartTextsThatAreNotUTF8(t *testing.T) {
	if Fold(value.OfText("\xc4\xd0")) == Fold(value.OfText("\xc5\xae")) {
		t.Error("two labels in GBK fold to one")
	}
}

func TestSQLWritesByCodeOnlyWhatCouldChange(t *testing.T) {
	for text, want := range map[string]string{
		"":              "''",
		"M\u0101ori's'": "'M\u0101ori''s'''",
		"Ma\u0304ori":   "'Ma' || char(772) || 'ori'",
		"\u00a0'\x00":   "char(160) || '''' || char(0)",
		"हिन्दी":        "'हिन्दी'",
		"\xe9":          "CAST(x'e9' AS TEXT)",
	} {
		if got := SQL(value.OfText(text)); got != want {
			t.Errorf("%q is written as %s, want %s", text, got, want)
		}
	}
}

func TestOnlyNamesThatClashAreQuoted(t *testing.T) {
	null := value.Value{Type: value.Null}
	got := Names([][]value.Value{
		texts("a, b", "c"), texts("a", "b, c"), texts("x, y", "z"),
		{null, value.OfInt(1)}, {value.OfText("NULL"), value.OfInt(1)}, texts("\xe9", ""),
	})
	want := []string{"'a, b', 'c'", "'a', 'b, c'", "x, y, z", "NULL, 1", "'NULL', 1", `\xe9, `}
	if !slices.Equal(got, want) {
		t.Errorf("the names are %q, want %q", got, want)
	}
}

func TestNamesAlwaysDiffer(t *testing.T) {
	values := append(texts("a", "'a'", "a, a", "'a', 'a'", "'a, a'", "NULL", "1", "x'61'", "\xe9", `\xe9`, "", ", "),
		value.Value{Type: value.Null}, value.OfInt(1), value.Value{Type: value.Blob, Bytes: "a"})
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		var groups [][]value.Value
		for _, i := range rng.Perm(len(values) * len(values))[:60] {
			groups = append(groups, []value.Value{values[i/len(values)], values[i%len(values)]})
		}
		seen := map[string]bool{}
		for _, name := range Names(groups) {
			if seen[name] || !utf8.ValidString(name) {
				t.Fatalf("the name %q is used twice, or is not UTF-8", name)
			}
			seen[name] = true
		}
	}
}

package value

import (
	"math"
	"strings"
	"testing"
)

func TestStringShowsWhatIsHidden(t *testing.T) {
	for want, v := range map[string]Value{
		`'it''s Māori'`:                        OfText("it's Māori"),
		`'F\u00a0\u200b\t'`:                    OfText("F\u00a0\u200b\t"),
		`'Am\xe9r\0'`:                          OfText("Am\xe9r\x00"),
		"'" + strings.Repeat("é", 60) + "...'": OfText(strings.Repeat("é", 61)),
		"x'" + strings.Repeat("41", 30) + "'":  {Type: Blob, Bytes: strings.Repeat("A", 31)},
		"-2.5":                                 OfFloat(-2.5),
		"NULL":                                 {Type: Null},
	} {
		if got := v.String(); got != want {
			t.Errorf("%#v prints as %s, want %s", v, got, want)
		}
	}
}

func TestValidUTF8ChangesOnlyWhatAHostCannotRead(t *testing.T) {
	if got, want := ValidUTF8("é\u00a0\ufffd\xe9\x00"), "é\u00a0\ufffd"+`\xe9\0`; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestEqualValuesShareAKey(t *testing.T) {
	classes := [][]Value{
		{OfInt(1), OfFloat(1)},
		{OfInt(0), OfFloat(math.Copysign(0, -1))},
		{OfInt(1<<53 + 1)},
		{OfInt(1 << 53), OfFloat(1 << 53)},
		{OfInt(math.MaxInt64)},
		{OfFloat(math.MaxInt64)},
		{OfText("1")},
		{{Type: Blob, Bytes: "1"}},
		{{Type: Null}},
	}
	for i, class := range classes {
		for j, other := range classes {
			a, b := class[0], other[len(other)-1]
			sameKey := string(a.AppendKey(nil)) == string(b.AppendKey(nil))
			if a.Equals(b) != (i == j) || sameKey != (i == j) {
				t.Errorf("%v and %v: equal is %v, and the same key %v", a, b, a.Equals(b), sameKey)
			}
		}
	}
}

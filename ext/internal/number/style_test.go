package number

import (
	"errors"
	"strconv"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
)

func TestStyles(t *testing.T) {
	for text, want := range map[string]string{ // as plain, point and comma read it
		" 12 ":                 "12 12 12",
		"-1.5e3":               "-1500 -1500 NULL",
		".5":                   "0.5 0.5 NULL",
		"9007199254740993":     "9007199254740993 9007199254740993 9007199254740993",
		"1,200":                "NULL 1200 1.2",
		"1.200":                "1.2 1.2 1200",
		"1,200.5":              "NULL 1200.5 NULL",
		"1.234.567,25":         "NULL NULL 1.23456725e+06",
		"1,2":                  "NULL NULL 1.2",
		"0,200":                "NULL NULL 0.2",
		"1234,567":             "NULL NULL 1234.567",
		"1,5E2":                "NULL NULL 150",
		"94%":                  "NULL 94 94",
		"12\u00a0%":            "NULL 12 12",
		"$31,141.72":           "NULL 31141.72 NULL",
		"-$5":                  "NULL -5 -5",
		"£-5":                  "NULL -5 -5",
		"\u22121\u202f200,5 €": "NULL NULL -1200.5",
		"1 200.5":              "NULL 1200.5 NULL",
	} {
		v := value.OfText(text)
		if got := Plain.Read(v).String() + " " + Point.Read(v).String() + " " + Comma.Read(v).String(); got != want {
			t.Errorf("%q reads as %s, want %s", text, got, want)
		}
	}
}

func TestIsPlainAgreesWithParseFloat(t *testing.T) {
	var try func(text string)
	try = func(text string) {
		if _, err := strconv.ParseFloat(text, 64); IsPlain(text) != (err == nil || errors.Is(err, strconv.ErrRange)) {
			t.Errorf("IsPlain(%q) is %v, but ParseFloat gives the error %v", text, IsPlain(text), err)
		}
		for _, c := range "09.eE+-/:" {
			if len(text) < 5 {
				try(text + string(c))
			}
		}
	}
	try("")
}

func TestWhatIsNoNumberInAnyStyle(t *testing.T) {
	for _, text := range []string{
		"", " ", "-", "N/A", "$", "%", ".", ",", "e5", "601-800", "5-", "--5", "-+5", "$5%", "$5€", "%5",
		"(5)", "1 2", "1,200 300",
		"1,,200", "1.2.3", "1,2,3", "0x10", "1_000", "inf", "NaN", "1e999", "12 kg", "1e", "1e2.5", "1.-5", "\xff",
	} {
		for _, style := range []Style{Plain, Point, Comma} {
			if v := style.Read(value.OfText(text)); v.Type != value.Null {
				t.Errorf("%q reads as %v in %q", text, v, style)
			}
		}
	}
}

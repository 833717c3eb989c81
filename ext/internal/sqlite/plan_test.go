//go:build !fair_loadable

package sqlite

import (
	"fmt"
	"strings"
	"testing"
)

var wideCall = "wide(" + strings.Repeat("'1', ", wideArguments-1) + "1)"

// SQLite omits only 16 constraints, and tests the others again.
func TestAnyNumberOfOptionsMayBeNull(t *testing.T) {
	db := openMemory(t)
	for _, operator := range []string{"=", "IS"} {
		conditions := "true"
		for i := range wideOptions {
			conditions += fmt.Sprintf(" AND o%d %s nullif(1, 1)", i, operator)
			query := fmt.Sprintf("SELECT o%d + 0 FROM %s WHERE %s", i, wideCall, conditions)
			expectAnswers(t, db, map[string]string{query: "7"})
		}
	}
}

func TestConditionsOnOptions(t *testing.T) {
	const refusal = "fair: o11 is an input, which this condition does not set: write o11 = value or o11 IN (values)"
	where := "SELECT coalesce(group_concat(o0 || o11, ' '), 'none') FROM " + wideCall + " WHERE "
	expectAnswers(t, openMemory(t), map[string]string{
		where + "o11 = '2'":                      "72",
		where + "o11 IN (1, 2) AND o0 = 3":       "31 32",
		where + "o11 = 1 AND o11 = 2":            "none",
		where + "o11 > 6":                        "77",
		where + "o11 > 7":                        refusal,
		where + "o11 IS NULL":                    refusal,
		where + "o11 + 0 > 7":                    "none",
		where + "o0 = 1 OR o11 = 2":              "17 72",
		where + "o0 = 7 OR o11 = 7":              "77",
		where + "o1 = 1 AND (o0 = 1 OR o11 = 2)": "17 72",
	})
}

func TestAScanKnowsWhichOutputsAreRead(t *testing.T) {
	expectAnswers(t, openMemory(t), map[string]string{
		"SELECT read FROM " + wideCall:                                       "[]",
		"SELECT read FROM " + wideCall + " WHERE out0 IS NULL ORDER BY out5": "[0 5]",
	})
}

func TestAScanSeesComparisonsOfKeysAndNumbers(t *testing.T) {
	const where = "SELECT 1 FROM compared(1) WHERE "
	expectAnswers(t, openMemory(t), map[string]string{
		where + "key = 'a' COLLATE NOCASE AND name = 'b'": "fair: 1 = 'a' NOCASE;",
		where + "3 < rank AND key IS NULL":                "fair: 1 IS NULL BINARY;0 > 3 BINARY;",
		where + "rank IN (1, 2)":                          "fair: 0 = 1 BINARY;0 = 2 BINARY;",
	})
}

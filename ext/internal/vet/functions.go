package vet

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// function is what SQLite says of all the functions of one name.
type function struct {
	scalar    bool // one of them is
	uncertain bool // one of them may not be deterministic
	forbidden bool // a view could not call one of them
	foreign   bool // one of them is the application's
}

// functions has a connection's functions, by name.
type functions map[string]function

// ownPure are the extension's functions that depend on their arguments alone.
var ownPure = []string{"fair_number", "fair_version"}

func listFunctions(conn *sqlite.Conn) (functions, error) {
	rows, err := conn.Query("PRAGMA function_list")
	if err != nil {
		return nil, fmt.Errorf("rules that call functions need SQLite to list them: %w", err)
	}
	trusted, err := conn.Query("PRAGMA trusted_schema")
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 || len(trusted) == 0 {
		return nil, errors.New("this SQLite cannot list its functions, so rules cannot safely call any: " +
			"use one built with introspection pragmas")
	}
	trustsSchema := trusted[0][0].Int != 0
	const nameField, builtinField, typeField, argumentsField, flagsField = 0, 1, 2, 4, 5
	all := functions{}
	var likes []int64 // the numbers of arguments of the application's LIKEs
	for _, row := range rows {
		name := strings.ToLower(row[nameField].Bytes)
		builtin := row[builtinField].Int == 1
		scalar := row[typeField].Bytes == "s"
		flags := row[flagsField].Int
		f := all[name]
		f.scalar = f.scalar || scalar
		// Built-in aggregates are deterministic, but not flagged.
		f.uncertain = f.uncertain || flags&sqlite.Deterministic == 0 && (scalar || !builtin)
		f.forbidden = f.forbidden || flags&sqlite.DirectOnly != 0 || !trustsSchema && flags&sqlite.Innocuous == 0
		f.foreign = f.foreign || !builtin && !slices.Contains(ownPure, name)
		all[name] = f
		if name == "like" && !builtin {
			likes = append(likes, row[argumentsField].Int)
		}
	}
	// PRAGMA case_sensitive_like registers just these two, and does not flag them.
	slices.Sort(likes)
	if slices.Equal(likes, []int64{2, 3}) {
		like := all["like"]
		like.uncertain = false
		all["like"] = like
	}
	return all, nil
}

// allow refuses a function that a rule must not call.
func (all functions) allow(name string, rule sql.Rule) error {
	f, known := all[name]
	switch {
	case name == "":
		return errors.New("this SQLite does not say which functions a statement calls, " +
			"so rules cannot safely call any: use one built with EXPLAIN")
	case !known: // a keyword, or SQLite will say that there is no such function
	case strings.HasPrefix(name, "fair_") && !slices.Contains(ownPure, name):
		return fmt.Errorf("a rule cannot call back into an index, as %s() would: %s", name, cureFor(rule))
	case f.forbidden:
		return fmt.Errorf("unsafe use of %s(): a stored rule may call only what a view could", name)
	case f.uncertain:
		return fmt.Errorf("%s() is not deterministic: %s", name, cureFor(rule))
	case !f.scalar && rule.Query == nil:
		return fmt.Errorf("%s() reads other rows: %s", name, cureFor(rule))
	}
	return nil
}

func cureFor(rule sql.Rule) string {
	if rule.Query != nil {
		return "a passes query is a deterministic SELECT over ranking alone; " +
			"compute anything else in a view, and index that as the source"
	}
	return sql.OtherRows
}

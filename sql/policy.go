package sql

import (
	"errors"
	"fmt"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/sql/internal/token"
)

// A policy is a spec as one text, which users may store. So this form must stay readable in
// every later release: the call of fair_policy that gives it, with four strings as arguments.
const policyStart = "fair_policy("

// Policy returns the spec as the text that fair_policy gives.
func (s Spec) Policy() string {
	var literals []string
	for _, text := range []string{s.Table, s.Columns, s.Oracle, s.Options} {
		literals = append(literals, "'"+strings.ReplaceAll(text, "'", "''")+"'")
	}
	return policyStart + strings.Join(literals, ", ") + ")"
}

// IsPolicy reports whether a text starts as a policy does.
func IsPolicy(text string) bool { return strings.HasPrefix(text, policyStart) }

// SpecOfPolicy is the inverse of [Spec.Policy].
func SpecOfPolicy(text string) (Spec, error) {
	// Each of the four texts has its own limit, and quoting can double it.
	const mostBytes = 9 * maxTextBytes
	damaged := errors.New("the policy is not a text that fair_policy gave: pass that on unchanged, or call it again")
	if !IsPolicy(text) || len(text) > mostBytes {
		return Spec{}, damaged
	}
	tokens, err := token.Split("", text[len(policyStart):])
	var s Spec
	fields := []*string{&s.Table, &s.Columns, &s.Oracle, &s.Options}
	if err != nil || len(tokens) != 2*len(fields)+1 {
		return Spec{}, damaged
	}
	for i, field := range fields {
		literal, after := tokens[2*i], tokens[2*i+1]
		if literal.Kind != token.String || !after.Is(",", ")") || after.Is(")") != (i == len(fields)-1) {
			return Spec{}, damaged
		}
		*field = literal.Value()
	}
	return s, nil
}

// ParsePolicy is [Spec.Parse] for a policy, which refuses the options about storage.
func (s Spec) ParsePolicy() (*Definition, error) {
	d, err := s.Parse()
	if err != nil {
		return nil, err
	}
	var option string
	switch {
	case d.Name != "":
		option = "name"
	case d.Cells != 0:
		option = "cells"
	case d.Sample != 0:
		option = "sample"
	default:
		return d, nil
	}
	return nil, fmt.Errorf("the option %s is about a stored index, and a policy stores nothing: "+
		"leave it out, or use fair_index", option)
}

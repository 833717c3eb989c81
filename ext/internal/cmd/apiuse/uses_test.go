package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"testing"
)

const released = `package lib
const Most, Tolerance = 16, 1e-6
var Default Group
type Status int
type Group struct { Name string; Rows []int32 }
func (Group) Size() int { return 0 }
func (*Group) Add(row int32) {}
type Options struct { Cells int }
type Sizer interface { Size() int }
type Rule interface { sealed() }
func (Options) sealed() {}
func Build(groups ...*Group) error { return nil }
`

// moved is the release with Group in an internal package.
const moved = `package lib
import "inner"
const Most, Tolerance = 16, 1e-6
var Default Group
type Status int
type Group = inner.Group
type Options struct { Cells, Sample int }
type Sizer interface { Size() int }
type Rule interface { sealed() }
func (Options) sealed() {}
func Build(groups ...*Group) error { return nil }
`

const inner = `package inner
type Group struct { Name string; Rows []int32 }
func (Group) Size() int { return 0 }
func (*Group) Add(row int32) {}
`

// sources has the one file of each package, by import path.
type sources map[string]string

// Import implements [types.Importer].
func (s sources) Import(path string) (*types.Package, error) {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, path, s[path], 0)
	if err != nil {
		return nil, err
	}
	return (&types.Config{Importer: s}).Check(path, files, []*ast.File{file}, nil)
}

func TestOnlyBreakingChangesFailToCompile(t *testing.T) {
	pkg, err := sources{"lib": released}.Import("lib")
	if err != nil {
		t.Fatal(err)
	}
	compile := func(from, to string) error {
		today := sources{
			"client": useAll(pkg),
			"lib":    strings.ReplaceAll(moved, from, to),
			"inner":  strings.ReplaceAll(inner, from, to),
		}
		if _, err := today.Import("lib"); err != nil {
			t.Fatal(err)
		}
		_, err := today.Import("client")
		return err
	}
	if err := compile("", ""); err != nil {
		t.Fatalf("a moved type and a new field break no user, but: %v", err)
	}
	for from, to := range map[string]string{
		"16":                      "17",
		"1e-6":                    "1e-7",
		"Default Group":           "Default *Group",
		"Status int":              "Status uint8",
		"Name string":             "Title string",
		"Rows []int32":            "Rows []int",
		"(Group) Size":            "(*Group) Size",
		"Add(row int32)":          "Add(row int)",
		"Cells, Sample int":       "Cells int; Sample []int",
		"{ Size() int }":          "{ Size() int; Add(int32) }",
		"(Options) sealed":        "(*Options) sealed",
		"Build(groups ...*Group)": "Build(groups []*Group)",
	} {
		if compile(from, to) == nil {
			t.Errorf("changing %q to %q goes unnoticed", from, to)
		}
	}
}

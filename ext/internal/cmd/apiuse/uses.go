package main

import (
	"fmt"
	"go/constant"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// client is the file that is being written. It has one use a line, so that an error points at one name.
type client struct {
	pkg     *types.Package
	imports map[string]bool
	lines   strings.Builder
}

// useAll returns the source of a package that uses all that pkg exports.
func useAll(pkg *types.Package) string {
	c := &client{pkg: pkg, imports: map[string]bool{}}
	for _, object := range c.exported() {
		c.use(object)
	}
	source := "package " + pkg.Name() + "_test\n\n"
	for _, path := range slices.Sorted(maps.Keys(c.imports)) {
		source += fmt.Sprintf("import %q\n", path)
	}
	if len(c.imports) == 0 {
		source += fmt.Sprintf("import _ %q\n", pkg.Path())
	}
	// The uses are in a function that cannot be called, as many would panic.
	return source + "\nfunc _() {\n" + c.lines.String() + "}\n"
}

func (c *client) exported() (objects []types.Object) {
	for _, name := range c.pkg.Scope().Names() {
		if object := c.pkg.Scope().Lookup(name); object.Exported() {
			objects = append(objects, object)
		}
	}
	return objects
}

// qualify returns a package's name, and notes that the file must import it.
func (c *client) qualify(pkg *types.Package) string {
	c.imports[pkg.Path()] = true
	return pkg.Name()
}

// add writes a line. Types among the arguments are spelt as a user would spell them.
func (c *client) add(format string, arguments ...any) {
	for i, argument := range arguments {
		if t, isType := argument.(types.Type); isType {
			arguments[i] = types.TypeString(t, c.qualify)
		}
	}
	fmt.Fprintf(&c.lines, "\t"+format+"\n", arguments...)
}

func (c *client) use(object types.Object) {
	name := c.qualify(c.pkg) + "." + object.Name()
	switch object := object.(type) {
	case *types.Func:
		c.add("var _ %s = %s", object.Type(), name)
	case *types.Var:
		c.add("var _ *%s = &%s", object.Type(), name)
	case *types.Const:
		c.useConstant(name, object)
	case *types.TypeName:
		c.useType(object.Type())
	}
}

func (c *client) useConstant(name string, object *types.Const) {
	c.add("var _ %s = %s", types.Default(object.Type()), name)
	value := object.Val().ExactString()
	if object.Val().Kind() == constant.Float {
		name = "float64(" + name + ")"
		rounded, _ := constant.Float64Val(object.Val())
		value = fmt.Sprint(rounded)
	}
	// If the value has changed, the map has the key false twice, which does not compile.
	c.add("var _ = map[bool]int{false: 0, %s == %s: 0}", name, value)
}

func (c *client) useType(t types.Type) {
	if types.Comparable(t) {
		c.add("var _ map[%s]bool", t)
	}
	switch underlying := t.Underlying().(type) {
	case *types.Struct:
		c.useFields(t, underlying)
	case *types.Interface:
		c.useInterface(t, underlying)
	default:
		c.add("var _ = (*%s)(new(%s))", t, underlying)
	}
	// A method of the value must not come to need a pointer.
	for _, receiver := range []types.Type{t, types.NewPointer(t)} {
		for method := range types.NewMethodSet(receiver).Methods() {
			if method.Obj().Exported() {
				c.add("var _ %s = (func() %s)(nil)().%s", method.Type(), receiver, method.Obj().Name())
			}
		}
	}
}

func (c *client) useFields(t types.Type, fields *types.Struct) {
	c.add("var _ = %s{}", t)
	for field := range fields.Fields() {
		if field.Exported() {
			c.add("var _ *%s = &(&%s{%s: *new(%[1]s)}).%[3]s", field.Type(), t, field.Name())
		}
	}
}

// useInterface implements an interface: with each of the package's types that does, and as a user can.
func (c *client) useInterface(t types.Type, methods *types.Interface) {
	for _, object := range c.exported() {
		if _, isType := object.(*types.TypeName); !isType {
			continue
		}
		for _, candidate := range []types.Type{object.Type(), types.NewPointer(object.Type())} {
			if types.Implements(candidate, methods) {
				c.add("var _ %s = *new(%s)", t, candidate)
			}
		}
	}
	for method := range methods.Methods() {
		if !method.Exported() {
			return
		}
	}
	c.add("var _ %s = *new(%s)", t, methods)
}

// Package sql is the SQL that the project owns: the oracle language, the lists of
// columns and options that define an index, and the shadow tables' schema. It
// works on text, and needs no database.
//
// To add the extension to a Go program, import package ext instead.
package sql

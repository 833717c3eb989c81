// Package version holds the one version of the library and of its packages.
package version

// Number is what fair_version() returns.
const Number = "0.1.0"

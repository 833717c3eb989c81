//go:build !linux

package memory

func hostSystem() system { return system{} }

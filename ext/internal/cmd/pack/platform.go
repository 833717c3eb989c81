package main

import (
	"debug/buildinfo"
	"debug/elf"
	"debug/macho"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// platform is where a library runs. It is read from the library itself, so that a
// package cannot claim more than is true of it.
type platform struct{ os, arch, wheelTag string }

func platformOf(path string, info *buildinfo.BuildInfo) (p platform, err error) {
	for _, setting := range info.Settings {
		switch setting.Key {
		case "GOOS":
			p.os = setting.Value
		case "GOARCH":
			p.arch = setting.Value
		}
	}
	machine := rename(p.arch, "amd64", "x86_64")
	switch p.os + "/" + p.arch {
	case "linux/amd64", "linux/arm64":
		p.wheelTag, err = linuxTag(path)
		p.wheelTag += "_" + rename(machine, "arm64", "aarch64")
	case "darwin/amd64", "darwin/arm64":
		p.wheelTag, err = macTag(path)
		p.wheelTag += "_" + machine
	case "windows/amd64", "windows/arm64":
		p.wheelTag = "win_" + p.arch
	default:
		err = fmt.Errorf("no packages are defined for %s/%s: use the library as it is", p.os, p.arch)
	}
	return p, err
}

// rename translates one of Go's names for a system or a processor, and leaves the others as they are.
func rename(name, from, to string) string {
	if name == from {
		return to
	}
	return name
}

// linuxTag names the oldest glibc that the library loads on. One that needs anything
// else gets the plain tag, which promises nothing.
func linuxTag(path string) (string, error) {
	f, err := elf.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	libraries, err := f.ImportedLibraries()
	if err != nil {
		return "", err
	}
	if slices.ContainsFunc(libraries, isMusl) {
		return "", errors.New("the library is built for musl, which cannot load Go's runtime: " +
			"use a system with glibc, or link package ext into a Go program")
	}
	if slices.ContainsFunc(libraries, outsideGlibc) {
		return "linux", nil
	}
	needs, err := f.DynamicVersionNeeds()
	if err != nil {
		return "", err
	}
	oldest := 17 // glibc 2.17 is the oldest that pip has a tag for on every processor
	for _, library := range needs {
		for _, need := range library.Needs {
			var minor int
			if scanned, _ := fmt.Sscanf(need.Dep, "GLIBC_2.%d", &minor); scanned == 0 {
				return "linux", nil
			}
			oldest = max(oldest, minor)
		}
	}
	return fmt.Sprint("manylinux_2_", oldest), nil
}

func isMusl(library string) bool {
	return library == "libc.so" || strings.HasPrefix(library, "libc.musl")
}

func outsideGlibc(library string) bool {
	glibc := []string{"libc.so.6", "libm.so.6", "libdl.so.2", "libpthread.so.0", "libresolv.so.2"}
	return !strings.HasPrefix(library, "ld-linux") && !slices.Contains(glibc, library)
}

// macTag names the oldest macOS that the library loads on. Tags have only whole
// versions, so one with a minor version is rounded up.
func macTag(path string) (string, error) {
	f, err := macho.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	const buildVersion = 0x32 // LC_BUILD_VERSION
	for _, load := range f.Loads {
		if raw := load.Raw(); len(raw) >= 16 && f.ByteOrder.Uint32(raw) == buildVersion {
			oldest := f.ByteOrder.Uint32(raw[12:]) // the major version is in the upper 16 bits
			return fmt.Sprintf("macosx_%d_0", (oldest+0xffff)>>16), nil
		}
	}
	return "", errors.New("the library does not say which macOS it needs: build it with MACOSX_DEPLOYMENT_TARGET set")
}

# Needs Go and a C compiler. To cross-build, set GOOS, GOARCH, CC and OUT.

GOOS ?= $(shell go env GOOS)
OUT ?= dist
STRIP ?= -s -w
PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib

SUFFIX_darwin := dylib
SUFFIX_windows := dll
LIBRARY := fair.$(or $(SUFFIX_$(GOOS)),so)

# Only the entry point is exported, so that nothing else can clash with the host's symbols.
LINK_linux := -Wl,-Bsymbolic
LINK_darwin := -Wl,-install_name,@rpath/$(LIBRARY)

# SQLite's headers come from the mattn module, so no development package is needed.
MATTN := github.com/mattn/go-sqlite3
HEADERS := $(shell go mod download $(MATTN) && go list -m -f '{{.Dir}}' $(MATTN))
export CGO_ENABLED := 1
export CGO_CFLAGS := -O2 '-I$(HEADERS)' $(CGO_CFLAGS)

.PHONY: all demo test

all:
	go build -trimpath -tags fair_loadable -buildmode=c-shared -ldflags '$(STRIP) -extldflags "$(LINK_$(GOOS))"' -o $(OUT)/$(LIBRARY) ./ext/internal/cmd/fair
	@rm -f $(OUT)/fair.h

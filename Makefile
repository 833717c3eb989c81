# Needs Go and a C compiler. To cross-build, set GOOS, GOARCH, CC and OUT, and
# RUN to the emulator that starts the host.

GOOS ?= $(shell go env GOOS)
OUT ?= dist
STRIP ?= -s -w
PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib

SUFFIX_darwin := dylib
SUFFIX_windows := dll
LIBRARY := fair.$(or $(SUFFIX_$(GOOS)),so)
HOST := $(OUT)/host$(if $(filter windows,$(GOOS)),.exe)

# Calls within the library must reach its own functions, whatever the host exports.
LINK_linux := -Wl,-Bsymbolic
LINK_darwin := -Wl,-install_name,@rpath/$(LIBRARY)
# The host's signal handlers run on goroutine stacks, which must stay large: see process.c.
KEEP_STACKS := -X runtime.godebugDefault=gcshrinkstackoff=1
# Otherwise the library would need the very macOS that built it.
export MACOSX_DEPLOYMENT_TARGET ?= 12.0
HOST_LIBS_linux := -ldl -lpthread -lm

# SQLite comes from the mattn module, so no development package is needed.
MATTN := github.com/mattn/go-sqlite3
HEADERS := $(shell go mod download $(MATTN) && go list -m -f '{{.Dir}}' $(MATTN))
SQLITE ?= $(HEADERS)
export CGO_ENABLED := 1
export CGO_CFLAGS := -O2 '-I$(HEADERS)' $(CGO_CFLAGS)

# Tools run on this machine, whatever the library is built for.
NATIVE := env -u GOOS -u GOARCH -u CC
FAIR := $(RUN) $(HOST) -cmd '.load $(OUT)/fair'

.PHONY: all demo dist install uninstall clean picture picture-growth
.PHONY: test test-api test-browser test-packages test-platforms test-sanitizers fuzz lint bench bench-first bench-second

all:
	go build $(BUILDFLAGS) -buildvcs=false -trimpath -tags fair_loadable -buildmode=c-shared \
		-ldflags '$(STRIP) $(KEEP_STACKS) -extldflags "$(LINK_$(GOOS))"' -o $(OUT)/$(LIBRARY) ./ext/internal/cmd/fair
	@rm -f $(OUT)/fair.h

# With STAT4, as in better-sqlite3 and RSQLite, SQLite calls functions while it prepares a statement.
$(HOST): ext/host/host.c go.mod Makefile
	@mkdir -p $(OUT)
	$(CC) -DSQLITE_ENABLE_JSON1 -DSQLITE_ENABLE_STAT4 '-I$(SQLITE)' -o $@ $< '$(SQLITE)/sqlite3-binding.c' \
		$(HOST_LIBS_$(GOOS))

demo: all $(HOST)
	@rm -f $(OUT)/demo.db
	@$(FAIR) $(OUT)/demo.db < sql/demo/demo.sql
	@echo "SELECT fair_report('admissions', '[0.3, 0.7]', c.weights) FROM chosen c;" \
		| $(FAIR) $(OUT)/demo.db > $(OUT)/report.html
	@echo 'For the committee: $(OUT)/report.html'

PACKAGES ?= ./...
test: all $(HOST)
	go test $(TESTFLAGS) $(PACKAGES)

# Under AddressSanitizer, the hosts that the tests start get it too, and a library built with it.
test-sanitizers: all $(HOST)
	go test -race -short -timeout 30m $(TESTFLAGS) ./ext/...
	$(MAKE) all OUT=$(OUT)/asan BUILDFLAGS=-asan STRIP=
	FAIR_LIBRARY='$(abspath $(OUT))/asan/fair' ASAN_OPTIONS=detect_leaks=0 go test -asan -short -timeout 30m \
		-exec "env LD_PRELOAD=$$($(CC) -print-file-name=libasan.so)" $(TESTFLAGS) ./ext/...

# Opens reports and plots in Chromium: wide, narrow and as printed. Also needs npm.
CHROMIUM ?= chromium
BROWSER_TOOLS := dist/tools/browser

$(BROWSER_TOOLS)/node_modules/playwright-core:
	npm install --silent --no-save --prefix $(BROWSER_TOOLS) playwright-core@1.66

test-browser: $(BROWSER_TOOLS)/node_modules/playwright-core
	FAIR_CHROMIUM='$(CHROMIUM)' NODE_PATH='$(CURDIR)/$(BROWSER_TOOLS)/node_modules' \
		go test $(TESTFLAGS) ./ext -count 1 -run InABrowser

FUZZTIME ?= 20s
fuzz:
	go test ./sql -run '^$$' -fuzz FuzzOracle -fuzztime $(FUZZTIME)
	go test ./sql -run '^$$' -fuzz FuzzColumnsAndOptions -fuzztime $(FUZZTIME)
	go test ./engine -run '^$$' -fuzz FuzzDecode -fuzztime $(FUZZTIME)

TOOLS := dist/tools

$(TOOLS)/golangci-lint:
	GOBIN='$(CURDIR)/$(TOOLS)' CGO_ENABLED=0 go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

$(TOOLS)/node_modules/.bin/tsc:
	npm install --silent --no-save --prefix $(TOOLS) typescript@5.9 @types/node@20

# These packages and their tests must compile with no C compiler.
WITHOUT_CGO := ./engine/... ./sql/... ./internal/...
WITHOUT_CGO += $(addprefix ./ext/internal/,report confirm plot label number value)

# Also needs npm and mypy.
lint: $(TOOLS)/golangci-lint $(TOOLS)/node_modules/.bin/tsc
	@for file in $$(find engine ext -name '*.[chs]'); do \
		! expand -t 4 $$file | grep -n '.\{121\}' || { echo "$$file has lines over 120 columns"; exit 1; }; \
	done
	CGO_ENABLED=0 go vet $(WITHOUT_CGO)
	go vet ./...
	go vet -tags fair_loadable ./ext/internal/cmd/fair ./ext/internal/sqlite
	$(TOOLS)/golangci-lint run ./...
	$(TOOLS)/golangci-lint run --build-tags fair_loadable ./ext/internal/cmd/fair ./ext/internal/sqlite
	mypy --strict --cache-dir $(OUT)/mypy ext/packages/python
	$(TOOLS)/node_modules/.bin/tsc --project ext/packages/npm --typeRoots $(TOOLS)/node_modules/@types

BENCH ?= .
bench:
	go test ./ext ./engine/... -p 1 -run '^$$' -bench '$(BENCH)' -benchtime 1x -timeout 0

# The releases, to compare with today's code. That needs the repository's history.
RELEASES := first second
COMMIT_first := 666fce9c6a8c785cd09e3f7f97077d5318843da7
COMMIT_second := 228c1c8429a188067d8b5ebd6dde633bf6c4235c

$(RELEASES:%=$(OUT)/%/go.mod): $(OUT)/%/go.mod:
	mkdir -p $(@D)
	git archive $(COMMIT_$*) | tar -x -C $(@D)

# Measures builds and queries in a release and in today's library, by turns.
$(RELEASES:%=bench-%): bench-%: all $(HOST) $(OUT)/%/go.mod
	$(MAKE) -C $(OUT)/$* all OUT=dist
	FAIR_RELEASE='$(abspath $(OUT))/$*/dist/fair' \
		go test ./ext -run '^$$' -bench 'BesideRelease/$(BENCH)' -benchtime 1x -timeout 0

# Fails if a Go program that was written against a release may no longer compile.
test-api: $(RELEASES:%=$(OUT)/%/go.mod)
	go build -o $(TOOLS)/apiuse ./ext/internal/cmd/apiuse
	APIUSE='$(CURDIR)/$(TOOLS)/apiuse' .ci/api $(RELEASES:%=$(OUT)/%)

picture-growth:
	FAIR_GROWTH='$(CURDIR)/docs/growth.svg' go test ./ext -run '^$$' -bench Growth -benchtime 1x -timeout 0

# Chromium starts as root only without its sandbox. It resolves no name, as it needs no network.
picture: demo
	$(FAIR) < docs/triangle.sql > docs/triangle.svg
	$(CHROMIUM) --headless $$([ "$$(id -u)" != 0 ] || echo --no-sandbox) --user-data-dir=$(OUT)/browser --log-level=3 \
		--disable-background-networking --host-resolver-rules='MAP * ~NOTFOUND' --disable-lcd-text --hide-scrollbars \
		--window-size=900,1040 --screenshot=docs/report.png $(OUT)/report.html

dist: all
	$(NATIVE) CGO_ENABLED=0 go run ./ext/internal/cmd/pack $(OUT)/$(LIBRARY)

install: all
	mkdir -p '$(DESTDIR)$(LIBDIR)'
	install -m 755 $(OUT)/$(LIBRARY) '$(DESTDIR)$(LIBDIR)/$(LIBRARY)'

uninstall:
	rm -f '$(DESTDIR)$(LIBDIR)/$(LIBRARY)'

test-packages: dist $(HOST)
	.ci/packages

test-platforms: all
	.ci/platforms

clean:
	rm -rf $(OUT)

# Checks that the project works on other systems than this one. The throwaway Debian systems live
# in build/roots, and are reused until `make clean`.

ROOTS := build/roots
debian13_root = scripts/as-root "Running a throwaway Debian 13" \
	env MIRROR='$(MIRROR)' scripts/debian-root trixie $(ROOTS)/$(1)
RESOLVER_TESTS := $(patsubst %,tests/integration/test_%.py,\
	resolver resolver_memory fair_shares name_servers)

.PHONY: debian13 debian13-quick quick-tests container-trial clean-roots lint-musl
debian13: ## run make demo, make test and make lintian in a Debian 13 root
	@scripts/need roots
	@$(call debian13_root,debian13) make demo test lintian

debian13-quick: ## build, and run the unit tests and the resolver's tests, in a Debian 13 root
	@scripts/need roots
	@$(call debian13_root,debian13) make BUILD=build/quick CFLAGS=-O1 quick-tests

quick-tests:
	@scripts/need build quick-tests
	@$(MAKE) $(JOBS) test-programs
	@$(MAKE) unit-tests integration-tests TESTS='$(RESOLVER_TESTS)'

container-trial: ## build the container image with buildah, and send mail through it
	@scripts/need roots container
	@$(call debian13_root,container-base)
	@$(call lab_python,) tests/install/container.py $(ROOTS)/container-base $(ROOTS)/images

# The files in there belong to root.
clean: clean-roots
clean-roots:
	@[ ! -d $(ROOTS) ] || scripts/as-root "Removing $(ROOTS)" rm -rf --one-file-system $(ROOTS)

# The overrides of libc's functions are for glibc only.
PORTABLE_SOURCES = $(filter-out milter/libmilter/overrides/%,\
	$(shell find lib cli milter -name '*.c'))
lint-checks: lint-musl
lint-musl: $(GENERATED)
	@CC='$(CC)' scripts/check-musl $(LANGUAGE) $(PORTABLE_SOURCES)

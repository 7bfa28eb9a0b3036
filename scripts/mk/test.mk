# The whole suite, on the plain build and under the sanitizers. TESTS='-k word' narrows the
# integration tests.

LAB_ENV = env PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=tests FORSALE_BUILD=$(BUILD)
# lab_python,VARIABLES: Python as root, which Postfix needs, with tests/lab to import.
lab_python = scripts/as-root "Starting private mail servers" $(LAB_ENV) $(1) $(PYTHON)

MARKER_address := -m sanitized
MARKER_thread := -m threads
# The runtimes of gcc 12's sanitizers fail at random where the kernel randomises 32 address bits.
FIXED_ADDRESSES = $(shell setarch -R true 2> /dev/null && echo setarch -R)
SANITIZER_OPTIONS := UBSAN_OPTIONS=print_stacktrace=1 \
	TSAN_OPTIONS=suppressions=$(CURDIR)/tests/lab/tsan.supp

.PHONY: test test-plain test-address test-thread test-fuzzers test-extras test-programs \
	integration-tests soak
test: ## run the unit and integration tests, plain and under the sanitizers
	@scripts/need build test
	@MAKE='$(MAKE)' scripts/run-suite $(BUILD)/test.log \
		test-plain test-address test-thread test-fuzzers test-extras

test-plain:
	@$(MAKE) $(JOBS) test-programs
	@$(MAKE) -k unit-tests integration-tests

test-address:
	@$(MAKE) $(JOBS) SANITIZE=address CFLAGS='-O1 -g' test-programs
	@$(FIXED_ADDRESSES) $(MAKE) -k SANITIZE=address unit-tests integration-tests

test-thread:
	@$(MAKE) $(JOBS) SANITIZE=thread CFLAGS='-O1 -g' all
	@$(FIXED_ADDRESSES) $(MAKE) SANITIZE=thread integration-tests

test-fuzzers:
	@$(FIXED_ADDRESSES) $(MAKE) fuzz-replay

# A file in scripts/mk/ adds its own part of the suite with `test-extras: TARGET`.
test-extras:

test-programs: all $(UNIT_TESTS)

# Most of these tests wait on servers, so there are more workers than cores.
integration-tests: all ## run the tests against real servers; takes SANITIZE and TESTS
	@$(call lab_python,$(SANITIZER_OPTIONS)) -m pytest -q -n 3 --dist loadfile \
		$(MARKER_$(SANITIZE)) $(TESTS)

soak: ## run the fault suite at length, with a million messages
	@scripts/need build test
	@$(MAKE) $(JOBS) all
	@$(call lab_python,FORSALE_SOAK=1) -m pytest -q -s -m soak $(TESTS)

# Each tests/unit/STAGE/test_NAME.c is one cmocka program, run from the top of the project.

UNIT_TESTS := $(patsubst tests/unit/%.c,$(BUILD)/unit/%,\
	$(sort $(shell find tests/unit -name 'test_*.c')))
UNIT_SUPPORT := $(call objects,$(wildcard tests/unit/support/*.c))
# Lets support/allocations.c make the project's own allocations fail.
UNIT_FLAGS := -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=strdup,--wrap=strndup -lcmocka

$(BUILD)/unit/%: $(BUILD)/obj/tests/unit/%.o $(UNIT_SUPPORT) $(ARCHIVE)
	$(call link,$(UNIT_FLAGS))

$(BUILD)/unit/cli/%: $(BUILD)/obj/tests/unit/cli/%.o $(UNIT_SUPPORT) $(BUILD)/libcommands.a $(ARCHIVE)
	$(call link,$(UNIT_FLAGS) $(COMMAND_LIBS))

# Tests that read attachments or verify signatures need the helpers beside them.
UNIT_HELPERS := $(addsuffix forsale-helper,$(sort $(dir $(UNIT_TESTS))))
$(UNIT_TESTS): | $(UNIT_HELPERS)
$(UNIT_HELPERS): $(HELPERS)
	@mkdir -p $(@D) && ln -f $^ $(@D)

.PHONY: unit-tests
unit-tests: $(UNIT_TESTS) ## run the cmocka tests; SANITIZE=address adds ASan and UBSan
	@failed=; for test in $^; do $$test || failed="$$failed $$test"; done; \
		[ -z "$$failed" ] || { echo "failed:$$failed" >&2; exit 1; }

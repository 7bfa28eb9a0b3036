# forsale-helper, the program in which untrusted code runs (docs/sandbox.md). Another file adds the
# libraries of its jobs with `HELPER_LIBS +=`.

HELPER := $(BUILD)/forsale-helper
HELPER_OBJECTS := $(call objects,$(call sources,helper))
# Symbols are bound once in the supervisor, and not again in each of its workers.
HELPER_LIBS += -Wl,-z,now -lseccomp -lopendkim -lcrypto

all: $(HELPER)
$(HELPER): $(HELPER_OBJECTS) $(ARCHIVE)
	$(call link,$(HELPER_LIBS))

# The library looks for the helper near itself first. Only a LIBEXECDIR elsewhere needs a rebuild.
UNUSUAL_LIBEXECDIR := $(filter-out $(PREFIX)/libexec,$(LIBEXECDIR))
LANGUAGE += -DLIBEXECDIR='"$(or $(UNUSUAL_LIBEXECDIR),$(PREFIX)/libexec)"'
$(call objects,lib/sandbox/program.c): $(BUILD)/libexecdir
ifneq ($(file < $(BUILD)/libexecdir),$(UNUSUAL_LIBEXECDIR))
.PHONY: $(BUILD)/libexecdir
endif
$(BUILD)/libexecdir:
	@mkdir -p $(@D) && rm -f $@ && echo '$(UNUSUAL_LIBEXECDIR)' > $@

# The tests of the helper's own code can call any of it.
$(BUILD)/libhelper.a: $(filter-out %/helper/main.o,$(HELPER_OBJECTS))
	@rm -f $@ && $(AR) rcs $@ $^
$(BUILD)/unit/helper/%: $(BUILD)/obj/tests/unit/helper/%.o \
		$(call objects,$(wildcard tests/unit/support/*.c)) $(BUILD)/libhelper.a $(ARCHIVE) | $(HELPER)
	$(call link,$(UNIT_FLAGS) $(HELPER_LIBS))

# The tests of the sandbox use a helper whose jobs misbehave on request.
$(BUILD)/unruly-helper: $(call objects,tests/unit/sandbox/unruly_jobs.c) \
		$(filter-out %/helper/jobs.o,$(call objects,$(wildcard helper/*.c))) $(ARCHIVE)
	$(call link,$(HELPER_LIBS))
$(BUILD)/unit/sandbox/test_sandbox: | $(BUILD)/unruly-helper

# The programs in which untrusted code runs: forsale-helper for attachments, and
# forsale-helper-dkim. Another file adds the libraries of the readers with `HELPER_LIBS +=`.

HELPER := $(BUILD)/forsale-helper
HELPERS := $(HELPER) $(HELPER)-dkim
# All that a helper has besides its jobs.
HELPER_CORE := $(call objects,$(call sources,lib/sandbox/helper))
HELPER_READERS := $(call objects,$(call sources,lib/attachment/helper))
HELPER_CORE_LIBS := -lseccomp
HELPER_LIBS += $(HELPER_CORE_LIBS)

all: $(HELPERS)
$(HELPER): $(HELPER_CORE) $(HELPER_READERS) $(ARCHIVE) | $(HELPER)-dkim
	$(call link,$(HELPER_LIBS))

$(HELPER)-dkim: $(HELPER_CORE) $(call objects,$(call sources,lib/dkim/helper)) $(ARCHIVE)
	$(call link,$(HELPER_CORE_LIBS) -lopendkim -lcrypto)

# The path of the installed helpers is compiled in, so `make; make install PREFIX=...` must rebuild.
LIBEXECDIR ?= $(PREFIX)/libexec
LANGUAGE += -DLIBEXECDIR='"$(LIBEXECDIR)"'
$(call objects,lib/sandbox/program.c): $(BUILD)/libexecdir
ifneq ($(file < $(BUILD)/libexecdir),$(LIBEXECDIR))
.PHONY: $(BUILD)/libexecdir
endif
$(BUILD)/libexecdir:
	@mkdir -p $(@D) && rm -f $@ && echo '$(LIBEXECDIR)' > $@

# The tests and fuzz targets of the readers link this.
$(BUILD)/libhelper.a: $(filter-out %/helper/main.o,$(HELPER_CORE)) $(HELPER_READERS)

# The tests of the sandbox use a helper whose jobs misbehave on request.
$(BUILD)/unruly-helper: $(call objects,tests/unit/sandbox/unruly_jobs.c) $(HELPER_CORE) $(ARCHIVE)
	$(call link,$(HELPER_CORE_LIBS))
$(BUILD)/unit/sandbox/test_sandbox: | $(BUILD)/unruly-helper

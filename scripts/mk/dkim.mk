# Fuzzing our path through libopendkim. `make fuzz FUZZ=dkim` uses the system's library, in which
# ASan sees nothing. `make fuzz-opendkim` builds the library with ASan, for this one target.

FUZZ_DKIM_OBJECTS := $(call objects,tests/fuzz/fuzz_dkim.c lib/sandbox/helper/reply.c \
	$(call sources,lib/dkim/helper))
SANITIZED_OPENDKIM := build/opendkim/libopendkim.a

$(BUILD)/fuzz_dkim: $(FUZZ_DKIM_OBJECTS) $(ARCHIVE)
	$(call link,$(FUZZ_FLAGS) -lopendkim -lcrypto)

$(BUILD)/fuzz_opendkim: $(FUZZ_DKIM_OBJECTS) $(ARCHIVE) $(SANITIZED_OPENDKIM)
	$(call link,$(FUZZ_FLAGS) -lssl -lcrypto -lbsd -lresolv)

$(SANITIZED_OPENDKIM): scripts/build-sanitized-opendkim
	@scripts/need build fuzz opendkim-source
	$< $(@D)

.PHONY: fuzz-opendkim
fuzz-opendkim: $(SANITIZED_OPENDKIM) ## fuzz DKIM for ten minutes, with libopendkim itself under ASan
	@$(MAKE) fuzz FUZZ=opendkim FUZZ_SECONDS=$(if $(filter file,$(origin FUZZ_SECONDS)),600,$(FUZZ_SECONDS))

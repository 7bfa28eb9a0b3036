# The library, the daemon and the command.

CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wvla
LANGUAGE := -std=c11 -D_GNU_SOURCE -Iinclude -Ilib -I. -I$(BUILD)/generated \
	-DFORSALE_VERSION='"$(VERSION)"' -DSYSCONFDIR='"$(SYSCONFDIR)"'

SANITIZER_address := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
SANITIZER_thread := -fsanitize=thread
SANITIZER_fuzzer := $(SANITIZER_address) -fsanitize=fuzzer-no-link

COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) -pthread -fPIC -fno-semantic-interposition \
	$(SANITIZER_$(SANITIZE)) $(CPPFLAGS) $(CFLAGS)
LINK = $(CC) -pthread $(SANITIZER_$(SANITIZE)) $(CFLAGS) -Wl,--as-needed $(LDFLAGS)

LIB_LIBS := -lcares -lresolv -lpsl -lunistring -luriparser -lz -lyajl \
	-lxxhash -lm -licui18n -licuuc
COMMAND_LIBS := -lldns -llinear
MILTER_LIBS := -lmilter -lmicrohttpd

sources = $(sort $(shell find $(1) -name '*.c'))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))
# What is in a folder named helper runs in the sandbox, and is not part of the library.
LIB_OBJECTS := $(call objects,$(filter-out $(call sources,lib/*/helper),$(call sources,lib)))
COMMAND_OBJECTS := $(call objects,$(call sources,cli))
DAEMON_OBJECTS := $(call objects,$(sort $(wildcard milter/*.c milter/*/*.c)))
ARCHIVE := $(BUILD)/libforsale.a
SHARED := $(BUILD)/libforsale.so.$(SOVERSION)

# scripts/generate_NAME.py prints the table that a source file includes as "NAME.inc".
GENERATED := $(patsubst scripts/generate_%.py,$(BUILD)/generated/%.inc, \
	$(wildcard scripts/generate_*.py))

.PHONY: all
all: $(BUILD)/forsale-milter $(BUILD)/forsale $(SHARED) ## build the daemon, the command and libforsale

$(BUILD)/generated/%.inc: scripts/generate_%.py
	@mkdir -p $(@D)
	$(PYTHON) $< > $@

# The Makefile holds the version, on which a program and its helpers must agree.
$(BUILD)/obj/%.o: %.c Makefile | $(GENERATED)
	@mkdir -p $(@D)
	$(if $(V),,@echo "  CC $<";) $(COMPILE) -MMD -MP -c $< -o $@

$(ARCHIVE): $(LIB_OBJECTS)
$(ARCHIVE) $(BUILD)/libcommands.a $(BUILD)/libhelper.a:
	@rm -f $@ && $(AR) rcs $@ $^

link = $(if $(V),,@echo "  LD $@";) mkdir -p $(@D) && $(LINK) -o $@ $(filter %.o,$^) \
	$(filter %.a,$^) $(1) $(LIB_LIBS)

SHARED_FLAGS := -shared -Wl,-soname,$(notdir $(SHARED)) -Wl,--version-script=lib/api/exports.map \
	-Wl,--gc-sections
$(SHARED): $(LIB_OBJECTS) lib/api/exports.map
	$(call link,$(SHARED_FLAGS))
	@ln -sf $(@F) $(BUILD)/libforsale.so

# scripts/mk/libmilter.mk adds the objects of one of the folders below milter/libmilter.
$(BUILD)/forsale-milter: $(DAEMON_OBJECTS) $(ARCHIVE)
	$(call link,$(MILTER_LIBS))

$(BUILD)/forsale: $(COMMAND_OBJECTS) $(ARCHIVE)
	$(call link,$(COMMAND_LIBS))

# The tests and fuzz targets of the commands link this.
$(BUILD)/libcommands.a: $(filter-out %/cli/main.o,$(COMMAND_OBJECTS))

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)

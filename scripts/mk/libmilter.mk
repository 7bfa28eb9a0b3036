# The two builds of the daemon, which docs/architecture.md compares. PLAIN_LIBMILTER=1 gives the one
# that replaces none of libc's read, poll, close and accept. The other needs glibc.

ifeq ($(origin PLAIN_LIBMILTER),undefined)
PLAIN_LIBMILTER := $(if $(shell $(CC) $(CPPFLAGS) -E -dM -include stdio.h - < /dev/null \
	2> /dev/null | grep -w __GLIBC__),0,1)
endif
VARIANT := $(if $(filter-out 0 no,$(PLAIN_LIBMILTER)),plain,overrides)
variant_objects = $(call objects,$(call sources,milter/libmilter/$(1)))

# The stamp makes the daemon link again when the choice changes.
$(BUILD)/forsale-milter: $(call variant_objects,$(VARIANT)) $(BUILD)/libmilter-variant
ifneq ($(file < $(BUILD)/libmilter-variant),$(VARIANT))
.PHONY: $(BUILD)/libmilter-variant
endif
$(BUILD)/libmilter-variant:
	@mkdir -p $(@D) && rm -f $@ && echo $(VARIANT) > $@

# For the tests and the benchmark, $(PLAIN_BUILD) has the plain daemon, made of the same objects,
# beside hard links to the other programs.
PLAIN_BUILD := $(BUILD)/plain-libmilter
$(PLAIN_BUILD)/forsale-milter: $(DAEMON_OBJECTS) $(call variant_objects,plain) $(ARCHIVE)
	$(call link,$(MILTER_LIBS))

.PHONY: plain-daemon plain-libmilter-tests
plain-daemon: all $(PLAIN_BUILD)/forsale-milter
	@for program in $(filter-out %/forsale-milter,$(wildcard $(BUILD)/forsale*)); do \
		ln -f $$program $(PLAIN_BUILD)/; done

test-extras: plain-libmilter-tests
plain-libmilter-tests: plain-daemon ## run the daemon's tests on the PLAIN_LIBMILTER=1 build
	@nm --dynamic --defined-only $(PLAIN_BUILD)/forsale-milter > $(PLAIN_BUILD)/symbols
	@! grep -wE 'accept|close|poll|read' $(PLAIN_BUILD)/symbols
	@$(call lab_python,FORSALE_BUILD=$(PLAIN_BUILD)) -m pytest -q -n 3 --dist loadfile \
		$(patsubst %,tests/integration/test_%.py,protocol signals bursts) $(TESTS)

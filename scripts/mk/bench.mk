# The daemon beside its peers. docs/architecture.md has the method and the figures.

$(BUILD)/idle-milter: $(call objects,tests/bench/peers/idle_milter.c)
	$(LINK) -o $@ $^ -lmilter

# CORPUS=FOLDER gives the mail, BASELINE=FOLDER holds another version's programs, and ONLY=NAME runs
# one section: attachments, pitches, or one of tests/bench/daemon.py.
.PHONY: bench
bench: ## compare with an idle filter and Rspamd; takes CORPUS, BASELINE and ONLY
	@scripts/need build test
	@$(MAKE) $(JOBS) plain-daemon $(BUILD)/idle-milter
ifneq ($(filter-out attachments pitches,$(or $(ONLY),all)),)
	@$(call lab_python) -m bench.daemon --plain $(PLAIN_BUILD) $(CORPUS:%=--corpus %) \
		$(BASELINE:%=--baseline %) $(patsubst %,--only %,$(filter-out attachments pitches,$(ONLY)))
endif
ifneq ($(filter pitches,$(or $(ONLY),pitches)),)
	@$(call lab_python) -m bench.pitches $(CORPUS:%=--corpus %) $(BASELINE:%=--baseline %)
endif
ifneq ($(filter attachments,$(or $(ONLY),attachments)),)
	@$(MAKE) bench-attachments
endif

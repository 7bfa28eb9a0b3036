# Each tests/fuzz/fuzz_NAME.c is one libFuzzer target, with its seeds in tests/fuzz/seeds/NAME/.
# What a run learns stays in build/fuzzer/corpus/NAME/, and what fails lands in build/fuzzer/.

FUZZ ?= $(patsubst tests/fuzz/fuzz_%.c,%,$(sort $(wildcard tests/fuzz/fuzz_*.c)))
FUZZ_SECONDS ?= 300
FUZZ_BUILD := build/fuzzer
FUZZ_SUPPORT := $(call objects,$(wildcard tests/fuzz/support/*.c) tests/unit/support/extraction.c)
FUZZ_FLAGS := -fsanitize=fuzzer

$(BUILD)/fuzz_%: $(BUILD)/obj/tests/fuzz/fuzz_%.o $(FUZZ_SUPPORT) $(BUILD)/libcommands.a \
		$(ARCHIVE)
	$(call link,$(FUZZ_FLAGS) $(COMMAND_LIBS))

.PHONY: fuzz fuzz-replay fuzz-targets
fuzz-targets:
	@scripts/need build fuzz
	@$(MAKE) $(JOBS) CC=clang SANITIZE=fuzzer CFLAGS='-O1 -g' BUILD=$(FUZZ_BUILD) \
		$(FUZZ:%=$(FUZZ_BUILD)/fuzz_%)

fuzz: fuzz-targets ## fuzz each parser for FUZZ_SECONDS (300); FUZZ="html url" chooses
	@set -e; for name in $(FUZZ); do \
		echo "  FUZZ $$name"; mkdir -p $(FUZZ_BUILD)/corpus/$$name; \
		$(FUZZ_BUILD)/fuzz_$$name -max_total_time=$(FUZZ_SECONDS) -timeout=10 -max_len=6000 \
			-entropic_scale_per_exec_time=1 \
			-artifact_prefix=$(FUZZ_BUILD)/$$name- $(FUZZ_BUILD)/corpus/$$name \
			tests/fuzz/seeds/$$name 2> $(FUZZ_BUILD)/$$name.log \
			|| { tail -n 60 $(FUZZ_BUILD)/$$name.log; exit 1; }; \
		tail -n 1 $(FUZZ_BUILD)/$$name.log; \
	done

fuzz-replay: fuzz-targets ## run each fuzz target on its seeds, under ASan and UBSan
	@set -e; for name in $(FUZZ); do \
		$(FUZZ_BUILD)/fuzz_$$name tests/fuzz/seeds/$$name/* 2> $(FUZZ_BUILD)/$$name.log \
			|| { cat $(FUZZ_BUILD)/$$name.log; exit 1; }; \
		echo "  REPLAYED $$name"; \
	done

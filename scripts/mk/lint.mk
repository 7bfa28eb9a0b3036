# Linters and type checkers. A file in scripts/mk/ adds its own with `lint-checks: TARGET`.

project_files = $(sort $(shell find lib cli milter include tests scripts conf docs -name '$(1)'))
C_SOURCES = $(call project_files,*.c)
C_HEADERS = $(call project_files,*.h)
PYTHON_SOURCES = $(call project_files,*.py)

.PHONY: lint lint-checks lint-format lint-includes lint-c lint-python lint-shell lint-conf format
lint: ## run every linter and type checker
	@scripts/need build lint
	@$(MAKE) $(JOBS) lint-checks

lint-checks: lint-format lint-includes lint-c lint-python lint-shell lint-conf

lint-format:
	@clang-format --dry-run -Werror $(C_SOURCES) $(C_HEADERS)

lint-includes:
	@$(PYTHON) scripts/check_includes.py

lint-c: $(patsubst %.c,$(BUILD)/lint/%.ok,$(C_SOURCES))

# At its default of 225,000 states for each function, clang's analyzer takes a quarter of an hour.
ANALYZER_DEPTH := -Xclang -analyzer-config -Xclang max-nodes=50000

$(BUILD)/lint/%.ok: %.c .clang-tidy | $(GENERATED)
	@mkdir -p $(@D) && echo "  LINT $<"
	@$(CC) $(LANGUAGE) $(WARNINGS) -O2 -Werror -MMD -MP -MT $@ -MF $(@:.ok=.d) -S $< -o /dev/null
	@clang-tidy --quiet $< -- $(LANGUAGE) $(ANALYZER_DEPTH) > $@.log 2>&1 || { cat $@.log; exit 1; }
	@mv $@.log $@

lint-python:
	$(PYTHON) -m flake8 $(PYTHON_SOURCES)
	$(PYTHON) -m mypy $(filter-out tests/integration/%,$(PYTHON_SOURCES))

lint-shell:
	shellcheck $$(grep -rlE '^#!.*[/ ](ba)?sh$$' .ci scripts tests debian conf --exclude='*.eml') \
		conf/completion/forsale.bash

lint-conf:
	luacheck --quiet --std luajit --max-line-length 100 --read-globals rspamd_config -- conf
	mandoc -T lint -W warning docs/man/*.in

format: ## rewrite the C sources in the project's style
	@clang-format -i $(C_SOURCES) $(C_HEADERS)

-include $(shell find $(BUILD)/lint -name '*.d' 2>/dev/null)

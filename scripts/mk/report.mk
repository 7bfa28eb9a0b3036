# The page of the HTML report, and the benchmarks of scan and report.

REPORT_PAGE := cli/report/format/page
$(BUILD)/generated/report_page.inc: $(wildcard $(REPORT_PAGE)/report.*)

.PHONY: lint-javascript
lint-checks: lint-javascript

# NODE_PATH lets a Node.js that is not Debian's find Debian's modules.
lint-javascript:
	NODE_PATH=/usr/share/nodejs eslint --format unix $(REPORT_PAGE)/report.js
	tsc --noEmit --allowJs --checkJs --strict --skipLibCheck --target es2019 \
		--typeRoots $(REPORT_PAGE) $(REPORT_PAGE)/report.js

.PHONY: bench-report
bench-report: ## time forsale report over a log of a million lines
	@scripts/need build bench-report
	@$(MAKE) $(JOBS) $(BUILD)/forsale
	$(PYTHON) tests/bench/report.py --forsale $(BUILD)/forsale

.PHONY: bench-scan
bench-scan: ## scan the messages under CORPUS=FOLDER as one mbox, and compare with the daemon
	@scripts/need build demo bench-report
	@$(MAKE) $(JOBS) all
	$(LAB_ENV) $(PYTHON) tests/bench/scan.py $(call required,CORPUS) $(BUILD)/corpus.html

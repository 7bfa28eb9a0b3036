# Comparisons with data that is not part of the project. docs/extraction.md says where to get it.

required = $(or $($(1)),$(error set $(1)=PATH; docs/extraction.md says what it holds))

DOMAINS_TABLE = $(or $(DOMAINS),$(BUILD)/peer-domains.tsv)

.PHONY: check-peers check-urls check-parsers
check-peers: $(BUILD)/forsale $(DOMAINS_TABLE) ## compare with Rspamd and SpamAssassin: CORPUS=DIR
	@$(PYTHON) tests/oracles/peers.py $< $(call required,CORPUS) $(DOMAINS_TABLE)

# The peers take minutes, so their table is kept until its makers change.
$(BUILD)/peer-domains.tsv: tests/oracles/peer_table.py $(wildcard tests/oracles/*_hosts.*)
	@scripts/need test
	@echo "  PEERS $@"
	@$(LAB_ENV) $(PYTHON) $< $(call required,CORPUS) > $@

check-urls: $(BUILD)/forsale ## compare with browsers: WPT=urltestdata.json
	@$(PYTHON) tests/oracles/wpt.py $< $(call required,WPT)

check-parsers: $(BUILD)/forsale ## compare with GMime and html5lib: CORPUS=DIR
	@scripts/need oracles
	@$(PYTHON) tests/oracles/differential.py $< $(call required,CORPUS)

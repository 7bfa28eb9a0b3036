# The bait words, and the figures in docs/audit.md.

$(BUILD)/generated/bait_words.inc: lib/lookalike/bait-words.txt

BRANDS ?= amazon.com apple.com chase.com dhl.com ebay.com google.com hp.com microsoft.com \
	netflix.com paypal.com

$(BUILD)/measure-lookalikes: $(BUILD)/obj/tests/lookalikes/measure.o $(ARCHIVE)
	$(call link)

.PHONY: lookalikes
lookalikes: $(BUILD)/measure-lookalikes ## match the domains in the file DOMAINS= against BRANDS=
	@[ -r "$(DOMAINS)" ] || { echo "give a file of domains: make $@ DOMAINS=FILE" >&2; exit 64; }
	@tr -s ',[:space:]' '\n' < "$(DOMAINS)" | grep -F . | sort -u | $< $(BRANDS)

.PHONY: lookalike-recall
lookalike-recall: $(BUILD)/measure-lookalikes ## count how many of dnstwist's imitations of BRANDS= match
	@scripts/need lookalikes
	@$(PYTHON) tests/lookalikes/recall.py $< $(BRANDS)

# How well pitches are told from honest mail. docs/pitches.md explains the figures.

$(BUILD)/generated/pitch_words.inc: lib/pitch/free_mail.txt $(wildcard lib/pitch/words/*.txt)

.PHONY: eval
eval: all ## score pitches and honest mail with SpamAssassin; CORPUS=DIR adds real mail
	@scripts/need test
	@PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=tests FORSALE_BUILD=$(BUILD) $(PYTHON) -m eval.table \
		$(if $(CORPUS),--corpus '$(CORPUS)') $(if $(V),--verbose)

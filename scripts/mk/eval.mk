# How well pitches are told from honest mail. docs/pitches.md explains the figures.

$(BUILD)/generated/pitch_words.inc: lib/pitch/words.txt
$(BUILD)/generated/pitch_model.inc: conf/pitch.model

.PHONY: eval
eval: all ## show the rates of pitches on mail that was not fitted to; CORPUS=DIR adds real mail
	@scripts/need test
	@$(LAB_ENV) $(PYTHON) -m eval.table \
		$(if $(CORPUS),--corpus '$(CORPUS)') $(SETTINGS)

.PHONY: model
model: all ## fit conf/pitch.model again; takes CORPUS=DIR
	@$(LAB_ENV) $(PYTHON) -m eval.model \
		'$(or $(CORPUS),$(error set CORPUS=DIR; docs/pitches.md says what it holds))' conf/pitch.model

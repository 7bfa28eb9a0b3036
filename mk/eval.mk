# How well pitches are told from honest mail. docs/pitches.md explains the figures.

$(BUILD)/generated/pitch_words.inc: lib/pitch/free_mail.txt $(wildcard lib/pitch/words/*.txt)

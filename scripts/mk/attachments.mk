# The readers of attachments, which run inside forsale-helper (docs/extraction.md).

# pkgconf is missing until scripts/need has run, after which make starts again.
LANGUAGE += $(patsubst -I%,-isystem %,$(shell pkgconf --cflags libgsf-1 2> /dev/null))
HELPER_LIBS += -larchive -lexpat -lgsf-1 -lgobject-2.0 -lglib-2.0 -lpng -ljpeg -lcrypto -lqpdf

# Unit tests and fuzz targets run the readers in their own process, and collect the records.
READER_RECORDS := $(call objects,tests/unit/attachment/helper/records.c)
$(BUILD)/unit/attachment/helper/%: $(BUILD)/obj/tests/unit/attachment/helper/%.o $(READER_RECORDS) \
		$(call objects,$(wildcard tests/unit/support/*.c)) $(BUILD)/libhelper.a $(ARCHIVE)
	$(call link,$(UNIT_FLAGS) $(HELPER_LIBS))

READER_FUZZERS := attachment compressed_rtf doc msg office_xml rtf tnef xls
$(READER_FUZZERS:%=$(BUILD)/fuzz_%): $(BUILD)/fuzz_%: $(BUILD)/obj/tests/fuzz/fuzz_%.o \
		$(READER_RECORDS) $(BUILD)/libhelper.a $(ARCHIVE)
	$(call link,$(FUZZ_FLAGS) $(HELPER_LIBS))

.PHONY: check-documents bench-attachments
check-documents: ## find the known links of other people's documents: DOCUMENTS=DIR
	@scripts/need build test-attachments
	@$(MAKE) $(JOBS) all
	@$(LAB_ENV) $(PYTHON) tests/documents/check.py '$(call required,DOCUMENTS)'

bench-attachments: ## time a Word file, spreadsheets, a PDF and photos
	@scripts/need build test
	@$(MAKE) $(JOBS) all
	@$(call lab_python) -m bench.attachments

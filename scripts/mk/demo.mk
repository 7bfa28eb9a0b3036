# Login shells set MAIL to the user's mailbox, so only a value on the command line counts.
demo_option = $(if $(filter command line,$(origin $(2))),--$(1)='$(subst ','\'',$($(2)))')

.PHONY: demo
demo: ## send samples, or MAIL=file.eml, through a private Postfix and show the headers
	@scripts/need build demo
	@echo "Building the filter." && $(MAKE) $(JOBS) all > /dev/null
	@$(call lab_python,) tests/demo/demo.py $(call demo_option,mail,MAIL) \
		$(call demo_option,nameservers,NAMESERVERS)

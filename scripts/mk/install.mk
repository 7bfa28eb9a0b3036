# Installing under PREFIX, staged in DESTDIR. The settings go under SYSCONFDIR.

BINDIR ?= $(PREFIX)/bin
SBINDIR ?= $(PREFIX)/sbin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
UNITDIR ?= $(PREFIX)/lib/systemd/system
SYSUSERSDIR ?= $(PREFIX)/lib/sysusers.d

# What goes where, as SOURCE:DESTINATION. In a source named *.in, each @NAME@ is filled in.
# SpamAssassin's rules name their plugin by its path, which follows DATADIR.
INSTALLED_PROGRAMS = $(BUILD)/forsale:$(BINDIR)/forsale \
	$(BUILD)/forsale-milter:$(SBINDIR)/forsale-milter \
	$(foreach file,$(HELPERS),$(file):$(LIBEXECDIR)/forsale-milter/$(notdir $(file))) \
	conf/systemd/prepare-socket-folder.in:$(LIBEXECDIR)/forsale-milter/prepare-socket-folder \
	$(foreach file,$(SHARED_SCRIPTS),$(file):$(DATADIR)/forsale-milter/$(file:conf/%=%))
INSTALLED_DATA = $(SHARED):$(LIBDIR)/$(notdir $(SHARED)) \
	conf/forsale.pc.in:$(LIBDIR)/pkgconfig/forsale.pc \
	conf/systemd/forsale-milter.service.in:$(UNITDIR)/forsale-milter.service \
	conf/systemd/forsale-milter.sysusers:$(SYSUSERSDIR)/forsale-milter.conf \
	$(foreach file,$(wildcard include/forsale/*.h),$(file):$(INCLUDEDIR)/forsale/$(notdir $(file))) \
	$(foreach file,$(SHARED_CONF),$(file):$(DATADIR)/forsale-milter/$(file:conf/%=%)) \
	$(foreach name,forsale forsale-milter,\
		conf/completion/forsale.bash:$(DATADIR)/bash-completion/completions/$(name)) \
	$(foreach page,$(basename $(notdir $(wildcard docs/man/*.in))),\
		docs/man/$(page).in:$(MANDIR)/man$(subst .,,$(suffix $(page)))/$(page))
SHARED_CONF = conf/forsale-milter.conf conf/audit-log.schema.json \
	$(wildcard $(addprefix conf/,logrotate/* postfix/* prometheus/* rspamd/* sieve/* \
		spamassassin/* weekly/*.*))
SHARED_SCRIPTS = $(wildcard conf/weekly/forsale-weekly)
# The settings file belongs to the admin. It is never overwritten, and removed only if unchanged.
INSTALLED_SETTINGS = conf/forsale-milter.conf:$(SYSCONFDIR)/forsale-milter/forsale-milter.conf
OWN_FOLDERS = $(DATADIR)/forsale-milter $(INCLUDEDIR)/forsale $(LIBEXECDIR)/forsale-milter \
	$(SYSCONFDIR)/forsale-milter

FILL_IN = sed $(foreach name,VERSION PREFIX SBINDIR LIBDIR LIBEXECDIR INCLUDEDIR DATADIR SYSCONFDIR,\
	-e 's|@$(name)@|$($(name))|g')

# each_file,PAIRS,COMMAND: runs the command for each pair, with $from and $to set.
each_file = set -e; for pair in $(1); do from=$${pair%%:*} to="$(DESTDIR)$${pair\#*:}"; $(2); done
put_file = echo "  INSTALL $$to"; install -D -m $(1) $$from "$$to"; \
	case $$from in *.in) $(FILL_IN) $$from > "$$to";; \
	*.cf) sed 's|/usr/share/|$(DATADIR)/|' $$from > "$$to";; esac
# The loader finds a new library in a system folder only through its cache.
refresh_loader = if [ -z "$(DESTDIR)" ] && [ "$$(id -u)" -eq 0 ]; then PATH=$$PATH:/sbin ldconfig; fi

.PHONY: install uninstall
install: all ## install under PREFIX (/usr/local); takes DESTDIR and SYSCONFDIR
	@$(call each_file,$(INSTALLED_PROGRAMS),$(call put_file,755))
	@$(call each_file,$(INSTALLED_DATA),$(call put_file,644))
	@$(call each_file,$(INSTALLED_SETTINGS),\
		if [ -e "$$to" ] || [ -L "$$to" ]; then echo "  KEEP $$to"; else $(call put_file,644); fi)
	@ln -sf $(notdir $(SHARED)) "$(DESTDIR)$(LIBDIR)/libforsale.so"
	@$(refresh_loader)

uninstall: ## remove what was installed, but keep settings that were changed
	@$(call each_file,$(INSTALLED_PROGRAMS) $(INSTALLED_DATA),rm -f "$$to")
	@$(call each_file,$(INSTALLED_SETTINGS),\
		if cmp -s $$from "$$to"; then rm "$$to"; elif [ -e "$$to" ]; then echo "  KEEP $$to"; fi)
	@rm -f "$(DESTDIR)$(LIBDIR)/libforsale.so"
	@for folder in $(OWN_FOLDERS); do \
		[ ! -d "$(DESTDIR)$$folder" ] || find "$(DESTDIR)$$folder" -type d -empty -delete; done
	@$(refresh_loader)

# The settings file's path is compiled in, so `make; make install SYSCONFDIR=...` must rebuild.
SYSCONFDIR_USERS := $(shell grep -rl --include='*.c' DEFAULT_SETTINGS_FILE $(wildcard lib cli milter))
$(call objects,$(SYSCONFDIR_USERS)): $(BUILD)/sysconfdir
ifneq ($(file < $(BUILD)/sysconfdir),$(SYSCONFDIR))
.PHONY: $(BUILD)/sysconfdir
endif
$(BUILD)/sysconfdir:
	@mkdir -p $(@D) && rm -f $@ && echo '$(SYSCONFDIR)' > $@

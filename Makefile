# `make help` lists the tasks. Each file in scripts/mk/ holds one group of them.

VERSION := 0.3.0
SOVERSION := 0

# SANITIZE=address or SANITIZE=thread builds into a folder of its own.
BUILD ?= build$(if $(SANITIZE),/$(SANITIZE))
PREFIX ?= /usr/local
SYSCONFDIR ?= $(if $(filter /usr /usr/local,$(PREFIX)),,$(PREFIX))/etc
# Debian's interpreter is the one that sees Debian's Python packages.
PYTHON ?= /usr/bin/python3

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SECONDARY:
MAKEFLAGS += --no-print-directory --no-builtin-rules
JOBS = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))

include scripts/mk/build.mk
include $(filter-out scripts/mk/build.mk,$(sort $(wildcard scripts/mk/*.mk)))

.PHONY: clean help
clean: ## remove everything that was built or unpacked
	rm -rf build

help: ## list the tasks
	@grep -hE '^[a-z0-9-]+:.* ## ' Makefile scripts/mk/*.mk | sort | \
		awk -F ':.* ## ' '{ printf "  make %-22s %s\n", $$1, $$2 }'

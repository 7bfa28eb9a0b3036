# The Debian packages. They are built from a copy, so that dpkg's cleaning cannot touch this tree.

DEB_DIR := build/deb
RELEASE := bookworm

.PHONY: deb lintian install-trial
deb: ## build the Debian packages in build/deb
	@scripts/need build deb
	@rm -rf $(DEB_DIR) && mkdir -p $(DEB_DIR)/source
	@cp -R $(filter-out build,$(wildcard *)) $(DEB_DIR)/source
	cd $(DEB_DIR)/source && env -u MAKEFLAGS -u MAKELEVEL dpkg-buildpackage --build=binary --no-sign
	@rm -rf $(DEB_DIR)/source
	@echo "Install with: sudo apt install" ./$(DEB_DIR)/forsale-milter_*.deb \
		./$(DEB_DIR)/forsale-helper_*.deb

lintian: deb ## build the Debian packages and check them with lintian
	@scripts/need lintian
	lintian --allow-root --fail-on error,warning $(DEB_DIR)/*.changes

install-trial: ## try the packages and make install of the last commit on a fresh Debian, in QEMU
	@scripts/need trial
	@scripts/as-root "Setting up a throwaway Debian" \
		env MIRROR='$(MIRROR)' tests/install/trial $(RELEASE)

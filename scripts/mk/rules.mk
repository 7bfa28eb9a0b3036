# The rules in conf/. The integration tests run them.

.PHONY: lint-lua
lint-checks: lint-lua
lint-lua:
	luacheck --quiet --std luajit --max-line-length 100 --read-globals rspamd_config -- conf

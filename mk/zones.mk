# Only the command reads zone files, so the daemon and libforsale do not link ldns.

$(BUILD)/forsale: private LIB_LIBS += -lldns

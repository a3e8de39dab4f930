# Installing, the Debian package, and fetching the benchmark cities. docs/install.md has the details.

PREFIX ?= /usr/local
ROOT = $(DESTDIR)$(PREFIX)
MAN_PAGE := share/man/man1/routeloom.1
COMPLETION := share/bash-completion/completions/routeloom
MANUAL := share/doc/routeloom
MANUAL_FILES := README.md LICENSE $(wildcard docs/*.md docs/figures/*)

$(BUILD)/routeloom.1: $(PROGRAM)
	$(PROGRAM) help --man >$@
$(BUILD)/routeloom.bash: $(PROGRAM)
	$(PROGRAM) help --bash-completion >$@

.PHONY: install uninstall deb data
install: $(PROGRAM) $(BUILD)/routeloom.1 $(BUILD)/routeloom.bash
	install -D -m 755 $(PROGRAM) '$(ROOT)/bin/routeloom'
	install -D -m 644 $(BUILD)/routeloom.1 '$(ROOT)/$(MAN_PAGE)'
	install -D -m 644 $(BUILD)/routeloom.bash '$(ROOT)/$(COMPLETION)'
	@for file in $(MANUAL_FILES); do install -D -m 644 $$file '$(ROOT)/$(MANUAL)/'$$file || exit; done

uninstall:
	rm -f '$(ROOT)/bin/routeloom' '$(ROOT)/$(MAN_PAGE)' '$(ROOT)/$(COMPLETION)'
	rm -rf '$(ROOT)/$(MANUAL)'

DEB_MAINTAINER ?= The Routeloom authors
DEB_TREE := $(BUILD)/deb/debian/routeloom
deb: $(PROGRAM) $(BUILD)/routeloom.1 $(BUILD)/routeloom.bash
	@rm -rf $(BUILD)/deb
	@$(MAKE) -s install DESTDIR=$(DEB_TREE) PREFIX=/usr
	@packaging/deb $(DEB_TREE) $(BUILD) '$(DEB_MAINTAINER)' $(GDAL_LIBRARY)

DATA_URL ?= https://github.com/RenatoArbex/TransitNetworkDesign.git
DATA_COMMIT := d673ab1
data:
	@packaging/fetch-data '$(DATA_URL)' $(DATA_COMMIT) packaging/data.sha256 data

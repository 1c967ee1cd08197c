# Builds libabec and the abec command, and installs them with their headers,
# pkg-config file and CMake package:
#
#   make -C cgo/libabec install PREFIX=$HOME/.local

PREFIX ?= /usr/local
BUILD ?= build
GO ?= go

abi = $(shell sed -n 's/^.define ABEC_ABI_$(1) //p' abec.h)
MAJOR := $(call abi,MAJOR)
VERSION := $(MAJOR).$(call abi,MINOR)
SONAME := libabec.so.$(MAJOR)
ROOT = $(DESTDIR)$(PREFIX)

# Go knows what is out of date, so make always asks it.
.PHONY: all shared static command install

all: shared static command

shared:
	CGO_ENABLED=1 $(GO) build -trimpath -buildmode=c-shared -o "$(BUILD)/libabec.so" \
		-ldflags "-s -extldflags \"-Wl,-soname,$(SONAME) '-Wl,--version-script=$(CURDIR)/exports.map'\"" .

static:
	CGO_ENABLED=1 $(GO) build -trimpath -buildmode=c-archive -o "$(BUILD)/libabec.a" .

command:
	$(GO) build -o "$(BUILD)/abec" ../../cmd/abec

install: all
	install -d "$(ROOT)/bin" "$(ROOT)/include" "$(ROOT)/lib/pkgconfig" "$(ROOT)/lib/cmake/abec"
	install -m 755 "$(BUILD)/abec" "$(ROOT)/bin"
	install -m 644 abec.h abec.hpp abec_openabe.hpp "$(ROOT)/include"
	install -m 644 "$(BUILD)/libabec.a" "$(ROOT)/lib"
	install -m 755 "$(BUILD)/libabec.so" "$(ROOT)/lib/libabec.so.$(VERSION)"
	ln -sf libabec.so.$(VERSION) "$(ROOT)/lib/$(SONAME)"
	ln -sf $(SONAME) "$(ROOT)/lib/libabec.so"
	sed 's/@VERSION@/$(VERSION)/' abec.pc.in >"$(BUILD)/abec.pc"
	sed 's/@VERSION@/$(VERSION)/' cmake/abecConfigVersion.cmake.in >"$(BUILD)/abecConfigVersion.cmake"
	install -m 644 "$(BUILD)/abec.pc" "$(ROOT)/lib/pkgconfig"
	install -m 644 cmake/*.cmake "$(BUILD)/abecConfigVersion.cmake" "$(ROOT)/lib/cmake/abec"

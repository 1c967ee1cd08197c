//go:build cgo && linux

package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func (s site) write(t *testing.T, name, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(s.path(name)), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(s.path(name), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

const project = "cmake_minimum_required(VERSION 3.19)\nproject(p NONE)\n"

func (s site) testFindPackage(t *testing.T) {
	const configure = `rm -rf find/build; cmake -S find -B find/build`
	version := strings.TrimSpace(s.run(t, `pkg-config --modversion abec`))
	for request, refusal := range map[string]string{
		"":                                 "",
		"1":                                "",
		version + " EXACT":                 "",
		"0.5...2.0":                        "",
		"0.5..." + version:                 "",
		"1.0...<2":                         "",
		"COMPONENTS shared static command": "",
		"OPTIONAL_COMPONENTS gui":          "",
		"0.5":                              "requested",
		"1.99":                             "requested",
		"2.0":                              "requested",
		"0.5...<" + version:                "requested",
		"1.99...3":                         "requested",
		"COMPONENTS static gui":            "no component gui",
	} {
		t.Run(request, func(t *testing.T) {
			s.write(t, "find/CMakeLists.txt", project+"find_package(abec "+request+" REQUIRED)\n")
			if refusal == "" {
				s.run(t, configure)
			} else {
				s.fails(t, configure, refusal)
			}
		})
	}
}

const (
	wardSchema = "attr Month: 1..12\n\nlet staff = Doctor\n"
	wardTest   = "\ntest day allows \"Doctor|Nurse\"\n"
)

func (s site) testAddPolicies(t *testing.T) {
	for name, setup := range map[string]struct{ generator, prelude string }{
		"make":        {"Unix Makefiles", ""},
		"ninja":       {"Ninja", ""},
		"no depfiles": {"Unix Makefiles", "set(CMAKE_VERSION 3.19)\n"},
	} {
		t.Run(name, func(t *testing.T) {
			s := s.in("policies for " + name)
			s.write(t, "CMakeLists.txt", project+"find_package(abec REQUIRED)\n"+setup.prelude+"abec_add_policies(p SOURCES ward.abe:day)\n")
			s.write(t, "shared things/top.abe", `import "schema.abe"`)
			s.write(t, "shared things/schema.abe", wardSchema)
			s.write(t, "ward.abe", "import \"shared things/top.abe\"\npolicy day = staff\npolicy other = a and b or c\ntest other allows \"a\""+wardTest)
			const build = `cmake --build build >&2; cat build/ward.day.openabe`
			s.prints(t, `cmake -S . -B build -G "`+setup.generator+`" >&2;`+build, "Doctor")
			if again := strings.Contains(s.run(t, `cmake --build build`), "Compiling policy"); again != (setup.prelude != "") {
				t.Errorf("a build with no change compiled the policy: %v", again)
			}
			s.prints(t, `sed -i s/Doctor/Nurse/ shared*/schema.abe;`+build, "Nurse")
			s.fails(t, `sed -i s/Nurse/Porter/ shared*/schema.abe;`+build, "policy day denies this list")
			s.run(t, `test ! -e build/ward.day.openabe`)
			s.prints(t, `rm shared*/schema.abe; echo 'let staff = Doctor' >shared\ things/top.abe;`+build, "Doctor")
		})
	}
}

func (s site) testPoliciesWithSchema(t *testing.T) {
	s = s.in("with a schema")
	s.write(t, "CMakeLists.txt", project+"find_package(abec REQUIRED)\nabec_add_policies(p SOURCES day.abe SCHEMA schema.abe)\n")
	s.write(t, "schema.abe", wardSchema)
	s.write(t, "day.abe", "staff")
	const build = `cmake --build build >&2; cat build/day.openabe`
	s.prints(t, `cmake -S . -B build >&2;`+build, "Doctor")
	s.prints(t, `sed -i s/Doctor/Nurse/ schema.abe;`+build, "Nurse")
}

func (s site) testMakefile(t *testing.T) {
	page, err := os.ReadFile("../../docs/build-steps.md")
	block := regexp.MustCompile("(?s)```make\n(.*?)```").FindSubmatch(page)
	if block == nil {
		t.Fatalf("no Makefile in the docs: %v", err)
	}
	s = s.in("with make")
	s.write(t, "Makefile", string(block[1]))
	s.write(t, "policies/schema.abe", wardSchema)
	s.write(t, "policies/ward.abe", "import \"schema.abe\"\n\npolicy day = staff\npolicy night = Porter\n"+wardTest)
	const build = `make >&2; grep -r . build/*/ | sort`
	s.prints(t, build, "build/ward/day.openabe-bits:Doctor\nbuild/ward/night.openabe-bits:Porter\n")
	s.run(t, `make --question`)
	s.prints(t, `sed -i /night/d policies/ward.abe;`+build, "build/ward/day.openabe-bits:Doctor\n")
	s.prints(t, `sed -i s/Doctor/Nurse/ policies/schema.abe;`+build, "build/ward/day.openabe-bits:Nurse\n")
	s.fails(t, `sed -i s/Nurse/Porter/ policies/schema.abe; make`, "policy day denies this list")
	s.fails(t, `test ! -e build/ward; make`, "policy day denies this list")
}

package main

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/cmd/internal/ageplugin"
)

type inspectCmd struct {
	File    string `arg:"" help:"Key, encrypted file or recipient, or - for standard input."`
	Lowered bool   `help:"Also list the lowered name of each share or attribute."`
	Limit   uint32 `help:"Refuse a file with more than N lowered attributes or shares, before it costs time (default: 0, no limit)." placeholder:"N"`
}

func (*inspectCmd) Help() string {
	return `Needs no key and prints no secret. An encrypted file's policy is shown only once it is proved to be what the file enforces. Only decryption shows that an encrypted file is genuine.

Example:

    abec inspect report.age`
}

func (c *inspectCmd) Run(a *app) error {
	infos, err := readKey(a, c.File, func(r io.Reader) ([]native.Info, error) { return ageplugin.Inspect(r, int(c.Limit)) })
	if err != nil {
		return err
	}
	for i, info := range infos {
		if i > 0 {
			fmt.Fprintln(a.stdout)
		}
		c.print(a.stdout, info)
	}
	return nil
}

func (c *inspectCmd) print(w io.Writer, info native.Info) {
	field := func(name string, lines ...string) {
		name += ":"
		for _, line := range lines {
			if line != "" {
				fmt.Fprintf(w, "%-12s%s\n", name, printable(line))
				name = ""
			}
		}
	}
	if info.Kind == native.KindOtherAge {
		field("kind", "age file, for a recipient that is not abec's")
		return
	}
	field("kind", string(info.Kind))
	field("version", strconv.Itoa(info.Version))
	if info.Authority == "" {
		field("note", "this recipient needs a newer abec")
		return
	}
	if info.Mode != native.KeyPolicy {
		field("mode", info.Mode.Name())
	}
	field("authority", info.Authority)
	field("scheme", string(info.Scheme))
	field("encoding", string(info.Encoding))

	source, count := strings.Split(info.Source, "\n"), strconv.Itoa(len(info.Lowered))
	lowered := c.Lowered
	switch {
	case info.Kind == native.KindKey, info.Circuit != "":
		if info.Source == "" {
			field("policy", "(the file's own description of it is false, or could not be proved)")
		}
		field("policy", source...)
		if info.Source == "" || lowered {
			field("circuit", info.Circuit)
		}
		field("shares", count)
	case len(info.Lowered) > 0:
		if info.Attributes == "" {
			info.Attributes, lowered = "(the file's own description of them is false or unreadable)", true
		}
		field("attributes", info.Attributes)
		field("schema", source...)
		field("lowered", count)
	}
	if lowered {
		field("names", info.Lowered...)
	}
}

// printable quotes a line that could otherwise drive a terminal or pass for two.
func printable(line string) string {
	if strings.ContainsFunc(line, func(r rune) bool { return !unicode.IsGraphic(r) || r == unicode.ReplacementChar }) {
		return strconv.QuoteToGraphic(line)
	}
	return line
}

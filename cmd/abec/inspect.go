package main

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/abec/abec/backend/native"
)

type inspectCmd struct {
	File    string `arg:"" help:"Key or encrypted file, or - for standard input."`
	Lowered bool   `help:"Also list the lowered name of each share or attribute."`
}

func (*inspectCmd) Help() string {
	return `Needs no key and prints no secret. Only decryption shows that an encrypted file is genuine.

Example:

    abec inspect report.age`
}

func (c *inspectCmd) Run(a *app) error {
	infos, err := readKey(a, c.File, native.Inspect)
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
	field("authority", info.Authority)
	field("scheme", string(info.Scheme))
	field("encoding", string(info.Encoding))

	source, count := strings.Split(info.Source, "\n"), strconv.Itoa(len(info.Lowered))
	lowered := c.Lowered
	switch info.Kind {
	case native.KindKey:
		field("policy", source...)
		field("shares", count)
	case native.KindCiphertext:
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

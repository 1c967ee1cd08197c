package lang

import (
	"io/fs"
	"strings"

	"github.com/abec/abec/lang/internal/syntax"
)

// MaxSourceSize is the most bytes that [Source.Text] may hold.
const MaxSourceSize = 8 << 20

// Source is a text to read.
type Source struct {
	// Name stands before the line and column in diagnostics. Imports start from
	// its folder within FS.
	Name string
	// Text is the content as it was saved: UTF-8 or UTF-16, with or without a
	// byte-order mark.
	Text    string
	Dialect Dialect
	// FS is all that imports may read. If it is nil, an import is an error. A
	// path that climbs above its top reaches it with the leading "..", which
	// [os.DirFS], [os.Root.FS] and [embed.FS] refuse.
	FS fs.FS
	// Schema, if set, acts as if the source imported it, in any dialect. It may
	// be the source itself, or a file that the source imports too.
	Schema *File
	// Strict acts as "option strict": a slip or an undeclared name is an error.
	Strict bool
	// Memo may be nil. It changes no result.
	Memo *Memo
}

// Memo saves most of the work of parsing statements like those that it has seen,
// as an editor must after each key. The zero value is ready for concurrent use,
// with any number of sources. It holds at most about 100 MB.
type Memo struct{ seen syntax.Memo }

// memo returns s.Memo, or a new one for a text of so many lines that its own
// statements are likely to repeat each other's shapes.
func (s Source) memo() *Memo {
	const manyLines = 64
	if s.Memo == nil && strings.Count(s.Text, "\n") >= manyLines {
		return &Memo{}
	}
	return s.Memo
}

// row returns the row of a dialect, with parsers that use m, which may be nil.
func (m *Memo) row(d Dialect) dialect {
	row := d.row()
	if m != nil && row.name == Abec {
		row.parse, row.parseList = m.seen.ParseAbec, m.seen.ParseList
	}
	return row
}

// Pos is a place in [File.Text] or, if Offset is past its end, in one of
// [File.Imports]. Line and Column count within that text. See [File.Locate].
type Pos struct {
	Offset int // in bytes, from 0
	Line   int // from 1
	Column int // in code points, from 1
}

// Span is the text from Start up to, but not including, End.
type Span struct{ Start, End Pos }

// Decode returns the text as UTF-8 without a byte-order mark, as [Parse] reads
// it. It serves callers that split a file into several sources. The error is
// [Diagnostics].
func (s Source) Decode() (string, error) {
	f, problems := open(s)
	if err := f.report(problems); err != nil {
		return "", err
	}
	return f.Text, nil
}

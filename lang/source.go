package lang

// MaxSourceSize is the most bytes that [Source.Text] may hold.
const MaxSourceSize = 8 << 20

// Source is a text to read.
type Source struct {
	// Name stands before the line and column in diagnostics.
	Name string
	// Text is the content as it was saved: UTF-8 or UTF-16, with or without a
	// byte-order mark.
	Text    string
	Dialect Dialect
}

// Pos is a place in [File.Text].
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

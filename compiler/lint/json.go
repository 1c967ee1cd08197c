package lint

import (
	"bytes"
	"encoding/json"

	"github.com/abec/abec/lang"
)

// jsonVersion changes only if a field is removed or changes its meaning.
const jsonVersion = 1

type jsonReport struct {
	Version  int           `json:"version"`
	Findings []jsonFinding `json:"findings"`
}

type jsonFinding struct {
	File     string        `json:"file"`
	Rule     string        `json:"rule"`
	Severity lang.Severity `json:"severity"`
	Message  string        `json:"message"`
	Hint     string        `json:"hint,omitempty"`
	Span     jsonSpan      `json:"span"`
	Related  []jsonRelated `json:"related,omitempty"`
	Fix      *jsonFix      `json:"fix,omitempty"`
}

type jsonRelated struct {
	Message string   `json:"message"`
	Span    jsonSpan `json:"span"`
	File    string   `json:"file,omitempty"`
}

type jsonFix struct {
	Message string     `json:"message"`
	Safe    bool       `json:"safe"`
	Edits   []jsonEdit `json:"edits"`
}

type jsonEdit struct {
	Span jsonSpan `json:"span"`
	Text string   `json:"text"`
}

type jsonSpan struct {
	Start jsonPos `json:"start"`
	End   jsonPos `json:"end"`
}

type jsonPos struct {
	Offset int `json:"offset"`
	Line   int `json:"line"`
	Column int `json:"column"`
}

func spanJSON(s lang.Span) jsonSpan { return jsonSpan{jsonPos(s.Start), jsonPos(s.End)} }

// MarshalJSON returns the versioned object that "abec lint --format json" prints.
func (fs Findings) MarshalJSON() ([]byte, error) {
	report := jsonReport{Version: jsonVersion, Findings: make([]jsonFinding, len(fs))}
	for i, f := range fs {
		out := jsonFinding{File: f.File, Rule: f.Code, Severity: f.Severity, Message: f.Message, Hint: f.Hint, Span: spanJSON(f.Span)}
		for _, r := range f.Related {
			out.Related = append(out.Related, jsonRelated{r.Message, spanJSON(r.Span), r.File})
		}
		if f.Fix != nil {
			out.Fix = &jsonFix{Message: f.Fix.Message, Safe: f.Fix.Safe}
			for _, e := range f.Fix.Edits {
				out.Fix.Edits = append(out.Fix.Edits, jsonEdit{spanJSON(e.Span), e.Text})
			}
		}
		report.Findings[i] = out
	}
	var b bytes.Buffer
	enc := json.NewEncoder(&b)
	enc.SetEscapeHTML(false) // messages are full of < and >
	err := enc.Encode(report)
	return bytes.TrimSpace(b.Bytes()), err
}

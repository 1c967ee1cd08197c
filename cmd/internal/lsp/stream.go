package lsp

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"sync"

	"github.com/sourcegraph/jsonrpc2"
)

// maxMessage leaves room for the largest source with every character escaped.
const maxMessage = 64 << 20

// A stream carries messages. The library's own ends the connection at one that it
// cannot decode; this one answers with an error and reads on.
type stream struct {
	in *bufio.Reader
	// ended is told why no more can be read, while replies can still be written.
	ended func(error)

	mu  sync.Mutex
	out io.Writer
}

// ReadObject implements [jsonrpc2.ObjectStream].
func (s *stream) ReadObject(message any) error {
	for {
		length, err := s.readHeader()
		var body bytes.Buffer
		if err == nil && length > maxMessage {
			_, err = io.CopyN(io.Discard, s.in, length)
		} else if err == nil {
			_, err = io.CopyN(&body, s.in, length)
		}
		if err != nil {
			s.ended(err)
			return io.EOF
		}
		refusal := &jsonrpc2.Error{Code: jsonrpc2.CodeInvalidRequest}
		if length > maxMessage {
			refusal.Message = fmt.Sprintf("the message is larger than the limit of %d MiB", maxMessage>>20)
		} else if !json.Valid(body.Bytes()) {
			refusal.Code, refusal.Message = jsonrpc2.CodeParseError, "the message is not JSON"
		} else if !bytes.HasPrefix(bytes.TrimSpace(body.Bytes()), []byte("{")) {
			refusal.Message = "the message is not an object"
		} else if err := json.Unmarshal(body.Bytes(), message); err != nil {
			refusal.Message = err.Error()
		} else {
			return nil
		}
		_ = s.WriteObject(object{"jsonrpc": "2.0", "id": nil, "error": refusal}) // a reader that is gone ends the input too
	}
}

var errHeader = errors.New("the input is not the Language Server Protocol, whose messages start with Content-Length; an editor starts this command")

// readHeader returns the length of the next message. Without one, nothing tells
// where the message after it starts.
func (s *stream) readHeader() (int64, error) {
	length := int64(-1)
	for {
		line, err := s.in.ReadSlice('\n')
		name, value, isField := strings.Cut(strings.TrimSpace(string(line)), ":")
		switch {
		case errors.Is(err, bufio.ErrBufferFull), err == nil && name != "" && !isField:
			return 0, errHeader
		case err != nil:
			return 0, err
		case name == "" && length >= 0:
			return length, nil
		case strings.EqualFold(name, "Content-Length"):
			if length, err = strconv.ParseInt(strings.TrimSpace(value), 10, 64); err != nil || length < 0 {
				return 0, errHeader
			}
		}
	}
}

// WriteObject implements [jsonrpc2.ObjectStream].
func (s *stream) WriteObject(message any) error {
	var framed bytes.Buffer
	if err := (jsonrpc2.VSCodeObjectCodec{}).WriteObject(&framed, message); err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	_, err := framed.WriteTo(s.out)
	return err
}

// Close implements [jsonrpc2.ObjectStream]. The caller of [Serve] owns the files.
func (*stream) Close() error { return nil }

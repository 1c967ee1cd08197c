package lsp

import (
	"context"
	"encoding/json"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/sourcegraph/jsonrpc2"
)

// patience only keeps a test that would hang from doing so.
const patience = 3 * time.Minute

// disk reads absolute paths.
type disk struct{}

func (disk) Open(name string) (fs.File, error)     { return os.Open(name) }
func (disk) Stat(name string) (fs.FileInfo, error) { return os.Stat(name) }

type published struct {
	URI         string
	Version     int
	Diagnostics []diagnostic
}

// A client is an editor in the server's process, with a folder of its own.
type client struct {
	testing.TB
	conn *jsonrpc2.Conn
	dir  string
	// capabilities is the server's answer to those that the client was given.
	capabilities map[string]any
	versions     map[string]int
	published    chan published
	// waiting holds the latest diagnostics that nothing has asked for yet.
	waiting map[string]published
	// asked takes the methods of the server's requests.
	asked chan string
}

type pipes struct {
	io.Reader
	io.WriteCloser
}

// start writes some files and starts a server on them. Each setup may change its
// options and the client's capabilities.
func start(tb testing.TB, files map[string]string, setups ...func(c *client, opts *Options, capabilities object)) *client {
	c := &client{
		TB: tb, dir: filepath.Join(tb.TempDir(), "my pölicies"), versions: map[string]int{},
		published: make(chan published, 1000), waiting: map[string]published{}, asked: make(chan string, 1000),
	}
	for name, text := range files {
		c.write(name, text)
	}
	opts, capabilities := Options{FS: disk{}, Log: tb.Output()}, object{}
	for _, setup := range setups {
		setup(c, &opts, capabilities)
	}
	fromClient, toServer := io.Pipe()
	fromServer, toClient := io.Pipe()
	outcome := make(chan error)
	go func() { outcome <- Serve(context.Background(), fromClient, toClient, opts) }()
	stream := jsonrpc2.NewBufferedStream(pipes{fromServer, toServer}, jsonrpc2.VSCodeObjectCodec{})
	c.conn = jsonrpc2.NewConn(context.Background(), stream, c)
	tb.Cleanup(func() {
		c.must(c.call("shutdown", nil, nil))
		c.notify("exit", nil)
		c.must(<-outcome)
		c.must(c.conn.Close())
		c.must(toClient.Close())
	})
	var result struct{ Capabilities map[string]any }
	c.must(c.call("initialize", object{"rootUri": c.uri(""), "capabilities": capabilities}, &result))
	c.capabilities = result.Capabilities
	c.notify("initialized", object{})
	return c
}

func (c *client) Handle(_ context.Context, _ *jsonrpc2.Conn, req *jsonrpc2.Request) {
	var p published
	if !req.Notif {
		c.asked <- req.Method
	} else if err := json.Unmarshal(*req.Params, &p); err != nil {
		c.Error(err)
	} else {
		c.published <- p
	}
}

func (c *client) must(err error) {
	c.Helper()
	if err != nil {
		c.Fatal(err)
	}
}

func (c *client) path(name string) string { return filepath.Join(c.dir, name) }

func (c *client) uri(name string) string {
	if strings.HasPrefix(name, "untitled:") {
		return name
	}
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(c.path(name)), "/")}).String()
}

func (c *client) write(name, text string) {
	c.must(os.MkdirAll(filepath.Dir(c.path(name)), 0o777))
	c.must(os.WriteFile(c.path(name), []byte(text), 0o666))
}

func (c *client) call(method string, params, result any) error {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	return c.conn.Call(ctx, method, params, result)
}

func (c *client) notify(method string, params any) {
	c.must(c.conn.Notify(context.Background(), method, params))
}

func (c *client) open(name, text string) {
	c.versions[name]++
	c.notify("textDocument/didOpen", object{"textDocument": object{"uri": c.uri(name), "version": c.versions[name], "text": text}})
}

// change replaces a range or, if that is nil, the whole text.
func (c *client) change(name string, r *textRange, text string) {
	c.versions[name]++
	c.notify("textDocument/didChange", object{
		"textDocument": object{"uri": c.uri(name), "version": c.versions[name]}, "contentChanges": []object{{"range": r, "text": text}},
	})
}

func (c *client) close(name string) {
	c.versions[name] = 0
	c.notify("textDocument/didClose", c.at(name, 0, 0))
}

// diagnostics waits for the next ones about the latest version of a buffer.
func (c *client) diagnostics(name string) []diagnostic {
	c.Helper()
	for {
		if p, ok := c.waiting[c.uri(name)]; ok && p.Version == c.versions[name] {
			delete(c.waiting, p.URI)
			return p.Diagnostics
		}
		select {
		case p := <-c.published:
			c.waiting[p.URI] = p
		case <-time.After(patience):
			c.Fatal("no diagnostics for ", name)
		}
	}
}

// at returns the parameters of a question about a place, with further keys and values.
func (c *client) at(name string, line, character int, more ...any) object {
	p := object{"textDocument": object{"uri": c.uri(name)}, "position": position{line, character}}
	for i := 0; i < len(more); i += 2 {
		p[more[i].(string)] = more[i+1]
	}
	return p
}

func ask[Result any](c *client, method string, params any) (result Result) {
	c.Helper()
	c.must(c.call(method, params, &result))
	return result
}

func span(line, character, endLine, endCharacter int) *textRange {
	return &textRange{position{line, character}, position{endLine, endCharacter}}
}

func expect[T any](tb testing.TB, what string, got, want T) {
	tb.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		tb.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

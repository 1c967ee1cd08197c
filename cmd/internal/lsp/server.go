// Package lsp serves package editor over the Language Server Protocol.
//
// One goroutine reads messages. It applies each edit at once, which gives a new
// snapshot and cancels the work on the last, and starts a goroutine for each
// request. So nothing that takes time ever holds up typing.
package lsp

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"runtime/debug"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/sourcegraph/jsonrpc2"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/cmd/internal/editor"
	"github.com/abec/abec/compiler/lint"
	"github.com/abec/abec/lang"
)

// Options configures a server.
type Options struct {
	// FS reads the files that are not open, by their absolute paths.
	FS fs.FS
	// Schema is the absolute path of a file that every source acts as if it imported, or "".
	Schema string
	// Lint configures findings. Its Compile options apply to shares too.
	Lint lint.Options
	// Target is the one that shares are counted for.
	Target backend.Target
	// Log takes what cannot be told to the editor.
	Log io.Writer
}

// ErrNoShutdown says that the editor left without asking the server to shut down.
var ErrNoShutdown = errors.New("the editor left without a shutdown request")

type server struct {
	Options
	log   *log.Logger
	meter editor.Meter
	memo  lang.Memo
	// compiling lets one policy's shares be counted at a time.
	compiling chan struct{}
	// slots holds a *slot for each file's name.
	slots sync.Map

	// Only the goroutine that reads messages writes these.
	initialized, shutDown bool
	client                clientCapabilities
	roots                 []string
	current               atomic.Pointer[snapshot]

	// changed wakes the goroutine that publishes diagnostics.
	changed chan struct{}
	// requests counts those that have no reply yet, and cancels holds a
	// context.CancelFunc for the ID of each.
	requests sync.WaitGroup
	cancels  sync.Map
	// outcome takes the result of Serve.
	outcome chan error
}

// Serve answers one editor until it says "exit", or its input ends.
func Serve(ctx context.Context, in io.Reader, out io.Writer, opts Options) error {
	if os.Getenv("GOGC") == "" {
		// Each edit makes about as much garbage as the server keeps, so by default it would collect at every key.
		defer debug.SetGCPercent(debug.SetGCPercent(400))
	}
	ctx, stop := context.WithCancel(ctx)
	s := &server{
		Options: opts, log: log.New(opts.Log, "abec: ", 0), meter: editor.Meter{Target: opts.Target, Options: opts.Lint.Compile},
		compiling: make(chan struct{}, 1), changed: make(chan struct{}, 1), outcome: make(chan error, 1),
	}
	s.current.Store(s.newSnapshot(ctx, nil))
	conn := jsonrpc2.NewConn(ctx, &stream{in: bufio.NewReader(in), out: out, ended: s.end}, s, jsonrpc2.SetLogger(s.log))
	var publisher sync.WaitGroup
	publisher.Go(func() { s.publish(ctx, conn) })
	defer publisher.Wait()
	defer stop()
	select {
	case err := <-s.outcome:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// settle stops what takes time, and waits until every request has its reply.
func (s *server) settle() {
	s.current.Load().cancel()
	s.requests.Wait()
}

// end ends Serve, because of an "exit" or of what reading gave.
func (s *server) end(err error) {
	s.settle()
	switch {
	case !errors.Is(err, io.EOF):
	case s.shutDown:
		err = nil
	default:
		err = ErrNoShutdown
	}
	select {
	case s.outcome <- err:
	default:
	}
}

// Handle implements [jsonrpc2.Handler].
func (s *server) Handle(ctx context.Context, conn *jsonrpc2.Conn, req *jsonrpc2.Request) {
	if req.Notif {
		if err := s.guard(func() error { return s.notified(ctx, conn, req) }); err != nil {
			s.log.Printf("%s: %v", req.Method, err)
		}
		return
	}
	var (
		result any
		err    error
	)
	switch answer := answerTo(req.Method); {
	case s.shutDown, s.initialized && req.Method == "initialize":
		err = &jsonrpc2.Error{Code: jsonrpc2.CodeInvalidRequest, Message: "it is too late for " + req.Method}
	case req.Method == "initialize":
		result, err = s.initialize(req)
	case !s.initialized:
		err = &jsonrpc2.Error{Code: codeServerNotInitialized, Message: "the first request must be initialize"}
	case req.Method == "shutdown":
		s.shutDown = true
		s.settle()
	case answer == nil:
		err = &jsonrpc2.Error{Code: jsonrpc2.CodeMethodNotFound, Message: "abec does not answer " + req.Method}
	default:
		s.start(ctx, conn, req, answer)
		return
	}
	s.reply(ctx, conn, req, result, err)
}

// start answers a request in the background, about the files as they are now.
func (s *server) start(ctx context.Context, conn *jsonrpc2.Conn, req *jsonrpc2.Request, answer func(*request) (any, error)) {
	r := &request{snapshot: s.current.Load()}
	wanted, cancel := context.WithCancel(ctx)
	s.cancels.Store(req.ID, cancel)
	s.requests.Go(func() {
		defer cancel()
		var stop context.CancelFunc
		r.ctx, stop = context.WithCancel(r.snapshot.ctx)
		context.AfterFunc(wanted, stop)
		var result any
		err := s.guard(func() (err error) {
			if err = decode(req, &r.params); err == nil {
				result, err = answer(r)
			}
			return err
		})
		if wanted.Err() != nil {
			err = &jsonrpc2.Error{Code: codeRequestCancelled, Message: "cancelled"}
		} else if errors.Is(err, context.Canceled) {
			err = &jsonrpc2.Error{Code: codeContentModified, Message: "the text has changed"}
		}
		s.cancels.Delete(req.ID)
		s.reply(ctx, conn, req, result, err)
	})
}

func (s *server) reply(ctx context.Context, conn *jsonrpc2.Conn, req *jsonrpc2.Request, result any, err error) {
	if coded, ok := errors.AsType[*jsonrpc2.Error](err); ok {
		err = conn.ReplyWithError(ctx, req.ID, coded)
	} else if err != nil {
		err = conn.ReplyWithError(ctx, req.ID, &jsonrpc2.Error{Code: codeRequestFailed, Message: err.Error()})
	} else {
		err = conn.Reply(ctx, req.ID, result)
	}
	if err != nil && ctx.Err() == nil {
		s.log.Printf("cannot answer %s: %v", req.Method, err)
	}
}

// guard makes an error of a panic, so that a fault costs one answer and not the server.
func (s *server) guard(work func() error) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			s.log.Printf("%v\n%s", fault, debug.Stack())
			err = &jsonrpc2.Error{Code: jsonrpc2.CodeInternalError, Message: fmt.Sprintf("a fault in abec, please report it: %v", fault)}
		}
	}()
	return work()
}

func decode[P any](req *jsonrpc2.Request, into *P) error {
	if req.Params == nil {
		return nil
	}
	if err := json.Unmarshal(*req.Params, into); err != nil {
		return &jsonrpc2.Error{Code: jsonrpc2.CodeInvalidParams, Message: err.Error()}
	}
	return nil
}

func (s *server) initialize(req *jsonrpc2.Request) (any, error) {
	var p initializeParams
	if err := decode(req, &p); err != nil {
		return nil, err
	}
	s.initialized, s.client = true, p.Capabilities
	for _, folder := range append(p.WorkspaceFolders, struct{ URI string }{p.RootURI}) {
		if root, ok := pathOf(folder.URI); ok {
			s.roots = append(s.roots, root)
		}
	}
	const incremental = 2
	return object{
		"serverInfo": object{"name": "abec", "version": backend.Version()},
		"capabilities": object{
			"positionEncoding":           "utf-16",
			"textDocumentSync":           object{"openClose": true, "change": incremental, "save": true},
			"completionProvider":         object{"triggerCharacters": []string{".", ":", "|"}},
			"hoverProvider":              true,
			"definitionProvider":         true,
			"referencesProvider":         true,
			"documentHighlightProvider":  true,
			"documentSymbolProvider":     true,
			"workspaceSymbolProvider":    true,
			"renameProvider":             object{"prepareProvider": true},
			"documentFormattingProvider": true,
			"codeActionProvider":         object{"codeActionKinds": []string{quickFix, fixAll}},
			"semanticTokensProvider":     object{"legend": legend(), "full": true},
			"codeLensProvider":           object{"resolveProvider": true},
			"inlayHintProvider":          s.sharesAsHints(),
		},
	}, nil
}

func (s *server) notified(ctx context.Context, conn *jsonrpc2.Conn, req *jsonrpc2.Request) error {
	switch {
	case req.Method == "exit":
		s.end(io.EOF)
	case !s.initialized || s.shutDown:
	case req.Method == "initialized" && s.client.Workspace.DidChangeWatchedFiles.DynamicRegistration:
		watch := object{"id": "imports", "method": "workspace/didChangeWatchedFiles", "registerOptions": object{"watchers": []object{{"globPattern": "**/*.abe"}}}}
		_, err := conn.DispatchCall(ctx, "client/registerCapability", object{"registrations": []object{watch}})
		return err
	case req.Method == "$/cancelRequest":
		var p struct{ ID jsonrpc2.ID }
		err := decode(req, &p)
		if cancel, ok := s.cancels.Load(p.ID); ok && err == nil {
			cancel.(context.CancelFunc)()
		}
		return err
	case req.Method == "textDocument/didSave", req.Method == "workspace/didChangeWatchedFiles":
		s.wake()
	case strings.HasPrefix(req.Method, "textDocument/did"):
		return s.edit(ctx, req)
	}
	return nil
}

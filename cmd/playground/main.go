// Command playground builds abec as WebAssembly, and serves a page on which to try
// policies, or writes that page as static files. Run it in a clone:
//
//	go run ./cmd/playground [-port N | -o DIR]
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/signal"
	"strconv"
	"syscall"
	"time"
)

// defaultPort is fixed so that links work from one run to the next.
const defaultPort = 8417

// errUsage stands for a mistake that has been explained.
var errUsage = errors.New("usage")

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, os.Args[1:], os.Stderr)
	stop()
	switch {
	case err == nil, errors.Is(err, flag.ErrHelp):
	case errors.Is(err, errUsage):
		os.Exit(2)
	default:
		fmt.Fprintln(os.Stderr, "playground:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, log io.Writer) error {
	flags := flag.NewFlagSet("playground", flag.ContinueOnError)
	flags.SetOutput(log)
	port := flags.Int("port", defaultPort, "serve on this `port` of 127.0.0.1; 0 picks a free one")
	dir := flags.String("o", "", "write the page to this `folder` instead of serving it")
	if err := flags.Parse(args); errors.Is(err, flag.ErrHelp) {
		return err
	} else if err != nil {
		return errUsage
	}
	if flags.NArg() > 0 || flags.NFlag() > 1 {
		fmt.Fprintln(log, "playground takes -port or -o, and no other argument")
		flags.Usage()
		return errUsage
	}
	if *dir != "" {
		return export(ctx, *dir, log)
	}
	return serve(ctx, *port, log)
}

func export(ctx context.Context, dir string, log io.Writer) error {
	if err := checkFolder(dir); err != nil {
		return err
	}
	files, err := build(ctx, log)
	if err != nil {
		return err
	}
	if err := files.write(dir); err != nil {
		return err
	}
	fmt.Fprintf(log, "wrote %d files to %s; any web server can serve them\n", len(files), dir)
	return nil
}

// serve returns when ctx ends.
func serve(ctx context.Context, port int, log io.Writer) error {
	listener, err := net.Listen("tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(port)))
	if err != nil {
		return fmt.Errorf("%w; choose another with -port, or any free one with -port 0", err)
	}
	defer listener.Close() //nolint:errcheck // the server may have closed it
	files, err := build(ctx, log)
	if err != nil {
		return err
	}
	server := &http.Server{Handler: files, ReadHeaderTimeout: time.Minute}
	defer context.AfterFunc(ctx, func() { _ = server.Close() })()
	fmt.Fprintf(log, "serving http://%s/ until Ctrl+C\n", listener.Addr())
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

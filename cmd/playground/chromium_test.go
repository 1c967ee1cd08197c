package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"
)

// patience bounds each wait. It is long, since nothing here measures speed.
const patience = 3 * time.Minute

type params = map[string]any

// chromium drives one headless tab, by the DevTools protocol over a pair of pipes.
type chromium struct {
	to      io.Writer
	replies chan message
	session string
	lastID  int

	mu sync.Mutex
	// events holds what the tab has reported by itself.
	events []message
}

type message struct {
	ID            int
	Method        string
	Params, Error json.RawMessage
	Result        json.RawMessage
}

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func startChromium(t *testing.T) *chromium {
	program, err := exec.LookPath("chromium")
	if err != nil || runtime.GOOS == "windows" {
		t.Skip("this needs chromium on PATH, and a system that can pass it pipes")
	}
	args := []string{
		"--headless", "--remote-debugging-pipe", "--user-data-dir=" + t.TempDir(), "--disable-gpu", "--disable-quic", "--no-first-run",
		"--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-dev-shm-usage",
		"--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // it does not start as root otherwise
	}
	pipe := func() (r, w *os.File) {
		if r, w, err = os.Pipe(); err != nil {
			t.Fatal(err)
		}
		return r, w
	}
	commands, to := pipe()
	from, answers := pipe()
	cmd := exec.Command(program, append(args, "about:blank")...)
	cmd.ExtraFiles = []*os.File{commands, answers}
	// Wait then also waits for the helper processes, which write to the profile.
	cmd.Stderr, cmd.WaitDelay = io.Discard, 20*time.Second
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	_, _ = commands.Close(), answers.Close()
	t.Cleanup(func() {
		defer time.AfterFunc(cmd.WaitDelay, func() { _ = cmd.Process.Kill() }).Stop()
		_, _, _ = to.Close(), cmd.Wait(), from.Close() // it ends when its pipe does
	})

	c := &chromium{to: to, replies: make(chan message, 16)}
	go c.read(from)
	var tab struct{ TargetID, SessionID string }
	c.call(t, "Target.createTarget", params{"url": "about:blank"}, &tab)
	c.call(t, "Target.attachToTarget", params{"targetId": tab.TargetID, "flatten": true}, &tab)
	c.session = tab.SessionID
	for _, domain := range []string{"Runtime", "Log", "Network", "Page"} {
		c.call(t, domain+".enable", nil, nil)
	}
	c.call(t, "Emulation.setFocusEmulationEnabled", params{"enabled": true}, nil)
	return c
}

func (c *chromium) read(from io.Reader) {
	defer close(c.replies)
	for r := bufio.NewReader(from); ; {
		var m message
		text, err := r.ReadBytes(0)
		if err != nil || json.Unmarshal(text[:len(text)-1], &m) != nil {
			return
		}
		if m.ID != 0 {
			c.replies <- m
			continue
		}
		c.mu.Lock()
		c.events = append(c.events, m)
		c.mu.Unlock()
	}
}

// takeEvents returns those since it was last called.
func (c *chromium) takeEvents() (events []message) {
	c.mu.Lock()
	defer c.mu.Unlock()
	events, c.events = c.events, nil
	return events
}

// call runs a command, and decodes its result unless result is nil.
func (c *chromium) call(t *testing.T, method string, p params, result any) {
	t.Helper()
	c.lastID++
	command := must(json.Marshal(struct {
		ID      int    `json:"id"`
		Method  string `json:"method"`
		Params  params `json:"params,omitempty"`
		Session string `json:"sessionId,omitempty"`
	}{c.lastID, method, p, c.session}))(t)
	must(c.to.Write(append(command, 0)))(t)
	select {
	case m := <-c.replies:
		if m.ID != c.lastID || m.Error != nil {
			t.Fatalf("%s: chromium has ended, or refuses: %s", method, m.Error)
		}
		if result != nil {
			must(0, json.Unmarshal(m.Result, result))(t)
		}
	case <-time.After(patience):
		t.Fatalf("%s: no answer", method)
	}
}

// tab is a chromium in the hands of one test.
type tab struct {
	*chromium
	t *testing.T
}

// eval returns the value of an expression as text. $ finds an element, $$ several.
func (b tab) eval(expression string) string {
	b.t.Helper()
	const helpers = `const $ = s => document.querySelector(s), $$ = s => [...document.querySelectorAll(s)];`
	var out struct{ Result struct{ Value string } }
	b.call(b.t, "Runtime.evaluate", params{
		"expression":   fmt.Sprintf(`(async () => { %s try { return String(await (%s)) } catch (e) { return "threw " + e } })()`, helpers, expression),
		"awaitPromise": true,
	}, &out)
	return out.Result.Value
}

func (b tab) until(expression string, ok func(string) bool, want string) {
	b.t.Helper()
	for end := time.Now().Add(patience); ; time.Sleep(50 * time.Millisecond) {
		got := b.eval(expression)
		if ok(got) {
			return
		}
		if time.Now().After(end) {
			b.t.Fatalf("%s\n got %.500q\nwant %q\nthe page says:\n%.1000q", expression, got, want, b.eval(`$$("#loading, #notice, #trying, #results").map(e => e.innerText)`))
		}
	}
}

// await waits for an expression to have a value.
func (b tab) await(expression, want string) {
	b.t.Helper()
	b.until(expression, func(got string) bool { return got == want }, want)
}

// see waits for an element to be shown, not dimmed, and to hold a text.
func (b tab) see(selector, want string) {
	b.t.Helper()
	shown := fmt.Sprintf(`$$(%q).filter(e => e.checkVisibility() && !e.closest(".stale, [inert]")).map(e => e.textContent)`, selector)
	b.until(shown, func(got string) bool { return strings.Contains(got, want) }, want)
}

// press presses keys such as "a", "Enter" and "Control+i".
func (b tab) press(keys ...string) {
	b.t.Helper()
	codes := map[string]int{"Backspace": 8, "Tab": 9, "Enter": 13, "Escape": 27, "End": 35, "Home": 36, "ArrowLeft": 37, "ArrowUp": 38, "ArrowRight": 39, "ArrowDown": 40, "F8": 119}
	for _, key := range keys {
		modifiers, text := 0, ""
		if held, rest, ok := strings.Cut(key, "+"); ok {
			modifiers, key = map[string]int{"Control": 2, "Shift": 8}[held], rest
		}
		code, named := codes[key]
		if !named {
			code = int(strings.ToUpper(key)[0])
		}
		if modifiers == 0 && (!named || key == "Enter") {
			text = strings.Replace(key, "Enter", "\r", 1)
		}
		b.call(b.t, "Input.dispatchKeyEvent", params{"type": "keyDown", "key": key, "text": text, "windowsVirtualKeyCode": code, "modifiers": modifiers}, nil)
		b.call(b.t, "Input.dispatchKeyEvent", params{"type": "keyUp", "key": key, "windowsVirtualKeyCode": code, "modifiers": modifiers}, nil)
	}
}

// tabTo presses Tab, or Shift+Tab, until an element has the focus.
func (b tab) tabTo(selector string) {
	b.t.Helper()
	way := fmt.Sprintf(`document.activeElement.matches(%q) ? "" : document.activeElement.compareDocumentPosition($(%[1]q)) & Node.DOCUMENT_POSITION_PRECEDING ? "Shift+Tab" : "Tab"`, selector)
	for range 60 {
		key := b.eval(way)
		if !strings.HasSuffix(key, "Tab") {
			if key == "" {
				return
			}
			break
		}
		b.press(key)
	}
	b.t.Fatalf("Tab does not reach %s", selector)
}

// fill goes to a field by keyboard, and replaces its text.
func (b tab) fill(selector, text string) {
	b.t.Helper()
	b.tabTo(selector)
	b.eval("document.activeElement.select()") // the keys for this differ between systems
	if text == "" {
		b.press("Backspace")
	} else {
		b.call(b.t, "Input.insertText", params{"text": text}, nil)
	}
}

// choose goes to a menu by keyboard, and picks a value with the arrow keys.
func (b tab) choose(selector, value string) {
	b.t.Helper()
	b.tabTo(selector)
	way := fmt.Sprintf(`(menu => Math.sign([...menu.options].findIndex(o => o.value === %q) - menu.selectedIndex))($(%q))`, value, selector)
	for range 20 {
		key := map[string]string{"1": "ArrowDown", "-1": "ArrowUp"}[b.eval(way)]
		if key == "" {
			return
		}
		b.press(key)
	}
	b.t.Fatalf("%s does not offer %s", selector, value)
}

// point moves the mouse to the middle of an element, and then does as it is told,
// such as "mousePressed".
func (b tab) point(selector string, actions ...string) {
	b.t.Helper()
	var x, y float64
	middle := b.eval(fmt.Sprintf(`(r => [r.x + r.width / 2, r.y + r.height / 2])($(%q).getBoundingClientRect())`, selector))
	must(fmt.Sscanf(middle, "%g,%g", &x, &y))(b.t)
	b.call(b.t, "Input.dispatchMouseEvent", params{"type": "mouseMoved", "x": x, "y": y}, nil)
	for _, action := range actions {
		b.call(b.t, "Input.dispatchMouseEvent", params{"type": action, "x": x, "y": y, "button": "left", "clickCount": 1}, nil)
	}
}

// resize sets the window's size, and its scheme: "light" or "dark".
func (b tab) resize(width, height int, scheme string) {
	b.t.Helper()
	b.call(b.t, "Emulation.setDeviceMetricsOverride", params{"width": width, "height": height, "deviceScaleFactor": 1, "mobile": width < 600}, nil)
	b.call(b.t, "Emulation.setEmulatedMedia", params{"features": []params{{"name": "prefers-color-scheme", "value": scheme}}}, nil)
}

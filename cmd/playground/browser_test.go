package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/abec/abec/cmd/playground/internal/engine"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

var screenshots = flag.String("screenshots", "", "write pictures of the page to this `folder`; docs/img/playground.png is wide-light.png after pngquant 128")

// page is a tab that shows the playground.
type page struct {
	tab
	home string
}

// TestBrowser uses the page as a person would, by keyboard in all scenes but one.
func TestBrowser(t *testing.T) {
	browser := startChromium(t)
	home := startServer(t)
	for _, scene := range []struct {
		name string
		play func(page)
	}{
		{"first look", firstLook}, {"lists", tryLists}, {"editing", edit}, {"targets and cost", targetsAndCost}, {"examples", switchExamples},
		{"given", giveValues}, {"links", followLinks}, {"markup", typeMarkup}, {"stop", stopCompile}, {"large", drawLarge},
		{"mouse", useMouse}, {"deep", nestDeeply}, {"static", serveStatically},
	} {
		t.Run(scene.name, func(t *testing.T) {
			p := page{tab{browser, t}, home}
			p.resize(1360, 800, "light")
			scene.play(p)
			p.checkEvents()
		})
	}
}

// visit opens the page as a newcomer would, with a fragment if there is one.
func (p page) visit(fragment string) {
	p.t.Helper()
	p.call(p.t, "Page.navigate", params{"url": "about:blank"}, nil)
	p.await("location.href", "about:blank")
	var script params
	p.call(p.t, "Page.addScriptToEvaluateOnNewDocument", params{"source": "sessionStorage.clear()"}, &script)
	p.call(p.t, "Page.navigate", params{"url": p.home + fragment}, nil)
	p.see("#writing", "Example")
	p.call(p.t, "Page.removeScriptToEvaluateOnNewDocument", script, nil)
}

// load goes to a state by a link, within the page if it is open.
func (p page) load(s engine.State) {
	p.t.Helper()
	fragment := "#" + must(s.Link())(p.t)
	if p.eval(`location.origin + location.pathname`) != p.home {
		p.visit(fragment)
	}
	p.eval(fmt.Sprintf("location.hash = %q", fragment))
	p.await(`$("#source").value`, s.Source)
}

// checkEvents fails on any error in the page, and any request for more than a file of its own.
func (p page) checkEvents() {
	p.t.Helper()
	for _, event := range p.takeEvents() {
		var e struct {
			Entry   struct{ Level string }
			Request struct{ URL, Method string }
		}
		must(0, json.Unmarshal(event.Params, &e))(p.t)
		name, own := strings.CutPrefix(e.Request.URL, p.home)
		own = own && e.Request.Method == http.MethodGet && (name == "" || built(p.t)[name] != nil)
		if event.Method == "Runtime.exceptionThrown" || e.Entry.Level == "error" || event.Method == "Network.requestWillBeSent" && !own {
			p.t.Errorf("%s: %.600s", event.Method, event.Params)
		}
	}
}

// look checks that the page fits the window's width, and takes a picture if asked.
func (p page) look(name string) {
	p.t.Helper()
	p.await(`document.documentElement.scrollWidth <= document.documentElement.clientWidth`, "true")
	p.await(`$$(".bar, #trying, #summary, #output, #cost, #editor, #source").filter(e => e.scrollWidth > e.clientWidth).map(e => e.id || e.className)`, "")
	p.await(`$("#source").scrollHeight <= $("#source").clientHeight`, "true") // it breaks its lines as the layers do
	if *screenshots != "" {
		var picture struct{ Data []byte }
		p.call(p.t, "Page.captureScreenshot", params{"captureBeyondViewport": true}, &picture)
		must(0, os.WriteFile(filepath.Join(*screenshots, name+".png"), picture.Data, 0o666))(p.t)
	}
}

func firstLook(p page) {
	p.visit("")
	p.see("#summary", "27 → 15 shares")
	p.see("#verdict", "Allowed")
	p.see("#tally", "No findings")
	p.await(`[$$("#written .leaf").length, $$("#compiled .leaf").length]`, "27,15")
	p.await(`$$(".box").filter(b => b.querySelector("text").getBBox().width > b.querySelector("rect").getBBox().width).length`, "0")
	backgrounds := map[string]bool{}
	for _, scheme := range []string{"light", "dark"} {
		p.resize(1360, 860, scheme)
		p.look("wide-" + scheme)
		p.resize(360, 740, scheme)
		p.look("narrow-" + scheme)
		backgrounds[p.eval(`getComputedStyle(document.body).backgroundColor`)] = true
	}
	if len(backgrounds) != 2 {
		p.t.Errorf("light and dark have the backgrounds %v", backgrounds)
	}
}

func tryLists(p page) {
	p.load(engine.State{Source: "attr Age: 0..127\npolicy p = (Doctor and Nurse) or Chief or (Patient and Age >= 64)\ntest p allows \"Chief\""})
	const path = `$$("#compiled .leaf.used text").map(e => e.textContent).sort()`
	p.see("#verdict", "Type a list")
	p.fill("#list", "Doctor|Nurse|Patient")
	p.see("#verdict", "Allowed")
	p.await(path, "Doctor,Nurse")
	p.fill("#list", "Patient|Age=30")
	p.see("#verdict", "Denied")
	p.see("#verdict", "Age")
	p.await(path, "")
	p.fill("#list", "Age=300")
	p.see("#verdict .error", "the list, column")
	p.tabTo(".chip")
	p.press("Enter")
	p.await(path, "Chief")

	p.tabTo("#compiled .box")
	p.press("ArrowLeft")
	p.await(`[$$("#compiled .box").length, document.activeElement.ariaExpanded]`, "1,false")
	p.press("ArrowRight")
	p.await(`$$("#compiled .leaf").length`, "5")
	p.press("End")
	p.await(`document.activeElement === $$("#compiled .leaf").at(-1)`, "true")
}

func edit(p page) {
	const head = "// 😀 naïve\nattr Dept: enum(cardiology, oncology)\npolicy p = "
	p.load(engine.State{Source: head + "Dept == oncology"})
	p.fill("#source", "")
	p.see("#refusal", "No policy yet")
	p.see("#tally", "No findings")
	p.look("empty")

	p.fill("#source", head+"Chief or Dept == ")
	p.see("#tally", "1 error")
	p.press("o", "n")
	p.see("#words", "oncology")
	p.await(`$$("#words li").length`, "1")
	p.look("completion")
	p.press("Enter")
	p.await(`$("#source").value`, head+"Chief or Dept == oncology")
	p.see("#summary", "2 shares")
	p.press("Control+i")
	p.see("#tip", "shares")
	p.look("hover")

	p.press("x", "Escape")
	p.see("#findings", "oncologyx")
	p.see("#refusal", "line 3")
	p.await(`$(".marks span.error").textContent`, "oncologyx")
	p.look("error")
	p.press("F8")
	p.await(`(e => e.value.slice(e.selectionStart, e.selectionEnd))($("#source"))`, "oncologyx")

	const wordy = head + "(Chief)   or (Chief and Dept == oncology)\n"
	p.fill("#source", wordy)
	p.see("#findings", "warning")
	p.look("warning")
	p.tabTo("#findings .fix")
	p.press("Enter")
	p.await(`$("#source").value.includes("Chief and")`, "false")
	p.eval(`document.execCommand("undo")`)
	p.await(`$("#source").value`, wordy)
	p.tabTo("#format")
	p.press("Enter")
	p.await(`$("#source").value`, must(lang.Format(lang.Source{Text: wordy}))(p.t))
}

func targetsAndCost(p page) {
	p.visit("")
	p.see("#summary", "27 → 15")
	p.choose("#target", "openabe-bits")
	p.see("#summary", "27 → 15")
	p.tabTo("#tab-circuits")
	p.press("ArrowRight")
	p.see("#policy-text", "$1/Year/1900to2155/b7/0 and (")
	p.see("#list-text", "$1/Month/1to12/b3/0")
	p.look("output")
	p.press("ArrowRight")
	p.see("#cost", "ciphertext-policy")
	p.await(`$$("#cost .in-use").map(row => row.cells[0].textContent + " " + row.cells[1].textContent)`, "bits in use 15,ladder in use 6")
	p.look("cost")
	p.resize(360, 740, "dark")
	p.look("narrow-cost")
	p.press("Home")
}

func switchExamples(p page) {
	p.visit("")
	p.fill("#source", "Mine")
	p.choose("#name", "claims.abe")
	p.see("#compiled .used", "0010023")
	p.choose("#policy", "settle") // which can be given only the other side
	p.see("#compiled .used", "user.licences")
	p.look("claims")
	p.choose("#name", "clearance.abe")
	p.see("#imports", "schemas/office.abe")
	p.see("#compiled", "Clearance")
	p.see("#verdict", "Allowed")
	p.look("clearance")
	p.choose("#name", "hospital.abe")
	p.see("#policies", "researcher")
	p.choose("#policy", "researcher")
	p.see("#compiled", "ResearchConsent")
	p.see("#verdict", "Allowed")
	p.look("hospital")

	// Edits outlive a look at another example, and a reload.
	p.choose("#name", "archive.abe")
	p.see("#compiled", "Mine")
	p.eval("window.old = true")
	p.call(p.t, "Page.reload", nil, nil)
	p.await("window.old", "undefined")
	p.see("#compiled", "Mine")
	p.tabTo("#reset")
	p.press("Enter")
	p.see("#summary", "27 → 15")
}

func giveValues(p page) {
	p.load(engine.State{Source: `attr user.id: string
attr record.patient: string
policy own = user.id == record.patient
test own allows "user.id=A17|record.patient=A17"`, List: "record.patient=A17"})
	p.see("#refusal", "Give it one side")
	p.look("relation")
	p.tabTo("#refusal .fix")
	p.press("Enter")
	p.see("#compiled .used", "A17")
	p.see("#verdict", "Allowed")
	p.fill("#given", "user.id=B9")
	p.see("#compiled", "B9")
	p.see("#verdict", "Denied")
	p.look("given")
}

func followLinks(p page) {
	const source = "attr Größe: 1..99\npolicy a = A\npolicy b = Größe > 17 or \"😀\""
	p.load(engine.State{Source: "Before"})
	p.fill("#source", source)
	p.await("location.hash", "")
	p.see("#policies", "b")
	p.choose("#policy", "b")
	p.see("#compiled", "Größe")
	p.choose("#encoding", "prefix")
	p.fill("#list", "Größe=18")
	p.tabTo("#share")
	p.press("Enter")
	p.await(`location.hash.slice(0, 4)`, "#v1.")
	link := p.eval("location.hash")

	p.visit(link)
	p.await(`["source", "policy", "encoding", "list"].map(id => $("#" + id).value)`, source+",b,prefix,Größe=18")
	p.see("#compiled .used", "Größe")
	p.visit(link[:len(link)-9])
	p.see("#notice", "cut short")
	p.see("#summary", "27 → 15")
}

func typeMarkup(p page) {
	const markup = "<img src=x onerror=window.ran=1>"
	name := lang.Quote(markup)
	p.load(engine.State{Source: "// " + markup + "\ntag " + name + ", B\npolicy p = " + name + " and B", List: name + "|B"})
	for _, place := range []string{".colours", "#written", "#compiled", "#verdict"} {
		p.see(place, markup)
	}
	p.tabTo("#source")
	p.eval(`$("#source").setSelectionRange(45, 45)`)
	p.press("Control+i")
	p.see("#tip", markup)
	p.tabTo("#tab-circuits")
	p.press("ArrowRight")
	p.see("#policy-text", markup)
	p.press("ArrowRight")
	p.see("#cost", markup)
	p.press("Home")
	p.fill("#source", "option strict\npolicy p = "+name)
	p.see("#findings", markup)
	p.see("#refusal", markup)
	p.await(`[$$("main img").length, window.ran]`, "0,")
	p.checkEvents()
	p.checkSecurityPolicy()
}

// checkSecurityPolicy asks the page for markup, and for a second server of the test's.
func (p page) checkSecurityPolicy() {
	other := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { p.t.Error("the page reached another origin") }))
	defer other.Close()
	p.await(fmt.Sprintf(`fetch(%q, {mode: "no-cors"}).then(() => "fetched", () => "refused")`, other.URL), "refused")
	p.await(`($("#notice").innerHTML = "<b>x</b>").length`, "threw TypeError: Failed to set the 'innerHTML' property on 'Element': This document requires 'TrustedHTML' assignment.")
	p.takeEvents() // both are logged as errors
}

// tangle returns an OR of ANDs of three tags each, which takes long to search.
func tangle(terms, tags int) string {
	random, parts := rand.New(rand.NewPCG(1, 2)), make([]string, terms)
	for i := range parts {
		t := random.Perm(tags)
		parts[i] = fmt.Sprintf("(t%d and t%d and t%d)", t[0], t[1], t[2])
	}
	return strings.Join(parts, "\nor ")
}

func stopCompile(p page) {
	p.load(engine.State{Source: tangle(80, 30), Effort: compiler.EffortMax})
	p.see("#stop", "Stop")
	p.fill("#list", "t1") // the page and the worker both answer meanwhile
	p.see("#verdict", "Denied")
	p.look("busy")
	p.tabTo("#stop")
	p.press("Enter")
	p.see("#summary", "stopped early")
	p.see("#summary", "proved equivalent")

	p.press("Enter")
	p.see("#stop", "Stop")
	p.eval(`[$("#stop").click(), $("#stop").click()]`) // before any answer can come
	p.see("#refusal", "Stopped")
	p.fill("#source", "A or (A and B)")
	p.see("#summary", "3 → 1 share")
}

func drawLarge(p page) {
	var terms []string
	for i := range 400 {
		terms = append(terms, fmt.Sprintf("(ward%d and (doctor%[1]d or nurse%[1]d))", i))
	}
	p.load(engine.State{Source: strings.Join(terms, "\nor "), Effort: compiler.EffortFast, List: "ward333|nurse333"})
	p.await(`$$("#written .leaf.used text").map(e => e.textContent)`, "ward333,nurse333")
	p.see("#written", "1,200 shares")
	p.await(`$$("#written .box").length < 150 && $$("#written .folded").length > 0`, "true")
	p.await(`$("#written .leaf.used").getBoundingClientRect().bottom <= $("#written").getBoundingClientRect().bottom`, "true")
	p.look("large")
}

func useMouse(p page) {
	p.load(engine.State{Source: "// In years.\nattr Age: 0..127\npolicy p = A and (B or Age >= 64)"})
	p.see("#compiled", "Age bit 6")
	p.see(".colours .attribute", "Age")
	p.point(".colours > :last-child .attribute")
	p.see("#tip", "In years.")
	p.point("#compiled .or", "mousePressed", "mouseReleased")
	p.see("#compiled .folded", "2 shares")
	p.await(`$("#tip").hidden`, "true")
}

// nestDeeply goes to the language's limit, which a browser's stack may not hold.
func nestDeeply(p page) {
	source := "z"
	for i := range 999 {
		source = fmt.Sprintf("t%d %s (%s)", i, []string{"and", "or"}[i%2], source)
	}
	p.load(engine.State{Source: source, Effort: compiler.EffortFast, Target: "json"})
	p.until(`$$("#refusal:not(.stale) .error, #outcome:not(.stale) #summary").map(e => e.textContent)`, func(got string) bool {
		return strings.Contains(got, "1,000 shares") || strings.Contains(got, "nested too deeply")
	}, "a result, or the reason why there is none")
	p.look("deep")
	p.fill("#source", "A or (A and B)")
	p.see("#summary", "3 → 1 share")
	p.see("#tally", "1 warning")
}

// serveStatically serves the files of -o from a subfolder, with no headers of ours.
func serveStatically(p page) {
	dir := p.t.TempDir()
	must(0, built(p.t).write(filepath.Join(dir, "play")))(p.t)
	server := httptest.NewServer(http.FileServer(http.Dir(dir)))
	defer server.Close()
	p.home = server.URL + "/play/"
	p.visit("")
	p.see("#summary", "27 → 15")
	p.checkEvents()
	p.checkSecurityPolicy()
}

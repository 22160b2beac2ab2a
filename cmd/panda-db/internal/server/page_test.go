package server

import (
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
)

const editor, answerDiagram = ".editor", ".answer .diagram"

func (b tab) expectPattern(text string) {
	b.t.Helper()
	b.expect(`$("textarea")?.value === %q`, text)
}

func uploadLab(b tab) {
	var paths []string
	for name, text := range map[string]string{"lab-nodes.csv": labNodes, "lab-edges.csv": labEdges} {
		paths = append(paths, filepath.Join(b.t.TempDir(), name))
		succeed(b.t, os.WriteFile(paths[len(paths)-1], []byte(text), 0o600))
	}
	b.expectText(".placeholder", "no graph yet")
	b.click("[name=upload]")
	b.do(chromedp.SetUploadFiles(chromedp.CSS("input[type=file]"), paths))
	b.click("[name=send]")
	b.expectText(".summary", "lab has 7 nodes and 6 edges")
	b.click("[name=close]")
	b.expect(`!$("dialog") && $$(".examples button").length > 2`)
}

func drawTwoPairs(b tab) {
	for i, label := range []string{"A", "B", "C", "D"} {
		b.drag(b.middle(".palette [title="+label+"]"), b.within(editor, 0.2*float64(i+1), 0.4))
		b.node(editor, label)
	}
	b.expectPattern("(a:A), (b:B), (c:C), (d:D)")
	b.drag(b.middle(".handle:nth-of-type(1)"), b.node(editor, "B"))
	b.drag(b.middle(".handle:nth-of-type(3)"), b.node(editor, "D"))
	b.expectPattern("(a:A)--(b:B), (c:C)--(d:D)")
	b.expect(`new Set($(".editor")._cyreg.cy.nodes().map((n) => n.style("background-color"))).size === 2`)
}

func downloadAnswer(b tab) {
	dir := b.t.TempDir()
	_, err := chromedp.CallBrowser(b.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: dir})
	succeed(b.t, err)
	for format, part := range map[string]string{"PNG": "\x89PNG", "JSON": `"cost": 7`, "GraphML": "&lt;img"} {
		b.click("[name=" + format + "]")
		eventually(b.t, "the answer is saved as "+format, func() bool {
			content, _ := os.ReadFile(filepath.Join(dir, "lab-answer-2."+strings.ToLower(format)))
			return strings.Contains(string(content), part)
		})
	}
}

func TestWorkbenchFromUploadToAnswer(t *testing.T) {
	s := newEmptySite(t, Options{AllowWrites: true})
	b := openTab(t, "http://"+s.address)
	uploadLab(b)
	drawTwoPairs(b)

	b.click("[name=run]")
	b.expectText(".ranking footer", "2 answers in")
	b.expect(`$$(".pin").map((pin) => pin.title).sort().join() === "Answer 1, cost 5,Answer 2, cost 7"`)
	b.click(".ranking li:nth-child(2) button")
	b.expectText(".answer header", "Answer 2cost 7 Proven")
	b.node(answerDiagram, "Alpha two")
	b.expect(`$(".answer .diagram")._cyreg.cy.nodes().length === 5`)

	// The connecting node's name is markup, and its neighbour b1 is not in this answer.
	b.clickAt(b.node(answerDiagram, markup))
	b.node(answerDiagram, "Beta one")
	b.expectText(".card strong", markup)
	b.click(".palette [name=Nodes]")
	b.enter(".palette input", "img")
	b.expectText(".palette li button", markup)
	b.expect(`$$("img").length === 1 && !$("[onerror]")`)

	downloadAnswer(b)
	b.click(`[name="Compare methods"]`)
	b.expect(`$$(".comparison tbody td:nth-of-type(2)").map((cell) => cell.textContent).join() === "5,5,5,5"`)

	b.clickAt(b.node(editor, "D"))
	b.click(".inspector .tool")
	b.expectPattern("(a:A)--(b:B), (c:C)")
	b.drag(b.middle(".palette li button"), b.node(editor, "C"))
	b.expectPattern("(a:A)--(b:B), (c:C {id: 'x'})")
	b.click(`[title^="Undo"]`)
	b.click(`[title^="Undo"]`)
	b.expectPattern("(a:A)--(b:B), (c:C)--(d:D)")

	b.expect(`new URLSearchParams(location.hash).get("pattern") === $("textarea").value`)
	b.do(chromedp.Reload())
	b.expectText(".answer header", "Answer 1cost 5")
}

func TestWorkbenchSignsInCancelsAndFollowsTheText(t *testing.T) {
	s := newSite(t, Options{Token: testToken})
	b := openTab(t, "http://"+s.address+"/#"+url.Values{"graph": {"clique"}, "pattern": {"(a), (b)"}}.Encode())
	// With the only turn taken, the page's query waits until it is cancelled.
	s.queries.running <- struct{}{}
	b.enter("[name=token]", testToken+"\r")
	s.awaitQueries(1, 1)
	b.click("[name=cancel]")
	b.expectText(".ranking footer", "Cancelled")
	s.awaitQueries(1, 0)
	<-s.queries.running

	b.do(chromedp.Evaluate[chromedp.Void](`location.hash = "graph=lab"; undefined`))
	b.click(".examples button")
	b.expectText(".answer header", "Answer 1")
	b.click(`[title^="Clear"]`)
	b.expectPattern("")
	b.enter("textarea", "(p {name: 'beta'})--(")
	b.expectText(".pattern .failure", "^")
	b.do(chromedp.KeyEvent("q:C)"))
	b.node(editor, "C")
	b.click("[name=Fuzzy]")
	b.click("[name=run]")
	b.expectText(".details", "through "+markup)
}

package server

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// tab is a page in headless Chromium. Any error or warning on its console fails the test.
type tab struct {
	t   *testing.T
	ctx context.Context
}

func openTab(t *testing.T, url string) tab {
	names := []string{"chromium", "chromium-browser", "google-chrome", "google-chrome-stable"}
	found := slices.IndexFunc(names, func(name string) bool { _, err := exec.LookPath(name); return err == nil })
	if found < 0 {
		t.Skipf("this test needs a browser, and none of %v is on the PATH", names)
	}
	// Chromium's helpers may write to the profile after it has ended, which t.TempDir would take for a failure.
	profile, err := os.MkdirTemp("", "panda-db-browser")
	succeed(t, err)
	ctx, stopWaiting := context.WithTimeout(context.Background(), 3*time.Minute)
	ctx, closeBrowser := chromedp.NewContext(ctx, chromedp.WithAllocatorOptions(
		chromedp.ExecPath(names[found]), chromedp.UserDataDir(profile), chromedp.NoSandbox, chromedp.DisableGPU,
		// The page must work offline.
		chromedp.Flag("no-proxy-server", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	))
	messages, heard := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(heard)
		for message, err := range messages {
			if err != nil {
				return
			} else if slices.Contains([]chromedp.ConsoleType{chromedp.ConsoleError, chromedp.ConsoleException, chromedp.ConsoleWarning}, message.Type) {
				t.Errorf("on the console: %s (%s)", message, message.URL)
			}
		}
	}()
	t.Cleanup(func() {
		closeBrowser()
		stopWaiting()
		<-heard
		_ = os.RemoveAll(profile)
	})
	b := tab{t, ctx}
	b.do(chromedp.EmulateViewport(1440, 900), chromedp.Navigate(url))
	return b
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	succeed(b.t, chromedp.Do(b.ctx, steps...))
}

// await returns the value of a JavaScript expression once it is truthy. $ and $$ select one element and all.
func await[T any](b tab, format string, args ...any) T {
	b.t.Helper()
	expression := fmt.Sprintf(format, args...)
	script := `() => { const $ = (s) => document.querySelector(s), $$ = (s) => [...document.querySelectorAll(s)]; return ` + expression + ` }`
	value, err := chromedp.Run(b.ctx, chromedp.PollFunction[T](script, chromedp.WithPollingInterval(20*time.Millisecond)))
	if err != nil {
		text, _ := chromedp.Run(b.ctx, chromedp.Evaluate[string](`location.hash + "\n" + document.body.innerText`))
		b.t.Fatalf("%s: %v, and the page says\n%s", expression, err, text)
	}
	return value
}

func (b tab) expect(format string, args ...any) {
	b.t.Helper()
	await[bool](b, "!!("+format+")", args...)
}

func (b tab) expectText(selector, part string) {
	b.t.Helper()
	b.expect(`$(%q)?.textContent.includes(%q)`, selector, part)
}

type point struct{ X, Y float64 }

// within returns a point of an element, given as shares of its width and height.
func (b tab) within(selector string, across, down float64) point {
	b.t.Helper()
	return await[point](b, `$$(%q).map((e) => e.getBoundingClientRect()).map((r) => ({X: r.x + %v * r.width, Y: r.y + %v * r.height}))[0]`, selector, across, down)
}

func (b tab) middle(selector string) point { b.t.Helper(); return b.within(selector, 0.5, 0.5) }

// node returns where a diagram draws the node with a caption. Cytoscape keeps its instance on the element.
func (b tab) node(diagram, caption string) point {
	b.t.Helper()
	corner := b.within(diagram, 0, 0)
	at := await[point](b, `$(%q)._cyreg?.cy.nodes().filter((n) => n.data("caption") === %q).map((n) => n.renderedPosition())[0]`, diagram, caption)
	return point{corner.X + at.X, corner.Y + at.Y}
}

func (b tab) clickAt(at point) { b.t.Helper(); b.do(chromedp.MouseClickXY(at.X, at.Y)) }

func (b tab) click(selector string) {
	b.t.Helper()
	b.clickAt(b.middle(selector + ":not(:disabled)"))
}

func (b tab) drag(from, to point) {
	b.t.Helper()
	b.do(chromedp.DragAndDropXY(from.X, from.Y, to.X, to.Y, 3))
}

func (b tab) enter(selector, text string) {
	b.t.Helper()
	b.click(selector)
	b.do(chromedp.KeyEvent(text))
}

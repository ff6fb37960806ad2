package web

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"credence/store"
)

// browserPatience is generous because it is only ever used up by a failing test.
const browserPatience = 45 * time.Second

// browser is a headless Chromium on a site. Any console error, a breach of the content security
// policy included, fails the test.
type browser struct {
	site *site
	ctx  context.Context

	mu       sync.Mutex
	expected []string // console errors that the test provokes
}

// browserRequired reports whether a missing browser or axe-core fails a test instead of skipping it.
func browserRequired() bool { return os.Getenv("CREDENCE_REQUIRE_BROWSER") == "1" }

func findChromium() string {
	for _, name := range []string{
		os.Getenv("CREDENCE_CHROMIUM"), "chromium", "chromium-browser", "google-chrome", "chrome",
		"/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
	} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	return ""
}

// browser starts a browser with a profile of its own, at desktop width. Name its test TestBrowser….
func (s *site) browser() *browser {
	t := s.t
	t.Helper()
	path := findChromium()
	if path == "" && browserRequired() {
		t.Fatal("no Chromium on PATH or in CREDENCE_CHROMIUM, and CREDENCE_REQUIRE_BROWSER=1")
	} else if path == "" {
		t.Skip("SKIPPED: this test needs a browser; put chromium on PATH or name one in CREDENCE_CHROMIUM")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.WSURLReadTimeout(browserPatience))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // Chromium will not start as root with its sandbox
	}
	allocator, stopAllocator := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, stop := chromedp.NewContext(allocator)
	b := &browser{site: s, ctx: ctx}
	var watcher sync.WaitGroup
	t.Cleanup(func() {
		stop()
		stopAllocator()
		watcher.Wait()
	})
	messages := chromedp.Console(ctx)
	watcher.Go(func() {
		for message, err := range messages {
			if err != nil {
				return
			}
			if (message.Type == "error" || message.IsException()) && !b.expects(message.Text) {
				t.Errorf("browser console: %s (%s)", message.Text, message.URL)
			}
		}
	})
	b.expectConsoleError("status of 422") // a form shown again with its errors
	b.desktop()
	return b
}

// expectConsoleError allows the console errors that hold text.
func (b *browser) expectConsoleError(text string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.expected = append(b.expected, text)
}

func (b *browser) expects(message string) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, text := range b.expected {
		if strings.Contains(message, text) {
			return true
		}
	}
	return false
}

func runAction[T any](b *browser, action chromedp.Action[T]) (T, error) {
	ctx, cancel := context.WithTimeout(b.ctx, browserPatience)
	defer cancel()
	return chromedp.Run(ctx, action)
}

func (b *browser) do(action chromedp.Action[chromedp.Void]) {
	b.site.t.Helper()
	must(runAction(b, action))(b.site.t)
}

// evaluate returns the value of a JavaScript expression, waiting for it if it is a promise.
func evaluate[T any](b *browser, expression string) T {
	b.site.t.Helper()
	return must(runAction(b, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise)))(b.site.t)
}

// js quotes text for use in a script.
func js(text string) string {
	quoted, _ := json.Marshal(text) // a string always encodes
	return string(quoted)
}

// waitFor polls a JavaScript condition, across page loads, until it holds on a page at rest.
func (b *browser) waitFor(condition string) {
	b.site.t.Helper()
	const atRest = `document.readyState === "complete" && !document.querySelector(".htmx-swapping, .htmx-settling, .htmx-added")`
	var lastErr error
	for deadline := time.Now().Add(browserPatience); time.Now().Before(deadline); time.Sleep(25 * time.Millisecond) {
		var holds bool
		if holds, lastErr = runAction(b, chromedp.Evaluate[bool](atRest+" && Boolean("+condition+")")); holds {
			return
		}
	}
	b.site.t.Fatalf("never true: %s (last error: %v)\nat %s:\n%.2000s", condition, lastErr, b.path(), b.text("body"))
}

func (b *browser) waitText(text string) {
	b.site.t.Helper()
	b.waitFor("document.body.innerText.includes(" + js(text) + ")")
}

// waitCharts waits until the page has a chart, and every chart in view is drawn.
func (b *browser) waitCharts() {
	b.site.t.Helper()
	b.waitFor(`document.querySelector("figure.chart[data-drawn]")`)
	b.waitLayout()
}

func (b *browser) waitLayout() {
	b.site.t.Helper()
	b.waitFor(`[...document.querySelectorAll(".chart-plot")].every(plot =>
		!plot.checkVisibility() || Math.abs(plot.querySelector("svg")?.clientWidth - plot.clientWidth) < 2)`)
}

// visit takes a path, or a whole link to the site.
func (b *browser) visit(path string) {
	b.site.t.Helper()
	b.do(chromedp.Navigate(b.site.url + strings.TrimPrefix(path, b.site.url)))
}

func (b *browser) signIn(user store.User) {
	b.site.t.Helper()
	b.visit("/login")
	b.fill("name", user.Name)
	b.fill("password", testPassword)
	b.press("Sign in")
	b.waitText("Sign out")
}

// fill sets the first visible control with that name, as typing or choosing would. It ticks the
// radio button or checkbox that has that value.
func (b *browser) fill(name, value string) {
	b.site.t.Helper()
	b.waitFor(fmt.Sprintf(`((name, value) => {
		const ticks = (control) => control.type === "radio" || control.type === "checkbox";
		const control = [...document.getElementsByName(name)].find(c => c.checkVisibility() && (!ticks(c) || c.value === value));
		if (!control) return false;
		control.focus();
		if (ticks(control)) control.checked = true; else control.value = value;
		if (control.tagName === "SELECT" && control.value !== value) return false;
		for (const type of ["input", "keyup", "change"]) control.dispatchEvent(new Event(type, {bubbles: true}));
		return true;
	})(%s, %s)`, js(name), js(value)))
}

// chooseFile puts a file from disk in the file input with that name.
func (b *browser) chooseFile(name, path string) {
	b.site.t.Helper()
	b.do(chromedp.SetUploadFiles(chromedp.CSS("input[name="+js(name)+"]"), []string{must(filepath.Abs(path))(b.site.t)}))
}

// click clicks the first visible match of a CSS selector. Wait for its effect before going on.
func (b *browser) click(selector string) {
	b.site.t.Helper()
	b.clickFirst(selector, "true")
}

// press clicks the first visible button, link or summary with exactly that text.
func (b *browser) press(label string) {
	b.site.t.Helper()
	b.clickFirst("button, a, summary", "e.innerText.trim() === "+js(label))
}

func (b *browser) clickFirst(selector, condition string) {
	b.site.t.Helper()
	find := fmt.Sprintf(`[...document.querySelectorAll(%s)].find(e => e.checkVisibility() && !e.disabled && %s)`, js(selector), condition)
	b.waitFor(find)
	evaluate[bool](b, `(window.confirm = () => true, `+find+`.dispatchEvent(new MouseEvent("click", {bubbles: true, cancelable: true})))`)
}

// text is what the first match of a CSS selector reads, or holds if it is a control.
func (b *browser) text(selector string) string {
	b.site.t.Helper()
	return evaluate[string](b, `(e => e?.matches("input, textarea, select") ? e.value : e?.innerText ?? e?.textContent ?? "")(document.querySelector(`+js(selector)+`))`)
}

func (b *browser) path() string { return evaluate[string](b, "location.pathname + location.search") }

func (b *browser) desktop() { b.do(chromedp.EmulateViewport(1280, 900)) }
func (b *browser) phone()   { b.do(chromedp.EmulateViewport(390, 844)) }

// scheme switches to the "light" or the "dark" colour scheme.
func (b *browser) scheme(name string) {
	must(chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: name}},
	}))(b.site.t)
}

func (b *browser) wantNoSidewaysScroll() {
	b.site.t.Helper()
	b.waitLayout()
	if excess := evaluate[int](b, "document.documentElement.scrollWidth - document.documentElement.clientWidth"); excess > 0 {
		b.site.t.Errorf("%s scrolls sideways by %d px", b.path(), excess)
	}
}

// wantAccessible fails on any serious or critical finding of axe-core, whose axe.min.js CREDENCE_AXE names.
func (b *browser) wantAccessible() {
	t := b.site.t
	t.Helper()
	path := os.Getenv("CREDENCE_AXE")
	if path == "" && browserRequired() {
		t.Fatal("CREDENCE_AXE is not set, and CREDENCE_REQUIRE_BROWSER=1")
	} else if path == "" {
		t.Log("SKIPPED the accessibility check: set CREDENCE_AXE to the path of axe-core's axe.min.js")
		return
	}
	if !evaluate[bool](b, `"axe" in window`) {
		evaluate[bool](b, string(must(os.ReadFile(path))(t))+";true")
	}
	for _, finding := range evaluate[[]string](b, `axe.run({preload: false, resultTypes: ["violations"]}).then(result => result.violations
		.filter(v => v.impact === "serious" || v.impact === "critical")
		.map(v => v.id + ": " + v.nodes.slice(0, 3).map(n => n.html.slice(0, 200) + " " + n.failureSummary).join("\n")))`) {
		t.Errorf("%s: %s", b.path(), finding)
	}
}

// screenshot saves the whole page as NAME.png in the folder that CREDENCE_SCREENSHOTS names, if any.
func (b *browser) screenshot(name string) {
	t := b.site.t
	t.Helper()
	if folder := os.Getenv("CREDENCE_SCREENSHOTS"); folder != "" {
		b.waitLayout()
		succeed(t, os.MkdirAll(folder, 0o755))
		succeed(t, os.WriteFile(filepath.Join(folder, name+".png"), must(runAction(b, chromedp.FullScreenshot(100)))(t), 0o644))
	}
}

// review checks the page in the light scheme on a desktop and in the dark one on a phone, takes a
// screenshot of each, and ends on the light desktop.
func (b *browser) review(name string) {
	b.site.t.Helper()
	b.phone()
	b.scheme("dark")
	b.wantNoSidewaysScroll()
	b.wantAccessible()
	b.screenshot(name + "-phone")
	b.desktop()
	b.scheme("light")
	b.wantNoSidewaysScroll()
	b.wantAccessible()
	b.screenshot(name)
}

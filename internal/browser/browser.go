// Package browser opens reports in headless Chromium, for tests and benchmarks.
package browser

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// ErrMissing tells that no browser is installed.
var ErrMissing = errors.New("neither chromium nor google-chrome is on the PATH")

// Start runs a browser until stop is called. Its context is for [Open].
func Start(ctx context.Context) (_ context.Context, stop func(), err error) {
	names := []string{"chromium", "chromium-browser", "google-chrome"}
	i := slices.IndexFunc(names, func(name string) bool { _, err := exec.LookPath(name); return err == nil })
	if i < 0 {
		return nil, nil, ErrMissing
	}
	ctx, release := chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(names[i]), chromedp.DisableGPU, chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"))...)
	ctx, cancel := chromedp.NewContext(ctx)
	stop = func() { cancel(); release() }
	if err := chromedp.Do(ctx); err != nil {
		stop()
		return nil, nil, err
	}
	return ctx, stop, nil
}

// Page is an open file. Its context takes chromedp's actions.
type Page struct {
	context.Context
	Close func()

	mu       sync.Mutex
	problems []string
}

// Open loads a file in a window of some width, and returns once it has been drawn.
func Open(browser context.Context, path string, widthPx int64) (*Page, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	address, p := (&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String(), &Page{}
	p.Context, p.Close = chromedp.NewContext(browser, chromedp.WithListener(func(event any) { p.note(event, address) }))
	if err = chromedp.Do(p, chromedp.EmulateViewport(widthPx, 900), chromedp.Navigate(address)); err == nil {
		err = p.Settle()
	}
	if err != nil {
		p.Close()
		return nil, err
	}
	return p, nil
}

// Settle waits until what has been asked of the page is drawn.
func (p *Page) Settle() error {
	const twoFrames = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(() => done(true))))"
	_, err := chromedp.Run(p, chromedp.Evaluate[bool](twoFrames, chromedp.EvalAwaitPromise))
	return err
}

// Problems lists the page's errors, its messages to the console, and its requests for anything but itself.
func (p *Page) Problems() []string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.Clone(p.problems)
}

func (p *Page) note(event any, address string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch e := event.(type) {
	case *runtime.EventExceptionThrown:
		p.problems = append(p.problems, "exception: "+fmt.Sprint(e.ExceptionDetails.Text, " at line ", e.ExceptionDetails.LineNumber))
	case *runtime.EventConsoleAPICalled:
		for _, argument := range e.Args {
			p.problems = append(p.problems, fmt.Sprintf("console: %s%s", argument.Value, argument.Description))
		}
	case *log.EventEntryAdded:
		p.problems = append(p.problems, "log: "+e.Entry.Text)
	case *network.EventRequestWillBeSent:
		if e.Request.URL != address && !strings.HasPrefix(e.Request.URL, "data:") {
			p.problems = append(p.problems, "request: "+e.Request.URL)
		}
	}
}

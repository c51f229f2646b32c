package host_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/gridwright/gridwright/internal/browser"
)

const (
	desktopPx = 1200
	phonePx   = 390
)

func startBrowser(t *testing.T) context.Context {
	ctx, stop, err := browser.Start(context.WithoutCancel(t.Context()))
	if errors.Is(err, browser.ErrMissing) && os.Getenv("CI") == "" {
		t.Skip(err)
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(stop)
	return ctx
}

// page is a report in the browser. Any error, message or request of its own fails the test.
type page struct {
	*browser.Page
	t *testing.T
}

func openReport(ctx context.Context, t *testing.T, folder string) page {
	t.Helper()
	p, err := browser.Open(ctx, filepath.Join(folder, "report.html"), desktopPx)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if problems := p.Problems(); len(problems) > 0 {
			t.Errorf("the page has problems: %q", problems)
		}
		p.Close()
	})
	return page{p, t}
}

func evaluate[T any](p page, expression string) T {
	p.t.Helper()
	value, err := chromedp.Run(p, chromedp.Evaluate[T](expression))
	if err != nil {
		p.t.Fatalf("%s: %v", expression, err)
	}
	return value
}

func (p page) do(action chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	if err := errors.Join(chromedp.Do(p, action), p.Settle()); err != nil {
		p.t.Fatal(err)
	}
}

func (p page) texts(selector string) []string {
	p.t.Helper()
	return evaluate[[]string](p, fmt.Sprintf("[...document.querySelectorAll(%q)].map((node) => node.textContent.trim())", selector))
}

func (p page) count(selector string) int { return len(p.texts(selector)) }

func (p page) want(selector string, texts ...string) {
	p.t.Helper()
	if got := p.texts(selector); !reflect.DeepEqual(got, append([]string{}, texts...)) {
		p.t.Errorf("%s reads %q, want %q", selector, got, texts)
	}
}

// click presses the mouse on the middle of something, which for a line is halfway along it.
func (p page) click(selector string) {
	p.t.Helper()
	at := evaluate[[2]float64](p, fmt.Sprintf(`{
		const node = document.querySelector(%q);
		node.scrollIntoView({ block: "center" });
		const box = node.getBoundingClientRect();
		const { x, y } = node.getPointAtLength?.(node.getTotalLength() / 2).matrixTransform(node.getScreenCTM()) ?? { x: box.x + box.width / 2, y: box.y + box.height / 2 };
		[x, y];
	}`, selector))
	p.do(chromedp.MouseClickXY(at[0], at[1]))
}

// choose picks the entry of a list that begins with some text.
func (p page) choose(name, text string) {
	p.t.Helper()
	evaluate[bool](p, fmt.Sprintf(`{
		const list = document.querySelector('#map select[name=%q]');
		list.selectedIndex = [...list.options].find((option) => option.text.startsWith(%q)).index;
		list.dispatchEvent(new Event("change"));
	}`, name, text))
}

// wantPictures checks, at both widths, that the page has these pictures, has drawn each of them, and fits its window.
func (p page) wantPictures(titles ...string) {
	p.t.Helper()
	for _, title := range titles {
		if !slices.Contains(p.texts("figure h3"), title) {
			p.t.Errorf("there is no picture %q among %q", title, p.texts("figure h3"))
		}
	}
	for _, widthPx := range []int64{desktopPx, phonePx} {
		p.do(chromedp.EmulateViewport(widthPx, 900))
		p.want("figure:not(:has(svg path, svg circle, canvas)) h3")
		if got := evaluate[int64](p, "document.documentElement.scrollWidth"); got > widthPx {
			p.t.Errorf("the page is %d pixels wide in a window of %d", got, widthPx)
		}
	}
}

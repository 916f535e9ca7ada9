package report

import (
	"context"
	"encoding/json"
	"html"
	"io/fs"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/netpp/netpp/results"
)

// probe shows each page in a frame and writes down what the browser made of
// it. Pages are handed over as text, so one that needs any other file fails.
// An image counts as shown if it has a size and something is drawn in it. Where a
// page has a look-up, the probe types the name of its first node, and then a name that no node has.
const probe = `<!DOCTYPE html><meta charset="utf-8"><body><script>
const pages = PAGES;
const frames = pages.map(page => {
  const frame = document.createElement("iframe");
  frame.width = 1000;
  frame.srcdoc = page;
  return document.body.appendChild(frame);
});
function shows(image) {
  if (!image.naturalWidth || !image.naturalHeight || !image.getBoundingClientRect().height) return false;
  const pen = document.createElement("canvas").getContext("2d");
  pen.drawImage(image, 0, 0, 300, 150);
  return new Set(new Uint32Array(pen.getImageData(0, 0, 300, 150).data.buffer)).size > 2;
}
function findsNodes(page) {
  const box = page.getElementById("look-up");
  if (!box) return false;
  const [name, community] = JSON.parse(page.getElementById("nodes").textContent)[0];
  const type = text => {
    box.value = text;
    box.dispatchEvent(new Event("input"));
    return page.querySelector("#found:not([hidden]) tbody tr");
  };
  const row = type(name.replace(/[\r\n].*/s, "").toUpperCase());
  const right = row?.cells[0].textContent === name && row.cells[1].textContent === community && !row.querySelector("td *");
  return right && !type("no node has this name");
}
onload = () => {
  const seen = frames.map(({contentDocument: page}) => ({
    images: page.images.length,
    shown: [...page.images].filter(shows).length,
    scripts: page.scripts.length,
    findsNodes: findsNodes(page),
  }));
  document.body.replaceChildren(Object.assign(document.createElement("output"), {textContent: JSON.stringify(seen)}));
};
</script>`

type seen struct {
	Images, Shown, Scripts int
	FindsNodes             bool
}

func chromium(t *testing.T) string {
	t.Helper()
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	if os.Getenv("NETPP_PAGES") != "" {
		t.Fatal("NETPP_PAGES is set, but Chromium is not on the PATH")
	}
	t.Skip("Chromium is not on the PATH")
	return ""
}

func browse(t *testing.T, browser string, pages []string) []seen {
	t.Helper()
	literal, err := json.Marshal(pages) // escapes <, so no page can end the script
	must(t, err)
	path := filepath.Join(t.TempDir(), "probe.html")
	must(t, os.WriteFile(path, []byte(strings.Replace(probe, "PAGES", string(literal), 1)), 0o666))
	flags := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--user-data-dir=" + t.TempDir(), "--dump-dom",
	}
	if os.Geteuid() == 0 {
		flags = append(flags, "--no-sandbox")
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}
	command := exec.CommandContext(ctx, browser, append(flags, address.String())...)
	var complaints strings.Builder
	command.Stderr, command.WaitDelay = &complaints, 10*time.Second
	dom, err := command.Output()
	answer := regexp.MustCompile(`<output>(.*)</output>`).FindSubmatch(dom)
	if err != nil || answer == nil {
		t.Fatalf("Chromium gave no answer: %v\n%s", err, &complaints)
	}
	var all []seen
	must(t, json.Unmarshal([]byte(html.UnescapeString(string(answer[1]))), &all))
	return all
}

// checkPages loads every page under root, and a broken one that the check must catch.
func checkPages(t *testing.T, browser, root string) {
	t.Helper()
	var paths, pages []string
	must(t, filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		if err == nil && filepath.Ext(path) == ".html" {
			paths, pages = append(paths, path), append(pages, read(t, path))
		}
		return err
	}))
	if len(pages) == 0 {
		t.Fatalf("%s holds no page", root)
	}
	const broken = `<img src="data:image/svg+xml,<svg"><img src="data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' width='9' height='9'/>">`
	all := browse(t, browser, append(pages, broken))
	if got := all[len(pages)]; got != (seen{Images: 2}) {
		t.Errorf("a damaged and a blank image gave %+v", got)
	}
	for i, path := range paths {
		want := seen{Images: max(1, all[i].Images), Shown: all[i].Images}
		if strings.Contains(pages[i], "<h2>The communities</h2>") {
			want.Scripts, want.FindsNodes = 2, true // the look-up and its table
		}
		if all[i] != want || strings.Contains(pages[i], "There is nothing to draw") {
			t.Errorf("%s shows %+v, want %+v and no empty figure", path, all[i], want)
		}
		for _, link := range regexp.MustCompile(`href="([^"#]+)"`).FindAllStringSubmatch(pages[i], -1) {
			target, err := url.PathUnescape(html.UnescapeString(link[1]))
			must(t, err)
			if _, err := os.Stat(filepath.Join(filepath.Dir(path), target)); err != nil {
				t.Errorf("%s has a dead link: %v", path, err)
			}
		}
	}
	t.Logf("checked %d pages", len(pages))
}

func TestPagesShowAndLookUpInChromium(t *testing.T) {
	browser, root := chromium(t), t.TempDir()
	hostileStudy(t, filepath.Join(root, "a #b"))
	storeAll(t, filepath.Join(root, "sweep"), results.Manifest{Name: "sweep"}, slices.Values(sweep()))
	must(t, Write(filepath.Join(root, "sweep")))
	must(t, WriteIndex(root, Index{Studies: []string{"a #b", "sweep"}}))
	must(t, WriteFit(filepath.Join(root, "fit"), hostileFit(t)))
	checkPages(t, browser, root)
}

func TestGivenPagesShowInChromium(t *testing.T) {
	root := os.Getenv("NETPP_PAGES")
	if root == "" {
		t.Skip("NETPP_PAGES names no folder of pages")
	}
	checkPages(t, chromium(t), root)
}

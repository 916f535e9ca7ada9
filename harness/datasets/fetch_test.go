package datasets

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

func zip(content string) []byte {
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	fmt.Fprint(w, content)
	_ = w.Close()
	return zipped.Bytes()
}

func TestFetch(t *testing.T) {
	const content = "1 2 100\n2 3 200\n"
	good := zip(content)
	wanted := []file{{"a.txt.gz", fmt.Sprintf("%x", sha256.Sum256([]byte(content)))}}
	send := func(body []byte) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(body) }
	}
	whole := send(good)
	half := func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Length", fmt.Sprint(len(good)))
		send(good[:len(good)/2])(w, r)
	}
	stall := func(w http.ResponseWriter, r *http.Request) {
		half(w, r)
		w.(http.Flusher).Flush()
		<-r.Context().Done()
	}
	busy := func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusServiceUnavailable) }
	labelled := func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Encoding", "gzip")
		whole(w, r)
	}
	for name, c := range map[string]struct {
		present  []byte
		answers  []http.HandlerFunc // each must be asked for
		complain string
	}{
		"at once":          {answers: []http.HandlerFunc{whole}},
		"labelled as gzip": {answers: []http.HandlerFunc{labelled}},
		"already there":    {present: good},
		"damaged copy":     {present: good[:20], answers: []http.HandlerFunc{whole}},
		"a user's file":    {present: zip("mine"), complain: "left as it is"},
		"after faults":     {answers: []http.HandlerFunc{busy, half, stall, whole}},
		"not found":        {answers: []http.HandlerFunc{http.NotFound}, complain: "404"},
		"silent":           {answers: []http.HandlerFunc{half, half, half, stall}, complain: "sent nothing for"},
		"other content":    {answers: []http.HandlerFunc{busy, busy, send([]byte("<html>")), send(zip("other"))}, complain: "SHA-256"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var asked atomic.Int32
			server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				if n := int(asked.Add(1)); n <= len(c.answers) && r.URL.Path == "/data/a.txt.gz" {
					c.answers[n-1](w, r)
				}
			}))
			defer server.Close()
			dir := t.TempDir()
			path := filepath.Join(dir, "a.txt.gz")
			if c.present != nil {
				if err := os.WriteFile(path, c.present, 0o666); err != nil {
					t.Fatal(err)
				}
			}
			err := fetch(t.Context(), dir, Settings{Mirror: server.URL + "/data", Timeout: time.Second}, wanted, time.Millisecond)
			left, _ := os.ReadDir(dir)
			got, _ := os.ReadFile(path)
			switch {
			case int(asked.Load()) != len(c.answers):
				t.Errorf("%d requests, want %d", asked.Load(), len(c.answers))
			case c.complain == "" && (err != nil || len(left) != 1 || !bytes.Equal(got, good)):
				t.Errorf("error %v, files %v", err, left)
			case c.complain != "" && (err == nil || !strings.Contains(err.Error(), c.complain) || len(left) > min(len(c.present), 1) || !bytes.Equal(got, c.present)):
				t.Errorf("error %v, want %q; files %v", err, c.complain, left)
			}
		})
	}
}

func TestChecksumsMatchThePublicFiles(t *testing.T) {
	data := os.Getenv("NETPP_DATA")
	if data == "" {
		t.Skip("NETPP_DATA does not name a folder with the public data")
	}
	server := httptest.NewServer(http.FileServer(http.Dir(data)))
	defer server.Close()
	if err := Fetch(t.Context(), t.TempDir(), Settings{Mirror: server.URL}); err != nil {
		t.Error(err)
	}
}

func TestDirPrefersTheFlagThenTheVariable(t *testing.T) {
	t.Setenv("NETPP_DATA", "variable")
	if Dir("flag") != "flag" || Dir("") != "variable" {
		t.Errorf("got %q and %q", Dir("flag"), Dir(""))
	}
}

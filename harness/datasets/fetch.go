package datasets

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/netpp/netpp/internal/atomicfile"
	"github.com/netpp/netpp/internal/progress"
	"github.com/netpp/netpp/internal/usage"
)

// Source is where the data sets are published.
const Source = "https://snap.stanford.edu/data"

const (
	attempts = 4
	// maxBytes bounds a download and its unzipped content, at many times the largest file.
	maxBytes = 256 << 20
)

// Settings control [Fetch]. The zero value is the default.
type Settings struct {
	// Mirror is the address of a folder that holds the same files as [Source].
	Mirror string
	// Timeout is how long a server may send nothing; 0 means 30 seconds.
	Timeout time.Duration
	// Log receives progress and warnings; nil discards them.
	Log io.Writer
}

// Fetch downloads into dir each data set that is missing or damaged. A whole
// gzip file of other content is the user's, and is refused. A broken download
// is tried again, and a file gets its name only once it is whole and checked.
func Fetch(ctx context.Context, dir string, settings Settings) error {
	return fetch(ctx, dir, settings, files, time.Second)
}

func fetch(ctx context.Context, dir string, settings Settings, files []file, pause time.Duration) error {
	source, err := url.Parse(cmp.Or(settings.Mirror, Source))
	if err != nil || source.Host == "" || source.Scheme != "http" && source.Scheme != "https" {
		return usage.Errorf("the mirror must be an http or https address, got %q", settings.Mirror)
	}
	if settings.Timeout < 0 {
		return usage.Errorf("the timeout must be positive, got %v", settings.Timeout)
	}
	if err := atomicfile.MakeFolder(dir); err != nil {
		return err
	}
	ctx, log, stop := progress.Show(ctx, cmp.Or(settings.Log, io.Discard))
	defer stop()
	for _, f := range files {
		d := download{file: f, url: source.JoinPath(f.name).String(), path: filepath.Join(dir, f.name),
			timeout: cmp.Or(settings.Timeout, 30*time.Second), log: log}
		stored, err := os.ReadFile(d.path)
		if err == nil {
			err = f.check(stored)
		}
		switch {
		case err == nil:
			fmt.Fprintf(log, "%s: already there\n", f.name)
			continue
		case errors.Is(err, errOtherContent):
			return usage.Errorf("%s is not the published file, and is left as it is (%v): move it, or choose another folder with --data", d.path, err)
		case !errors.Is(err, fs.ErrNotExist):
			fmt.Fprintf(log, "%s: fetching it again: %v\n", f.name, err)
		}
		if err := d.retry(ctx, pause); err != nil {
			return fmt.Errorf("cannot fetch %s: %w\nTry again, or put the file into %s yourself", d.url, err, dir)
		}
		fmt.Fprintf(log, "%s: fetched and checked\n", f.name)
	}
	return nil
}

var errOtherContent = errors.New("other content")

// check compares the unzipped content with the file's checksum.
func (f file) check(zipped []byte) error {
	hash := sha256.New()
	content, err := gzip.NewReader(bytes.NewReader(zipped))
	if err == nil {
		_, err = io.Copy(hash, io.LimitReader(content, maxBytes))
	}
	if err != nil {
		return fmt.Errorf("it is not a whole gzip file (%w)", err)
	}
	if got := hex.EncodeToString(hash.Sum(nil)); got != f.sha256 {
		return fmt.Errorf("%w: its SHA-256 is %s, not %s", errOtherContent, got, f.sha256)
	}
	return nil
}

type download struct {
	file
	url, path string
	timeout   time.Duration
	log       io.Writer
}

// permanent is a failure that trying again will not change.
type permanent struct{ error }

// retry covers the whole transfer and its check, where a retrying HTTP client
// would cover only the request.
func (d *download) retry(ctx context.Context, pause time.Duration) error {
	for attempt := 1; ; attempt++ {
		err := d.attempt(ctx)
		_, final := errors.AsType[permanent](err)
		if err == nil || final || attempt == attempts || ctx.Err() != nil {
			return err
		}
		fmt.Fprintf(d.log, "%s: %v; trying again in %v\n", d.name, err, pause)
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(pause):
			pause *= 2
		}
	}
}

func (d *download) attempt(ctx context.Context) error {
	var zipped bytes.Buffer
	if err := d.copyTo(ctx, &zipped); err != nil {
		return err
	}
	if err := d.check(zipped.Bytes()); err != nil {
		return err
	}
	if err := atomicfile.WriteBytes(d.path, zipped.Bytes()); err != nil {
		return permanent{err}
	}
	return nil
}

func (d *download) copyTo(ctx context.Context, w io.Writer) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	idle := time.AfterFunc(d.timeout, func() { cancel(fmt.Errorf("the server sent nothing for %v", d.timeout)) })
	defer idle.Stop()

	request, err := http.NewRequestWithContext(ctx, http.MethodGet, d.url, nil)
	if err != nil {
		return permanent{err}
	}
	// Otherwise a server that labels the file as gzip-encoded has it unzipped on arrival.
	request.Header.Set("Accept-Encoding", "identity")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	defer response.Body.Close() //nolint:errcheck // only read from
	if code := response.StatusCode; code != http.StatusOK {
		err := fmt.Errorf("the server answered %s", response.Status)
		if code < 500 && code != http.StatusTooManyRequests && code != http.StatusRequestTimeout {
			return permanent{err}
		}
		return err
	}

	ctx, task := progress.Start(ctx, d.name, float64(response.ContentLength))
	defer task.End()
	for total := int64(0); total < maxBytes; {
		n, err := io.CopyN(w, response.Body, 1<<12)
		idle.Reset(d.timeout)
		total += n
		task.Set(float64(total))
		progress.Note(ctx, "%s", humanize.Bytes(uint64(total)))
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return cmp.Or(context.Cause(ctx), err)
		}
	}
	return permanent{errors.New("the server sent far more than the file holds")}
}

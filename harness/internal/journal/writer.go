package journal

import (
	"cmp"
	"crypto/rand"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"sync"
	"time"

	"github.com/netpp/netpp/internal/atomicfile"
)

const bufferSize = 1 << 16

// isSegment matches what segmentName makes. Any other file in the folder is
// someone else's, and is neither read nor removed.
var isSegment = regexp.MustCompile(`^\d{8}T\d{6}\.\d{6}-\w{8}\.log$`).MatchString

// segmentName sorts by the time of making, and is unique across machines.
func segmentName() string {
	return time.Now().UTC().Format("20060102T150405.000000") + "-" + rand.Text()[:8] + ".log"
}

// Writer appends records to a new segment, which it makes when first needed.
// It is safe for concurrent use. After an error it writes nothing more.
type Writer struct {
	dir     string
	syncing sync.Mutex // keeps Close from closing the file under Sync

	mu       sync.Mutex
	file     *os.File
	lines    []byte
	unsynced bool
	closed   bool
	err      error
}

// NewWriter returns a writer to the journal in dir, which must exist.
func NewWriter(dir string) *Writer { return &Writer{dir: dir} }

// Append adds a record. It is safe from a crash after the next Sync.
func (w *Writer) Append(record *Record) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.closed || w.err != nil {
		return cmp.Or(w.err, fs.ErrClosed)
	}
	if w.lines = record.appendTo(w.lines); len(w.lines) >= bufferSize {
		w.flush()
	}
	return w.err
}

func (w *Writer) flush() {
	if w.err != nil || len(w.lines) == 0 {
		return
	}
	if w.file == nil {
		w.file, w.err = os.OpenFile(filepath.Join(w.dir, segmentName()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if w.err != nil {
			return
		}
		atomicfile.SyncFolder(w.dir)
	}
	_, w.err = w.file.Write(w.lines)
	w.lines, w.unsynced = w.lines[:0], true
}

// Sync commits the records so far to disk. Append does not wait for the disk
// meanwhile.
func (w *Writer) Sync() error {
	w.syncing.Lock()
	defer w.syncing.Unlock()
	w.mu.Lock()
	defer w.mu.Unlock()
	w.flush()
	if file := w.file; w.unsynced {
		w.unsynced = false
		w.mu.Unlock()
		err := atomicfile.Sync(file)
		w.mu.Lock()
		w.err = cmp.Or(w.err, err)
	}
	return w.err
}

// Close commits the records so far, and refuses any more. It can be called again.
func (w *Writer) Close() error {
	w.syncing.Lock()
	defer w.syncing.Unlock()
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.flush(); w.file != nil && !w.closed {
		w.err = cmp.Or(w.err, atomicfile.Sync(w.file), w.file.Close())
	}
	w.unsynced, w.closed = false, true
	return w.err
}

package live

import (
	"context"
	"errors"
	"io"
	"math"
	"path/filepath"
	"sync"
	"syscall"
	"time"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/harness/internal/fitted"
	"github.com/netpp/netpp/internal/atomicfile"
	"github.com/netpp/netpp/internal/labels"
	"github.com/netpp/netpp/internal/outdir"
	"github.com/netpp/netpp/internal/progress"
	"github.com/netpp/netpp/internal/usage"
	"github.com/netpp/netpp/model"
)

// saveEvery is the pause between checkpoints. It grows where saving would
// take more than a tenth of the time.
const saveEvery = 2 * time.Second

// inputName stands for the input in messages.
const inputName = "standard input"

// RunSettings control [Run].
type RunSettings struct {
	Stream Settings
	// Read says how to read the input. Its Undirected, Bipartite and Pairs, where set, take the place of the stream's.
	Read events.ReadSettings
	// Checkpoint, if set, is the file to go on from and to save to.
	Checkpoint string
	// Labels, if set, is a file of node and label rows to compare the communities with.
	Labels string
	// Out, if set, is the folder for the final tables and report.
	Out string
	// Force lets the files in Out replace ones that this command did not write.
	Force bool
	// Note, if set, is told what was read and what to beware of, as it becomes known.
	Note func(string)
}

// session is one call of Run. The reader holds the lock while it takes a row, but
// not while it writes, so that an output which nobody reads cannot hold up the final save.
type session struct {
	sync.Mutex
	RunSettings
	stream  *Stream
	output  io.Writer
	lines   []byte     // that are still to be written
	writing sync.Mutex // is held while lines are written
	failure error      // of the output
	clock   events.Clock
	resume  resumption
	end     float64
	saved   int64 // rows in the checkpoint on disk
	early   int64 // rows before the given start
	updates int
	last    line          // held back until the results are saved
	labels  *labels.File  // nil without Labels
	known   *labels.Known // for the nodes so far
	notes   fitted.Notes
	status  func(format string, args ...any) // shows progress
	scratch []byte
	began   time.Time
}

// Run fits the events on input as they arrive, and writes a line of JSON to
// output for each window. When the input, the output or the context ends, it
// saves the checkpoint, finishes the fit, writes the folder, and only then
// prints the last line. A read that is under way then is left behind.
func Run(ctx context.Context, input io.Reader, output io.Writer, settings RunSettings) error {
	ctx, task := progress.Start(ctx, "stream", 0)
	defer task.End()
	reading, stop := context.WithCancel(ctx)
	defer stop()
	s := &session{RunSettings: settings, output: output, end: math.Inf(1), notes: fitted.Notes{Tell: settings.Note}, began: time.Now()}
	s.status = func(format string, args ...any) { progress.Note(ctx, format, args...) }
	if err := s.open(); err != nil {
		return err
	}
	scanner, done := events.NewScanner(input, inputName, s.Read), make(chan error, 1)
	s.clock = scanner.Clock()
	go func() { done <- s.read(reading, scanner) }()
	err := s.saveUntil(reading, done)
	interrupted := ctx.Err() != nil || errors.Is(err, errOutput)
	if errors.Is(err, errOutput) {
		err = nil
	}
	stop()
	s.Lock()
	if s.stream.stopped == nil {
		err = errors.Join(err, s.save())
	}
	if interrupted {
		why := "interrupted"
		if ctx.Err() == nil {
			why = "the output was closed"
		}
		s.notes.Addf("%s after %d events", why, s.stream.at.TotalEvents)
		s.end = math.Inf(1) // the time up to the given end was not seen
	}
	if empty := s.stream.at.TotalEvents == 0 || s.stream.at.Latest == 0; err == nil && (!interrupted || !empty) {
		err = s.finish()
	}
	// A reader that has had enough, as head has, is no fault.
	if failure := s.unlockAndWrite(); !errors.Is(failure, syscall.EPIPE) {
		err = errors.Join(err, failure)
	}
	return err
}

// errOutput ends the reading when the output has failed.
var errOutput = errors.New("the output failed")

// unlockAndWrite releases the session, and writes the lines that wait. It returns the output's first failure.
func (s *session) unlockAndWrite() error {
	lines := s.lines
	s.lines = nil
	s.writing.Lock()
	defer s.writing.Unlock()
	s.Unlock()
	if len(lines) > 0 && s.failure == nil {
		_, s.failure = s.output.Write(lines)
	}
	return s.failure
}

// open starts the stream, or restores it.
func (s *session) open() (err error) {
	s.Stream.Undirected, s.Stream.Bipartite = s.Stream.Undirected || s.Read.Undirected, s.Stream.Bipartite || s.Read.Bipartite
	s.Read.Bipartite = s.Stream.Bipartite
	if s.Read.Pairs == "-" || s.Labels == "-" {
		return usage.Errorf("the events come from standard input, so --pairs and --labels must name files")
	}
	if s.Labels != "" {
		if s.labels, err = labels.Read(s.Labels); err != nil {
			return err
		}
	}
	if s.Read.Pairs != "" {
		var notes []string
		if s.Stream.Pairs, notes, err = events.ReadPairs(s.Read.Pairs, s.Read); err != nil {
			return err
		}
		s.notes.Add(notes...)
	}
	if s.stream, err = Open(s.Checkpoint, s.Stream, s.print); err != nil {
		return err
	}
	kind := s.stream.settings.Spec.Kind
	if s.Stream.Spec.Kind == model.Auto && kind != model.Auto {
		s.notes.Addf("%s was made with --model %s, so the stream keeps that model", s.Checkpoint, kind)
	}
	if len(s.Stream.Pairs) > 0 && !s.stream.listed() {
		s.notes.Add(fitted.PairsOnlyName(kind))
	}
	state, flags := &s.stream.input, map[string]string{"--time-unit": s.Read.TimeUnit, "--start": s.Read.Start}
	if s.Read.SplitReceivers {
		flags["--split-receivers"] = "true"
	}
	s.saved, s.resume = state.Taken.Rows, resumption{stream: s.stream, done: state.Taken.Rows == 0}
	if s.saved > 0 {
		if err := sameSettings(s.Checkpoint, state.Settings, flags); err != nil {
			return err
		}
		s.Read.Resume = state.Origin
		s.notes.Addf("going on from %s, which has taken the first %d events of the input", s.Checkpoint, s.saved)
	} else if s.stream.at.TotalEvents > 0 {
		return &events.InputError{File: s.Checkpoint, Cause: "the checkpoint was saved by a Go program and has no clock for reading text"}
	}
	state.Settings = flags
	if err := atomicfile.MakeFolder(filepath.Dir(s.Checkpoint)); err != nil {
		return usage.Errorf("cannot make the checkpoint's folder: %v", err)
	}
	if s.Out != "" {
		s.stream.keepHistory()
		return s.folder().Claim(s.Force, fitted.Files(outdir.Stream)...)
	}
	return nil
}

func (s *session) folder() outdir.Folder { return outdir.Folder{Dir: s.Out, Command: outdir.Stream} }

// saveUntil saves checkpoints until the reader or the context is done.
func (s *session) saveUntil(ctx context.Context, done <-chan error) error {
	timer := time.NewTimer(saveEvery)
	defer timer.Stop()
	for {
		select {
		case err := <-done:
			return err
		case <-ctx.Done():
			return nil
		case <-timer.C:
			s.Lock()
			if !s.writing.TryLock() { // a checkpoint must not be ahead of what was printed
				s.Unlock()
				timer.Reset(saveEvery / 100)
				continue
			}
			s.writing.Unlock()
			began := time.Now()
			err := s.save()
			s.Unlock()
			if err != nil {
				return err
			}
			timer.Reset(max(saveEvery, 10*time.Since(began)))
		}
	}
}

func (s *session) save() error {
	rows := s.stream.input.Taken.Rows
	// A checkpoint of a newest-first input would make the sorted input look like an overlap.
	if s.Checkpoint == "" || rows == s.saved || s.stream.backwards() {
		return nil
	}
	s.saved = rows // a failure is reported once
	s.stream.input.Origin = s.clock.Save()
	return s.stream.Save(s.Checkpoint)
}

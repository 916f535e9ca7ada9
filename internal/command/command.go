// Package command runs another program as a method of a study.
//
// The program gets a scratch folder with the events, and leaves its labels
// there. docs/commands.md gives the files' formats. Whatever the program does,
// the result is an estimate or an error, and no process or file is left.
package command

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
	"unicode"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// Job is one fit by a program.
type Job struct {
	// Args are the program and its arguments, and Dir is the folder that it runs in.
	Args []string
	Dir  string
	// Timeout limits the program's wall time; 0 means no limit.
	Timeout time.Duration

	Log *events.Log
	// Spec is the model asked for. K is 0 if the program is to choose it.
	Spec model.Spec
	DT   float64
	Seed uint64
}

const (
	// stderrBytes is how much of the end of standard error goes into an error.
	stderrBytes = 2000
	// pipeWait is how long the program's children may hold its standard error open after it has ended.
	pipeWait = 500 * time.Millisecond
	// signalWait is how long a signal that ended the program may take to reach this process too.
	signalWait = time.Second
)

// Run returns the program's estimate and the seconds that it took: its own
// figure if it gives one, and otherwise its wall time. The estimate may have
// more than model.MaxK communities, and has rates only if the program gave them.
func Run(ctx context.Context, job Job) (estimate *model.Estimate, seconds float64, err error) {
	scratch, err := newScratch()
	if err != nil {
		return nil, 0, fmt.Errorf("cannot make a scratch folder: %w", err)
	}
	defer scratch.remove()
	if err := job.writeProblem(ctx, scratch.files); err != nil {
		return nil, 0, cmp.Or(context.Cause(ctx), fmt.Errorf("cannot write the scratch folder: %w", err))
	}
	var stderr tail
	began := time.Now()
	if err = job.execute(ctx, scratch, &stderr); err == nil {
		estimate, seconds, err = job.readResult(scratch.files, time.Since(began).Seconds())
	}
	// The folder's random name would make a failed row differ from its replay.
	said := strings.ReplaceAll(stderr.String(), scratch.files, "SCRATCH")
	switch {
	case ctx.Err() != nil:
		return nil, 0, context.Cause(ctx)
	case err != nil && said != "":
		return nil, 0, fmt.Errorf("%s: %w; its standard error ends: %s", job.Args[0], err, said)
	case err != nil:
		return nil, 0, fmt.Errorf("%s: %w", job.Args[0], err)
	}
	return estimate, seconds, nil
}

func (job *Job) execute(ctx context.Context, scratch *scratch, stderr io.Writer) error {
	limited := ctx
	if job.Timeout > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, job.Timeout)
		defer cancel()
	}
	program := exec.CommandContext(limited, locate(job.Args[0], job.Dir), job.Args[1:]...)
	program.Args = append(program.Args, scratch.files)
	program.Dir, program.Stderr, program.WaitDelay = job.Dir, stderr, pipeWait
	// A killed program cannot remove its own temporary files, so they go beside ours.
	program.Env = append(program.Environ(), "TMPDIR="+scratch.temporary, "TMP="+scratch.temporary, "TEMP="+scratch.temporary)
	err := scratch.guard.run(program)
	switch {
	case err == nil, errors.Is(err, exec.ErrWaitDelay):
		return nil
	case limited.Err() != nil:
		return fmt.Errorf("timed out after %v", job.Timeout)
	case askedToStop(program.ProcessState):
		// A scheduler signals every process of a job. That stops the sweep, and fails no run.
		select {
		case <-ctx.Done():
		case <-time.After(signalWait):
		}
	}
	return err
}

// locate makes a program's path absolute. A bare name is left to be found on the PATH.
func locate(program, dir string) string {
	if filepath.Base(program) == program {
		return program
	}
	return inFolder(program, dir)
}

func inFolder(path, dir string) string {
	if filepath.IsAbs(path) {
		return path
	}
	absolute, _ := filepath.Abs(dir) // without a working folder, the path stays relative and fails later
	return filepath.Join(absolute, path)
}

// Check returns an error if the folder or the program is missing, or the program is not executable.
func Check(args []string, dir string) error {
	if len(args) == 0 || args[0] == "" {
		return errors.New("run must name a program")
	}
	if info, err := os.Stat(inFolder(".", dir)); err != nil || !info.IsDir() {
		return fmt.Errorf("cannot run %q in %s, which is not a folder: set folder to where its files are", args[0], dir)
	}
	_, err := exec.LookPath(locate(args[0], dir))
	switch failure, ok := errors.AsType[*exec.Error](err); {
	case ok && strings.Contains(args[0], " "):
		return fmt.Errorf("cannot run %q: %w; no shell splits the words, so list them, as in [python3, leiden.py]", args[0], failure.Err)
	case ok:
		return fmt.Errorf("cannot run %q: %w", args[0], failure.Err)
	}
	return err
}

// Checksums returns the SHA-256 of each file that the arguments name, as a
// whole or as in --config=FILE, by that name. A program found on the PATH is
// part of the machine, and has none.
func Checksums(args []string, dir string) (map[string]string, error) {
	sums := map[string]string{}
	for i, name := range args {
		if _, value, option := strings.Cut(name, "="); option && strings.HasPrefix(name, "-") {
			name = value
		}
		path := inFolder(name, dir)
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || i == 0 && locate(name, dir) != path {
			continue
		}
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		sum := sha256.New()
		_, err = io.Copy(sum, file)
		if err := cmp.Or(err, file.Close()); err != nil {
			return nil, err
		}
		sums[name] = fmt.Sprintf("%x", sum.Sum(nil))
	}
	return sums, nil
}

// tail keeps the last bytes written to it.
type tail struct{ kept []byte }

func (t *tail) Write(p []byte) (int, error) {
	t.kept = append(t.kept, p...)
	if extra := len(t.kept) - stderrBytes; extra > 0 {
		t.kept = append(t.kept[:0], t.kept[extra:]...)
	}
	return len(p), nil
}

// String returns valid text without control characters, as it ends up in tables and on terminals.
func (t *tail) String() string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' {
			return ' '
		}
		return r
	}, string(t.kept)))
}

package main

import (
	"bufio"
	"bytes"
	"errors"
	"flag"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestStreamComesCloseToFitWithNothingKnown(t *testing.T) {
	dir := t.TempDir()
	fitOutput(t, "", "simulate --out", dir)
	input, truth := fitRead(t, dir, "events.csv"), fitTruth(t, dir)
	const flags = "--model inhom-poisson --steps 2 --step-length 10"
	fitted := fitAgreement(fitDecode(t, fitOutput(t, input, "fit - --json "+flags)).Labels, truth)
	streamed := fitAgreement(fitDecode(t, fitOutput(t, input, "stream "+flags)).Labels, truth)
	if !(fitted >= 0.99 && streamed >= fitted-0.02) {
		t.Errorf("ARI %.3f for fit and %.3f for stream", fitted, streamed)
	}
}

func TestStreamSurvivesTheEndOfItsProcess(t *testing.T) {
	if os.Getenv("NETPP_TEST_STREAM") != "" {
		os.Args = append(os.Args[:1], flag.Args()...)
		main()
	}
	input := fitOutput(t, "", "simulate --model dc-hawkes -n 40 -T 60")
	final := func(output string) string { return output[strings.LastIndex(output[:len(output)-1], "\n")+1:] }
	want := final(fitOutput(t, input, "stream"))
	half := input[:strings.LastIndex(input[:len(input)/2], "\n")+1]

	for _, signal := range []os.Signal{os.Kill, syscall.SIGTERM} {
		if runtime.GOOS == "windows" && signal != os.Kill {
			continue
		}
		checkpoint := filepath.Join(t.TempDir(), "checkpoint")
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$", "stream", "--checkpoint", checkpoint)
		var stderr bytes.Buffer
		child.Env, child.Stderr = append(os.Environ(), "NETPP_TEST_STREAM=1"), &stderr
		stdin, _ := child.StdinPipe()
		stdout, _ := child.StdoutPipe()
		if err := child.Start(); err != nil {
			t.Fatal(err)
		}
		go func() { _, _ = io.WriteString(stdin, half) }()
		printed := bufio.NewReader(stdout)
		if _, err := printed.ReadString('\n'); err != nil {
			_ = child.Wait()
			t.Fatalf("no window came while the input was open: %s", &stderr)
		}
		rest := make(chan []byte)
		go func() {
			content, _ := io.ReadAll(printed)
			rest <- content
		}()
		// A process that is killed has to have saved by itself, with its input open and idle.
		for began := time.Now(); signal == os.Kill; time.Sleep(10 * time.Millisecond) {
			if _, err := os.Stat(checkpoint); err == nil {
				break
			} else if time.Since(began) > time.Minute {
				t.Fatal(err)
			}
		}
		if err := child.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		finished := bytes.Contains(<-rest, []byte(`"last":true`))
		if err := child.Wait(); (err == nil) != finished || finished == (signal == os.Kill) {
			t.Errorf("%v: the process ended with %v; it printed a last line: %v\n%s", signal, err, finished, &stderr)
		}
		status, got, notes := fitCall(t, input, "stream --checkpoint", checkpoint)
		if status != exitOK || final(got) != want || !strings.Contains(notes, "skipped") {
			t.Errorf("%v: the restart ended with status %d and\n%s%s\nwant\n%s", signal, status, got, notes, want)
		}
	}
}

func TestStreamSavesWhenItsOutputIsClosed(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no SIGPIPE")
	}
	dir := t.TempDir()
	child := exec.CommandContext(t.Context(), os.Args[0], "stream", "-k", "1", "--out", dir, "--checkpoint", filepath.Join(dir, "checkpoint"))
	reader, writer, err := os.Pipe()
	succeed(t, errors.Join(err, reader.Close()))
	child.Env, child.Stdin, child.Stdout, child.Stderr = append(os.Environ(), asCommand+"=1"), strings.NewReader(fitTiny), writer, writer
	succeed(t, errors.Join(child.Run(), writer.Close()))
	contains(t, fitRead(t, dir, "fit.json"), "the output was closed after 2 events")
	contains(t, fitOutput(t, fitTiny, "stream -k 1 --checkpoint", filepath.Join(dir, "checkpoint")), `"total_events":6`)
}

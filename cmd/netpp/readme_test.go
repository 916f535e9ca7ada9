package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// The README's commands run in order, in a shell, in a copy of the source.
func TestTheREADMEWorks(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil || testing.Short() {
		t.Skip("this takes bash and about a minute")
	}
	readme, err := os.ReadFile(filepath.Join(repository, "README.md"))
	succeed(t, err)
	ci, err := os.ReadFile(filepath.Join(repository, ".ci", "run"))
	succeed(t, err)
	clone, bin := t.TempDir(), t.TempDir()
	for _, folder := range []string{"cmd", "configs", "estimators", "events", "harness", "internal", "model", "results", "simulate"} {
		succeed(t, os.CopyFS(filepath.Join(clone, folder), os.DirFS(filepath.Join(repository, folder))))
	}
	for _, name := range []string{"go.mod", "go.sum"} {
		text, err := os.ReadFile(filepath.Join(repository, name))
		succeed(t, err)
		succeed(t, os.WriteFile(filepath.Join(clone, name), text, 0o644))
	}
	ran := 0
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(string(readme), -1) {
		for line := range strings.Lines(block[1]) {
			if line, _, _ = strings.Cut(line, " #"); strings.HasPrefix(line, "go test") {
				contains(t, string(ci), "\n"+strings.TrimSpace(line)+"\n") // it cannot run itself
				continue
			}
			command := exec.CommandContext(t.Context(), "bash", "-o", "pipefail", "-c", line)
			command.Dir = clone
			command.Env = append(os.Environ(), "GOBIN="+bin, "GOPROXY=off", "NETPP_DATA="+t.TempDir(),
				"PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"))
			if output, err := command.CombinedOutput(); err != nil {
				t.Fatalf("%s: %v\n%s", line, err, output)
			}
			ran++
		}
	}
	if ran < 5 {
		t.Errorf("only %d commands were found", ran)
	}
}

func TestTheDocsLinkToFilesThatExist(t *testing.T) {
	pages, err := filepath.Glob(filepath.Join(repository, "docs", "*.md"))
	succeed(t, err)
	readme, err := os.ReadFile(filepath.Join(repository, "README.md"))
	succeed(t, err)
	for _, page := range pages {
		contains(t, string(readme), "(docs/"+filepath.Base(page)+")")
	}
	for _, page := range append(pages, filepath.Join(repository, "README.md")) {
		text, err := os.ReadFile(page)
		succeed(t, err)
		for _, link := range regexp.MustCompile(`\]\(([\w./-]+\.\w+)(#[\w-]+)?\)`).FindAllStringSubmatch(string(text), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil {
				t.Errorf("%s: %v", page, err)
			}
		}
	}
}

package configs

import (
	"cmp"
	"embed"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/setting"
)

//go:embed builtin/*.yaml paper/*.yaml
var embedded embed.FS

//go:embed study.schema.json
var schema string

// Schema returns a JSON Schema of study files, which gives editors completion.
func Schema() string { return schema }

// builtinOrder is the order in which the embedded studies are listed. One whose
// name extends another's follows it, and any other ends its folder's part of the list.
var builtinOrder = []string{
	"quickstart", "online-vs-batch", "choose-k", "switching", "rolling-forecasts",
	"aggregation", "initialization", "nodes", "communities", "online-recovery", "elbo", "parameters", "online-loss",
	"link-prediction", "window", "regret", "hawkes-nodes", "hawkes-communities", "hawkes-online-recovery", "hawkes-parameters",
}

var builtinNames = slices.Concat(embeddedNames("builtin"), embeddedNames("paper"))

func embeddedNames(folder string) (names []string) {
	files, _ := embedded.ReadDir(folder)
	for _, file := range files {
		names = append(names, strings.TrimSuffix(file.Name(), ".yaml"))
	}
	position := func(name string) uint { // −1 wraps round to the end
		return uint(slices.IndexFunc(builtinOrder, func(listed string) bool { return strings.HasPrefix(name, listed) }))
	}
	slices.SortFunc(names, func(a, b string) int { return cmp.Or(cmp.Compare(position(a), position(b)), cmp.Compare(a, b)) })
	return names
}

// Builtin describes a study that comes with the program.
type Builtin struct {
	Name, Title string
	// Paper marks a study of the paper, and NeedsData one that reads event files.
	Paper, NeedsData bool
	// YAML is the study's file, to copy and change.
	YAML string
}

// Builtins lists the built-in studies; the paper's come last, in its order.
func Builtins() []Builtin {
	var list []Builtin
	for _, name := range builtinNames {
		text, paper := builtinText(name)
		s, err := Parse(name, text)
		if err != nil {
			panic(err) // the tests parse every embedded study
		}
		list = append(list, Builtin{Name: name, Title: s.Title(), Paper: paper, NeedsData: s.NeedsData(), YAML: string(text)})
	}
	return list
}

func builtinText(name string) (text []byte, paper bool) {
	if text, err := embedded.ReadFile("paper/" + name + ".yaml"); err == nil {
		return text, true
	}
	text, _ = embedded.ReadFile("builtin/" + name + ".yaml")
	return text, false
}

// Load returns the built-in study of that name, or else reads a YAML file. A
// file that has a built-in study's name is given as ./NAME.
func Load(nameOrPath string) (*Study, error) { return LoadWith(nameOrPath, nil) }

// LoadWith is [Load] with changes, each written as PATH=VALUE, such as
// "grid.n=[100, 200]" or "estimators.online.alpha=0.7". VALUE is YAML.
func LoadWith(nameOrPath string, sets []string) (*Study, error) {
	text, _ := builtinText(nameOrPath)
	builtin := slices.Contains(builtinNames, nameOrPath)
	if !builtin {
		var err error
		if text, err = readLimited(nameOrPath); err != nil {
			cause := cmp.Or(errors.Unwrap(err), err).Error()
			if errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(nameOrPath, `./\`) {
				cause = "no such file, and " + setting.Unknown("built-in study", nameOrPath, builtinNames).Error()
			}
			return nil, &events.InputError{File: nameOrPath, Cause: cause}
		}
	}
	doc, src, err := read(nameOrPath, text, sets)
	if err != nil {
		return nil, err
	}
	for i := 0; i < len(doc.Data) && !builtin; i++ {
		data := &doc.Data[i]
		data.File, data.Pairs, data.Labels = beside(nameOrPath, data.File), beside(nameOrPath, data.Pairs), beside(nameOrPath, data.Labels)
	}
	for _, sc := range append([]scenario{{Truth: doc.Truth}}, doc.Scenarios...) {
		if sc.Truth != nil {
			sc.Truth.Fit = beside(nameOrPath, sc.Truth.Fit)
		}
	}
	for _, e := range doc.Estimators {
		// A results folder's copy of the study keeps the folder of the original, for as long as that exists.
		if command, is := e.Settings.(*method.Command); is {
			if _, gone := os.Stat(command.Folder); filepath.IsAbs(command.Folder) && gone != nil {
				command.Folder = ""
			}
			command.Folder = beside(nameOrPath, cmp.Or(command.Folder, "."))
		}
	}
	return accept(doc, src)
}

func readLimited(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return io.ReadAll(io.LimitReader(file, maxBytes+1))
}

// beside returns the absolute path of a file that is beside the study, and any other unchanged.
func beside(study, file string) string {
	if file == "" || filepath.IsAbs(file) {
		return file
	}
	path, err := filepath.Abs(filepath.Join(filepath.Dir(study), file))
	if _, missing := os.Stat(path); err != nil || missing != nil {
		return file
	}
	return path
}

// Parse reads a study from YAML. The name stands for the file in errors. Data
// files with relative paths are left to be found in the data folder.
func Parse(name string, text []byte) (*Study, error) {
	doc, src, err := read(name, text, nil)
	if err != nil {
		return nil, err
	}
	return accept(doc, src)
}

func read(name string, text []byte, sets []string) (document, *source, error) {
	doc := document{Name: stem(name), Seed: new(uint64(1)), Replicates: 1}
	src := &source{file: name, lines: map[string]int{}, sets: sets}
	root, err := src.parse(text)
	d := &decoder{source: src}
	if err == nil {
		root, err = d.applySets(root)
	}
	if err == nil {
		err = d.decode(root, reflect.ValueOf(&doc).Elem(), place{key: "the study"})
	}
	return doc, src, err
}

package configs

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/netpp/netpp/results"
)

// variant is a truth or an estimator at one combination of its swept keys.
//
// A results folder records the settings of each. One with no swept key has an
// entry SUBJECT.KEY for each key, and any other the one entry SUBJECT[NAME].
type variant struct {
	subject  string            // such as "truth" or "estimators.online"
	name     string            // such as "within=0.3"; empty if no key is swept
	settings map[string]string // by key
}

// oneLine spells the settings that are given.
func oneLine(settings map[string]string) string {
	var parts []string
	for _, key := range slices.Sorted(maps.Keys(settings)) {
		if settings[key] != unset {
			parts = append(parts, key+": "+settings[key])
		}
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

func bracketed(subject, name string) string {
	if name == "" {
		return subject
	}
	return subject + "[" + name + "]"
}

// Settings returns every setting that a run's results depend on, by name,
// except the contents of files. More replicates, grid values, estimators,
// scenarios or files change no entry, and any other change to the results does.
func (s *Study) Settings() map[string]string {
	settings := map[string]string{"name": s.Name(), "seed": fmt.Sprint(s.Seed())}
	add := func(prefix string, more map[string]string) {
		for key, value := range more {
			settings[join(prefix, key)] = value
		}
	}
	checkpoints := s.doc.Checkpoints
	checkpoints.Spacing = cmp.Or(checkpoints.Spacing, "linear")
	add("checkpoints", flatten(checkpoints))
	for _, v := range s.variants {
		if v.name == "" {
			add(v.subject, v.settings)
		}
		if name := s.storedName(v); name != "" {
			settings[bracketed(v.subject, name)] = oneLine(v.settings)
		}
	}
	for c, cell := range s.cells {
		if c > 0 && cell.part == s.cells[c-1].part {
			continue
		}
		if cell.Data != nil {
			add(cell.part.subject, flatten(*cell.Data, "name", "file", "pairs", "labels", "optional", "K", "dT"))
		}
		if own := cell.Checkpoints(); cell.Data == nil && cell.Dataset != "" {
			if settings[join(cell.part.subject, "checkpoints")] = unset; own != s.doc.Checkpoints {
				settings[join(cell.part.subject, "checkpoints")] = oneLine(flatten(own))
			}
		}
		wanted := slices.DeleteFunc(slices.Clone(costlyScores), func(score string) bool { return !cell.Wants(score) })
		settings[join(cell.part.subject, "scores")] = "[" + strings.Join(wanted, ", ") + "]"
	}
	return settings
}

// Changes words each way in which settings differ from those that a folder has stored.
func Changes(stored, settings map[string]string) (changes []string) {
	// subject returns what a key belongs to, or "" for a key at the top or a whole variant.
	subject := func(name string) string {
		if strings.HasSuffix(name, "]") {
			return ""
		}
		return name[:max(0, strings.LastIndexByte(name, '.'))]
	}
	subjects := map[string]bool{}
	for name := range stored {
		subjects[subject(name)] = subject(name) != ""
	}
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		old, known := stored[name]
		if !known && subjects[subject(name)] { // the build that wrote the folder had no such key
			old, known = unset, true
		}
		if known && old != settings[name] {
			changes = append(changes, fmt.Sprintf("%s was %s, and is now %s", name, old, settings[name]))
		}
	}
	return changes
}

// Resuming returns the study as it goes on in a folder with the given stored
// settings. A truth or an estimator that the folder holds under another name
// keeps that name there, so that turning a key into an axis repeats no run.
func (s *Study) Resuming(stored map[string]string) *Study {
	resumed := *s
	resumed.adopted = map[*variant]string{}
	bySubject := map[string]map[string]string{}
	for _, v := range s.variants {
		if bySubject[v.subject] == nil {
			bySubject[v.subject] = storedVariants(stored, v.subject)
		}
		if name, found := bySubject[v.subject][oneLine(v.settings)]; found {
			resumed.adopted[v] = name
		}
	}
	return &resumed
}

// storedVariants returns the names of a subject's stored variants, by their settings on one line.
func storedVariants(stored map[string]string, subject string) map[string]string {
	names, plain := map[string]string{}, map[string]string{}
	for name, value := range stored {
		rest, found := strings.CutPrefix(name, subject)
		switch {
		case !found:
		case strings.HasPrefix(rest, "[") && strings.HasSuffix(rest, "]"):
			names[value] = rest[1 : len(rest)-1]
		case strings.LastIndexByte(rest, '.') == 0:
			plain[rest[1:]] = value
		}
	}
	// The plain keys are recorded even where their rows are those of a variant.
	if _, taken := names[oneLine(plain)]; !taken {
		names[oneLine(plain)] = ""
	}
	return names
}

func (s *Study) storedName(v *variant) string {
	if name, adopted := s.adopted[v]; adopted {
		return name
	}
	return v.name
}

// StoredIDs returns the IDs under which the rows of each cell and estimator are stored. See [Study.Resuming].
func (s *Study) StoredIDs() (cells, estimators []string) {
	for i := range s.cells {
		c := &s.cells[i]
		if c.truth == nil {
			cells = append(cells, c.ID)
		} else {
			cells = append(cells, c.id(s.storedName(c.truth)))
		}
	}
	for _, e := range s.estimators {
		estimators = append(estimators, bracketed(e.Label, s.storedName(e.variant)))
	}
	return cells, estimators
}

// collectAxes lists the columns of the swept keys. One whose values are not
// all of one type, as with K: [2, auto], holds text.
func (s *Study) collectAxes() error {
	var all []*results.Axes
	for i := range s.cells {
		all = append(all, &s.cells[i].Axes)
	}
	for i := range s.estimators {
		all = append(all, &s.estimators[i].Axes)
	}
	mixed := map[string]bool{}
	for _, axes := range all {
		for _, a := range axes.List() {
			if at := slices.IndexFunc(s.axes, func(b results.Axis) bool { return b.Name == a.Name }); at < 0 {
				s.axes = append(s.axes, a)
			} else if reflect.TypeOf(s.axes[at].Value) != reflect.TypeOf(a.Value) {
				mixed[a.Name] = true
			}
		}
	}
	asText := func(list []results.Axis) []results.Axis {
		for i, a := range list {
			if mixed[a.Name] {
				list[i].Value = fmt.Sprint(a.Value)
			}
		}
		return list
	}
	for i := 0; len(mixed) > 0 && i < len(all); i++ {
		*all[i] = results.NewAxes(asText(all[i].List())...)
	}
	s.axes = asText(s.axes)
	return nil
}

package method

import (
	"cmp"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/netpp/netpp/internal/setting"
)

// All returns every method with none of its settings given. See [WithDefaults].
func All() []Method {
	return []Method{
		&batch{},
		&incremental{},
		&online{},
		&spectral{},
		&penskyZhang{},
		&oracle{},
		&knownRates{},
		&trivial{"zero", "forecasts no events"},
		&trivial{"common-rate", "forecasts one rate for all pairs"},
		&trivial{"own-rate", "forecasts each pair's own rate"},
		&Custom{},
		&Command{},
	}
}

// Names lists the methods in the order of the table.
func Names() (names []string) {
	for _, m := range All() {
		names = append(names, m.Describe().Name)
	}
	return names
}

// Named returns the method of that name from [All].
func Named(name string) (Method, error) {
	if at := slices.Index(Names(), name); at >= 0 {
		return All()[at], nil
	}
	return nil, setting.Unknown("method", name, Names())
}

// New returns a method with the given settings, by key, and the defaults for
// the others. A bad setting gives a *KeyError.
func New(name string, settings map[string]string) (Method, error) {
	m, err := Named(name)
	if err != nil {
		return nil, err
	}
	fields := setting.Fields(reflect.ValueOf(m))
	for _, key := range slices.Sorted(maps.Keys(settings)) {
		at := slices.IndexFunc(fields, func(f setting.Field) bool { return f.Key == key })
		if at < 0 {
			return nil, cmp.Or(Misplaced(name, key), refuse(key, "%s has no setting %q", name, key))
		}
		if err := fields[at].Set(settings[key]); err != nil {
			return nil, refuse(key, "%v", err)
		}
	}
	return WithDefaults(m), nil
}

// Clone returns a copy of a method, whose settings can be changed on their own.
func Clone(m Method) Method {
	clone := reflect.New(reflect.TypeOf(m).Elem())
	clone.Elem().Set(reflect.ValueOf(m).Elem())
	return clone.Interface().(Method)
}

// WithDefaults returns a copy of a method in which every setting that was not given has its default.
func WithDefaults(m Method) Method {
	m = Clone(m)
	if m, ok := m.(interface{ variantDefaults() }); ok { // these depend on other settings, and outrank the tags
		m.variantDefaults()
	}
	for _, f := range setting.Fields(reflect.ValueOf(m)) {
		if text := f.Tag.Get("default"); text != "" && f.Value.IsZero() {
			if err := f.Set(text); err != nil {
				panic(err) // the tests complete every method
			}
		}
	}
	return m
}

// Key describes a setting, for flags and help.
type Key struct {
	Name, Doc, Default string
	Choices            []string
	Bool               bool
	// Methods names those that have the setting.
	Methods []string
}

// Keys lists the settings of the methods that can fit a file. See also [Info.StudyOnly].
func Keys() []Key { return keysOf(false) }

func keysOf(inStudies bool) (keys []Key) {
	for _, m := range All() {
		for _, f := range setting.Fields(reflect.ValueOf(m)) {
			if !inStudies && (m.Describe().StudyOnly || f.Tag.Get("study") == "only") {
				continue
			}
			at := slices.IndexFunc(keys, func(k Key) bool { return k.Name == f.Key })
			if at < 0 {
				at, keys = len(keys), append(keys, Key{Name: f.Key, Doc: f.Tag.Get("doc"), Choices: f.Choices(),
					Default: cmp.Or(f.Tag.Get("default"), f.Tag.Get("zero")), Bool: f.Value.Kind() == reflect.Bool})
			}
			keys[at].Methods = append(keys[at].Methods, m.Describe().Name)
		}
	}
	return keys
}

// Misplaced returns a *KeyError if a key is a setting of other methods only.
func Misplaced(name, key string) error {
	for _, k := range keysOf(true) {
		if k.Name == key && !slices.Contains(k.Methods, name) {
			return refuse(key, "%s does not apply to %s, only to %s", key, name, strings.Join(k.Methods, ", "))
		}
	}
	return nil
}

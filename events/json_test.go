package events

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

// jsonShapes holds the same two events in each shape of JSON.
var jsonShapes = map[string]string{
	"lines":            `{"from":"a","to":"bé","t":1}` + "\r\n\n" + `{"t":3.5,"to":"a","from":"b\u00e9","x":NaN}`,
	"arrays":           `["a","bé",1]` + "\n" + `["bé","a",3.5]` + "\n",
	"array":            `[{"from":"a","to":"bé","t":1},{"from":"bé","to":"a","t":3.5,"x":"\\\"]}"}]`,
	"indented":         "\n[\n {\n  \"from\": \"a\",\n  \"to\": \"bé\",\n  \"t\": 1\n },\n {\"from\":\"bé\",\"to\":\"a\",\"t\":3.5}\n]\n",
	"header row":       `[["t","to","from"],[1,"bé","a"],[3.5,"a","bé"]]`,
	"nested":           `{"from":{"id":"a"},"to":{"id":"bé"},"t":1,"files":[{"n":1}]} {"from":{"id":"bé"},"to":{"id":"a"},"t":3.5}`,
	"pandas by column": `{"from":{"0":"a","1":"bé"},"to":{"0":"bé","1":"a"},"t":{"0":1,"1":3.5}}`,
	"pandas by index":  `{"0":{"from":"a","to":"bé","t":1},"1":{"from":"bé","to":"a","t":3.5}}`,
	"pandas split":     `{"columns":["t","from","to"],"index":[0,1],"data":[[1,"a","bé"],[3.5,"bé","a"]]}`,
	"columns":          `{"from":["a","bé"],"to":["bé","a"],"t":[1,3.5]}`,
	"node-link":        `{"directed":true,"nodes":[{"id":"a"},{"id":"bé"}],"links":[{"source":"a","target":"bé","time":1},{"source":"bé","target":"a","time":3.5}]}`,
}

func TestShapesOfJSON(t *testing.T) {
	for name, text := range jsonShapes {
		t.Run(name, func(t *testing.T) {
			for _, text := range []string{text, encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), text)} {
				if got := spell(mustRead(t, text, ReadSettings{})); got != "a>bé@0 bé>a@2.5" {
					t.Errorf("got %s", got)
				}
				s := NewScanner(strings.NewReader(text), "pipe", ReadSettings{})
				if got := scanAll(s); len(got) != 2 || got[1].Sender != "bé" || got[1].Time != 2.5 {
					t.Errorf("the scanner gave %v, %v", got, s.Err())
				}
			}
		})
	}
}

func TestTextThatOnlyBeginsLikeJSON(t *testing.T) {
	for _, name := range []string{"[1]", "{3F2504E0}", "[[Main_Page]]", `["x"]`} {
		if f := mustRead(t, name+",b,1\nb,c,2\n", ReadSettings{}); !slices.Contains(f.Names, name) {
			t.Errorf("%s gave the names %q", name, f.Names)
		}
	}
}

func TestFaultsInJSON(t *testing.T) {
	const good = `{"from":"a","to":"b","t":1}`
	for _, c := range []struct {
		text  string
		line  int
		words string
	}{
		{good + "\n\n" + `{"from":"a","to":"b","t":"soon"}`, 3, `time "soon"`},
		{good + "\n" + `{"from":"a","to":"b"}`, 2, "is blank"},
		{good + "\n" + `{"from":"a","to":"b","t":`, 2, "cut short"},
		{good + "\n" + `{"from":"a` + "\n" + good, 2, "string is not closed"},
		{good + "\n{\n" + `"from":"a",` + "\n}", 4, "JSON is not valid"},
		{good + "\n[1,2,3]", 2, "all objects or all arrays"},
		{good + "\nDone\n", 2, "must be an object or an array"},
		{"[" + good + "," + good + `,{"from":"a","to":"b","t":"x"}]`, 3, "record 3: "},
		{"[\n" + good + ",\n" + good + "\n", 4, "never closed"},
		{"[\n" + good + "\n" + good + "]", 3, "a comma or ]"},
		{"# calls\n" + `["a","b",1,2]`, 2, "the line is JSON"},
		{"[]", 0, "no rows"},
		{strings.Repeat(`{"a":`, 1000), 1, "deeper than the limit of 64"},
		{good + "\n" + `{"x":"` + strings.Repeat("x", 1<<20), 2, "limit of 1048576 bytes"},
		{`{"calls":[` + good + `],"texts":[` + good + `]}`, 0, `2 arrays that could hold the table: "calls", "texts"`},
	} {
		t.Run(c.words, func(t *testing.T) {
			_, err := readText(c.text, ReadSettings{})
			wantFault(t, err, c.line, c.words)
		})
	}
}

// A stream that goes on from a checkpoint keeps its columns, in whatever dialect it is.
func TestDialectsStreamAndResume(t *testing.T) {
	for name, parts := range map[string][2]string{
		"JSON objects": {`{"to":"b","t":1,"from":"a"}` + "\n", `{"from":"b","to":"a","t":3}` + "\n"},
		"JSON arrays":  {`[1,"a","b"]` + "\n", `[3,"b","a"]` + "\n"},
		"Zeek":         {"#fields\tts\tid.orig_h\tid.resp_h\tnote\n1\ta\tb\t-\n", "2\t-\ta\t-\n3\tb\ta\t\"open\n"},
		"JODIE":        {"user_id,item_id,timestamp,features\na,b,1,0.5,0.5\n", "b,a,3,0.5,0.5\n"},
		"R":            {`"from" "to" "time"` + "\n" + `"1" "a" "b" 1` + "\n", `"2" "b" "a" 3` + "\n"},
		"colons":       {"a::b::1\n", "b::a::3\n"},
	} {
		t.Run(name, func(t *testing.T) {
			pipe := &drip{lines: slices.Collect(strings.Lines(parts[0] + parts[1]))}
			first := NewScanner(pipe, "pipe", ReadSettings{})
			if !first.Scan() || pipe.given != strings.Count(parts[0], "\n") {
				t.Fatalf("the first event came after line %d, with %v", pipe.given, first.Err())
			}
			s := NewScanner(strings.NewReader(parts[1]), "pipe", ReadSettings{Resume: first.Clock().Save()})
			if got, want := scanAll(s), []Event{{"b", "a", 2, strings.Count(parts[1], "\n")}}; !reflect.DeepEqual(got, want) {
				t.Errorf("got %v, %v; want %v", got, s.Err(), want)
			}
		})
	}
}

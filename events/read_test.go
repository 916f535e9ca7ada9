package events

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func TestPublicData(t *testing.T) {
	folder := os.Getenv("NETPP_DATA")
	if folder == "" {
		t.Skip("NETPP_DATA does not name the folder of public data")
	}
	for _, c := range []struct {
		name                 string
		undirected           bool
		events, nodes, pairs int
		days                 float64
		checksum             string
	}{
		{"email-Eu-core-temporal.txt.gz", false, 332334, 986, 24929, 803.927, "1835c94dc6685dcf2a614a1b6a0275b323dd4002f7aa111fbe9f76db8864391f"},
		{"CollegeMsg.txt.gz", false, 59835, 1899, 20296, 193.706, "e00ba2415373dee52c00616065bcceaa4750e78de60d1855c76470600f10740f"},
		{"sx-mathoverflow.txt.gz", false, 390441, 24759, 227991, 2350.333, "2bf52f784cdba69730f912633aa1414b381059406ded2c38bc37658ead5b0773"},
		{"high-school-2012.tsv.gz", true, 45047, 180, 2220, 8.443, ""},
		{"primary-school.tsv.gz", true, 125773, 242, 8317, 1.353, ""},
		{"enron.csv", false, 3688, 142, 689, 1000.0 / 86400, ""},
		{"reality-mining.csv", false, 2149, 70, 164, 1000.0 / 86400, ""},
		{"fb-forum.edges", false, 33686, 899, 7079, 164.492, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			path := filepath.Join(folder, c.name)
			f, err := ReadFile(path, ReadSettings{TimeUnit: "day", Undirected: c.undirected})
			if err != nil {
				t.Fatal(err)
			}
			checkFile(t, f)
			if len(f.Times) != c.events || f.Network.Nodes != c.nodes || f.Network.Pairs() != c.pairs || math.Abs(f.End-c.days) > 5e-4 {
				t.Errorf("got %d events, %d nodes, %d pairs and %v days, want %+v", len(f.Times), f.Network.Nodes, f.Network.Pairs(), f.End, c)
			}
			if sum, err := Checksum(path); err != nil || c.checksum != "" && sum != c.checksum {
				t.Errorf("got checksum %s, %v", sum, err)
			}
		})
	}
}

// checkFile checks what every File promises.
func checkFile(t *testing.T, f *File) {
	t.Helper()
	if err := f.Network.Check(0); err != nil {
		t.Fatal(err)
	}
	if err := f.Window().Check(0, f.Network.Pairs()); err != nil {
		t.Fatal(err)
	}
	if len(f.Names) != f.Network.Nodes || len(f.Times) == 0 || !(f.End > 0) {
		t.Fatalf("%d names for %d nodes, with %d events up to %v", len(f.Names), f.Network.Nodes, len(f.Times), f.End)
	}
	for i := 1; i < len(f.Names); i++ {
		if firstReceiver := f.Network.Bipartite && f.Network.Receiving[i] && !f.Network.Receiving[i-1]; !firstReceiver && compareNames(f.Names[i-1], f.Names[i]) >= 0 {
			t.Fatalf("%q is numbered before %q", f.Names[i-1], f.Names[i])
		}
	}
}

func TestRowOrderChangesNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	rows := slices.Collect(strings.Lines(lines(9000, func(int) string {
		return fmt.Sprintf("n%d,n%d,%.1f", rng.IntN(70), rng.IntN(70), 300*rng.Float64())
	})))
	for _, settings := range []ReadSettings{{}, {Undirected: true}} {
		want := mustRead(t, strings.Join(rows, ""), settings)
		checkFile(t, want)
		rng.Shuffle(len(rows), reflect.Swapper(rows))
		if got := mustRead(t, strings.Join(rows, ""), settings); !reflect.DeepEqual(got.Log, want.Log) {
			t.Errorf("shuffling the rows changed the log, with %+v", settings)
		}
	}
}

func TestNamesSortAsPeopleDo(t *testing.T) {
	want := []string{"-1", "0", "007", "7", "7a", "10", "99999999999999999999", "100000000000000000000", "B", "n2", "n10", "n10b"}
	for i, a := range want {
		for j, b := range want {
			if order := compareNames(a, b); (order < 0) != (i < j) || (order == 0) != (i == j) {
				t.Errorf("compareNames(%q, %q) = %d", a, b, order)
			}
		}
	}
}

func TestPairsFileFixesTheNetwork(t *testing.T) {
	const text = "b a 1\na b 2\n"
	for _, pairs := range []string{"sender,receiver\nc,a\nb,a\na,b\n", "c a\nb a\nc c\na b\nb a\n", "# pairs\nto;from\na;c\na;b\nb;a\n"} {
		f := mustRead(t, text, ReadSettings{Pairs: save(t, pairs)})
		want := &Network{Nodes: 3, Senders: []int32{0, 1, 2}, Receivers: []int32{1, 0, 0}}
		if !reflect.DeepEqual(f.Network, want) || spell(f) != "b>a@0 a>b@1" {
			t.Errorf("%q gave %+v and %s", pairs, f.Network, spell(f))
		}
	}
	oneWay := save(t, "b,a\n")
	_, err := readText(text, ReadSettings{Pairs: oneWay})
	wantFault(t, err, 2, `"a", "b" has an event but is not listed`)
	if f := mustRead(t, text, ReadSettings{Pairs: oneWay, Undirected: true}); f.Network.Pairs() != 1 {
		t.Errorf("got %d undirected pairs, want 1", f.Network.Pairs())
	}
	_, err = readText(text, ReadSettings{Pairs: save(t, "a,b\nb,a\nc\n")})
	wantFault(t, err, 3, "needs 2 fields")
}

func TestReadPairsTellsAHeaderFromAPair(t *testing.T) {
	for text, want := range map[string]string{
		"node1,node2\n5,6\n":            "[[5 6]]",
		"node1,node2\nnode2,node3\n":    "[[node1 node2] [node2 node3]]",
		"left right\n5 6\n":             "[[5 6]]",
		"My network\nfrom,to\nx,y\n":    "[[x y]]",
		"New York\tRio\nRio\tLe Mans\n": "[[New York Rio] [Rio Le Mans]]",
	} {
		if got, _, err := ReadPairs(save(t, text), ReadSettings{}); err != nil || fmt.Sprint(got) != want {
			t.Errorf("%q gave %v, %v; want %s", text, got, err, want)
		}
	}
}

func TestWrittenFilesReadBackExactly(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	want := Log{Network: &Network{Nodes: 12}, End: 1e12}
	for i := range int32(12) {
		want.Network.Senders, want.Network.Receivers = append(want.Network.Senders, i), append(want.Network.Receivers, (i+5)%12)
	}
	for range 20000 {
		want.Pairs, want.Times = append(want.Pairs, rng.Int32N(11)), append(want.Times, math.Pow(10, 24*rng.Float64()-12))
	}
	slices.Sort(want.Times)
	var text, pairs bytes.Buffer
	if err := Write(&text, want.Network, Schedule{want.End, 1e11}.Windows(want.Source())); err != nil {
		t.Fatal(err)
	}
	if err := WritePairs(&pairs, want.Network); err != nil {
		t.Fatal(err)
	}
	got := mustRead(t, text.String(), ReadSettings{Start: "0", End: "1e12", Pairs: save(t, pairs.String())})
	if !reflect.DeepEqual(got.Log, want) {
		t.Error("the log changed on its way through a file")
	}
}

func TestChecksumIsOfTheUnzippedContent(t *testing.T) {
	const want = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad" // FIPS 180-2, for "abc"
	for _, content := range []string{"abc", zipped("abc")} {
		if got, err := Checksum(save(t, content)); err != nil || got != want {
			t.Errorf("got %s, %v", got, err)
		}
	}
}

func TestUnreadablePathsAreInputErrors(t *testing.T) {
	for _, path := range []string{filepath.Join(t.TempDir(), "missing"), t.TempDir()} {
		_, err := ReadFile(path, ReadSettings{})
		if wantFault(t, err, 0, ""); err != nil && strings.Count(err.Error(), path) != 1 {
			t.Errorf("want the path once, got %v", err)
		}
	}
}

func TestClockGoesBothWays(t *testing.T) {
	for _, c := range []struct {
		file, unit, text string
		want             float64
		back             string
	}{
		{"a b 10.1\nb a 20\n", "", "10.3", 0.2, "10.3"},
		{"a b 10\nb a 20\n", "", "+77.5", 77.5, "87.5"},
		{"a;b;10,5\nb;a;20\n", "", "11.750", 1.25, "11.75"},
		{"a b 1700000000000000001\nb a 1700000000000000009\n", "", "1700000000000000004", 3, "1700000000000000004"},
		{"a b 1704067200000\nb a 1804067200000\n", "day", "2024-01-02 12:00", 1.5, "1704196800000"},
		{"a,b,13/01/2024\nb,a,14/03/2024\n", "day", "01/02/2024 08:00", 19 + 1.0/3, "2024-02-01T08:00:00"},
		{"a,b,1969-12-31T23:59:58Z\nb,a,1970-01-02T00:00Z\n", "", "+0.25", 0.25, "1969-12-31T23:59:58.25Z"},
	} {
		clock := mustRead(t, c.file, ReadSettings{TimeUnit: c.unit}).Clock
		if got, err := clock.Parse(c.text); err != nil || got != c.want || clock.Format(got) != c.back {
			t.Errorf("%q gave %v, %v, and then %s; want %v and %s", c.text, got, err, clock.Format(got), c.want, c.back)
		}
	}
	_, err := mustRead(t, "a,b,2024-01-01\nb,a,2024-01-05\n", ReadSettings{}).Clock.Parse("3")
	wantFault(t, err, 0, "+3 for an offset")
}

func ExampleReadFile() {
	const calls = `Started at,From,To
2024-03-02 12:00,Bo,Al
2024-03-01 00:00,Al,Bo
2024-03-01 06:00,Al,Al
`
	file, err := ReadFile("-", ReadSettings{TimeUnit: "day", Stdin: strings.NewReader(calls)})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(file.Names, file.Times)
	fmt.Println(strings.Join(file.Notes, "\n"))
	// Output:
	// [Al Bo] [0 1.5]
	// columns: sender "From", receiver "To", time "Started at"
	// times: dates with no time zone, counted in days, from 2024-03-01T00:00:00
	// dropped 1 self-loop (first at line 4)
}

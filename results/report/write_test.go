package report

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/results"
)

func records(t *testing.T, dir, name string) [][]string {
	t.Helper()
	all, err := csv.NewReader(strings.NewReader(read(t, dir, "tables", name+".csv"))).ReadAll()
	must(t, err)
	return all
}

func TestAStudyWithoutFiguresGetsSome(t *testing.T) {
	dir := store(t, results.Manifest{Name: "s", Reduced: true, TimeUnit: "day"}, sweep())
	must(t, Write(dir))
	wantListed(t, dir, Files(&results.Manifest{}))
	for _, name := range []string{"ari", "ari-over-time", "fit-seconds"} {
		if size, err := png.DecodeConfig(strings.NewReader(read(t, dir, "figures", name+".png"))); err != nil || size.Width != 1950 {
			t.Errorf("%s.png: %+v, %v", name, size, err)
		}
		wantText(t, read(t, dir, "figures", name+".pdf"), "%PDF-", "/FontFile2")
	}
	wantText(t, read(t, dir, "figures", "ari-over-time.svg"), "Time (days)", "Adjusted Rand index", "Reduced run")
	wantText(t, read(t, dir, "report.html"), "Reduced run.", "Paired differences", "No run failed", "netpp run study.yaml")
	wantText(t, read(t, dir, "tables", "summary.tex"), "reduced run")
}

func TestDifferencesArePairedByReplicateWithinACell(t *testing.T) {
	first, second := runs("a", 1, 10, 20, 30, 40), runs("b", 1, 11, 99, 33, 45)
	fail(&first[1], "it broke")
	made, err := readSection(store(t, results.Manifest{}, first, second, runs("a", 2, 0), runs("b", 2, 7)), "")
	must(t, err)
	var out bytes.Buffer
	must(t, made.Summaries[1].csv(&out))
	got, err := csv.NewReader(&out).ReadAll()
	must(t, err)
	// The differences are 1, 3 and 5: mean 3, standard deviation 2.
	standardError, _ := strconv.ParseFloat(got[1][6], 64)
	if len(got) != 3 || strings.Join(got[1][:6], " ") != "1 b a ari 3 3" || !near(standardError, 2/math.Sqrt(3)) || strings.Join(got[2], " ") != "2 b a ari 1 7 " {
		t.Errorf("got %q", got)
	}
	if row := made.Failures.Rows[0].Cells; !slices.Equal(row, []string{"1", "a", "it broke", "1", "1"}) {
		t.Errorf("the failure is %q", row)
	}
}

func TestManyEstimatorsAreComparedWithinTheirModel(t *testing.T) {
	var rows []results.Row
	for i, name := range []string{"p1", "p2", "h1", "h2", "p3"} {
		rows = append(rows, run(name, 1, 0, float64(i*i)))
		rows[i].Model = name[:1]
	}
	made, err := readSection(store(t, results.Manifest{}, rows), "")
	must(t, err)
	var got []string
	for _, row := range made.Summaries[1].Rows {
		got = append(got, strings.Join(row.Cells, " "))
	}
	if want := []string{"p2 p1 1 1.000", "h1 p1 1 4.000", "h2 h1 1 5.000", "p3 p1 1 16.00"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestPublishedValuesStandBesideMeasuredOnes(t *testing.T) {
	rows := slices.Concat(runs("online", 986, 1, 2, 9), runs("zero", 986, 5), runs("online", 1899, 3))
	for i := range rows {
		rows[i].Dataset = map[int64]string{986: "Email", 1899: "College"}[rows[i].N]
	}
	dir := store(t, results.Manifest{
		Figures: []results.Figure{{Name: "none", Kind: "box", X: "n", Y: []string{"regret"}}},
		Tables:  []results.Table{{Name: "summary", Score: "ari", Statistic: "median", Published: map[string]map[string]float64{"online": {"Email": 12.5}, "other": {"Email": 7}}}},
	}, rows)
	must(t, Write(dir))
	wantText(t, read(t, dir, "tables", "summary.tex"), `\multicolumn{2}{c}{Email}`, `estimator & measured & published & measured \\`,
		`online & 2.000 & 12.5 & 3.000 \\`, `zero & 5.000 & -- & -- \\`, `other & -- & 7 & -- \\`)
	if got := records(t, dir, "summary"); strings.Join(got[0], " ") != "dataset estimator score count median mcse published" || strings.Join(got[1], " ") != "Email online ari 3 2  12.5" {
		t.Errorf("got %q", got)
	}
	manifest, err := results.ReadManifest(dir)
	must(t, err)
	wantListed(t, dir, Files(manifest))
	wantText(t, read(t, dir, "report.html"), "nothing to draw", "tables/summary-2.csv")
}

const hostile = "=<script>document.title=1</script>\\input{x}%$&_\x1b[2J\n😀"

func hostileStudy(t *testing.T, dir string) {
	t.Helper()
	rows := slices.Concat(runs(hostile, 1, 1, 1), runs("[b]", 1, 1, 1))
	fail(&rows[0], hostile)
	for i := range rows {
		rows[i].Study, rows[i].Dataset = hostile, hostile
	}
	storeAll(t, dir, results.Manifest{
		Name: hostile, Description: hostile, Study: hostile, TimeUnit: hostile, Reduced: true,
		Inputs:  []results.Input{{Dataset: hostile, File: hostile}},
		Figures: []results.Figure{{Name: "../../<script>", Title: `"` + hostile, Caption: hostile, Kind: "box", X: "dataset", Y: []string{"ari"}}},
		Tables:  []results.Table{{Name: "../t", Title: hostile, Caption: hostile, Score: "ari"}},
	}, slices.Values(rows))
	must(t, Write(dir))
}

func TestUsersTextStaysText(t *testing.T) {
	root := t.TempDir()
	dir := filepath.Join(root, "a #b")
	hostileStudy(t, dir)
	must(t, WriteIndex(root, Index{Title: hostile, Studies: []string{"a #b"}, Skipped: []Skipped{{hostile, hostile}}, Pending: []string{hostile}}))
	var printed strings.Builder
	must(t, WriteSummary(&printed, dir))
	for name, test := range map[string]struct{ text, want, banned string }{
		"report":   {read(t, dir, "report.html"), "&lt;script&gt;", "<script"},
		"index":    {read(t, root, "index.html"), `href="./a%20%23b/report.html"`, "<script"},
		"figure":   {read(t, dir, "figures", "script.svg"), "&lt;script&gt;", "<script"},
		"table":    {read(t, dir, "tables", "t.tex"), `\textless{}/script\textgreater{}\textbackslash{}input\{x\}\%\$\&\_`, `\input`},
		"summary":  {read(t, dir, "tables", "summary.tex"), "\n{[}b{]} &", `\input`},
		"terminal": {printed.String(), "<script>", "\x1b"},
	} {
		if !strings.Contains(test.text, test.want) || strings.Contains(test.text, test.banned) {
			t.Errorf("the %s lacks %q or holds %q", name, test.want, test.banned)
		}
	}
	for _, name := range []string{"t", "summary", "paired-differences"} {
		if cells := slices.Concat(records(t, dir, name)...); slices.Contains(cells, hostile) || !slices.Contains(cells, "'"+hostile) {
			t.Errorf("%s.csv holds %q", name, cells)
		}
	}
	for decoder := xml.NewDecoder(strings.NewReader(read(t, dir, "figures", "script.svg"))); ; {
		if _, err := decoder.Token(); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
	}
}

func TestSummaryText(t *testing.T) {
	second := runs("incremental", 100, 1, 1, 1)
	fail(&second[2], "it broke")
	var out strings.Builder
	must(t, WriteSummary(&out, store(t, results.Manifest{}, runs("online", 100, 0.25, 0.75), second, runs("online", 200, 0.5))))
	want := `n    estimator    runs  failed  ari
100  online       2     0       0.5000 ± 0.2500
100  incremental  2     1       1.000 ± 0
200  online       1     0       0.5000
Mean ± Monte Carlo standard error.
1 run failed; report.html lists the errors.
`
	if out.String() != want {
		t.Errorf("got\n%s", out.String())
	}
}

func TestEstimate(t *testing.T) {
	for want, got := range map[string]string{
		"0":                     estimate(0, nil),
		"-310255 ± 12":          estimate(-310254.86, new(12.3)),
		"0.99996 ± 0.00004":     estimate(0.99996, new(0.00004)),
		"1.000000 ± 1e-16":      estimate(1, new(1e-16)),
		"0.00000 ± 0.02000":     estimate(1e-17, new(0.02)),
		"2.000e+200 ± 1e+200":   estimate(2e200, new(1e200)),
		"1.230e-07 ± 0":         estimate(1.23e-7, new(0.0)),
		"-164793.8 ± 0.2":       estimate(-164793.775, new(0.2)),
		"0.0001235 ± 0.0000100": estimate(0.00012346, new(1e-5)),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestRoundingErrorIsNotPrinted(t *testing.T) {
	first, second := runs("a", 1, 0.3, 0.6, 0.9), runs("b", 1, math.Nextafter(0.3, 1), 0.6, 0.9)
	for i := range first {
		first[i].ParamRMSE, second[i].ParamRMSE = new(1e-18), new(3e-18) // per nanosecond, say
	}
	made, err := readSection(store(t, results.Manifest{}, first, second), "")
	must(t, err)
	if got := made.Summaries[1].Rows[0].Cells; !slices.Equal(got, []string{"b", "a", "3", "0 ± 0", "2.000e-18 ± 0"}) {
		t.Errorf("the differences are %q", got)
	}
}

func TestFoldersWithLittleInThem(t *testing.T) {
	broken := runs("a", 1, 0)
	fail(&broken[0], "it broke")
	for want, rows := range map[string][]results.Row{"holds no runs": nil, "1 run failed": broken} {
		dir := store(t, results.Manifest{Tables: []results.Table{{Name: "t", Score: "ari"}}}, rows)
		must(t, Write(dir))
		must(t, WriteSummary(io.Discard, dir))
		wantText(t, read(t, dir, "report.html"), want)
	}
}

func TestAFigureThatEmptiesLosesItsFiles(t *testing.T) {
	manifest := results.Manifest{Figures: []results.Figure{{Name: "f", Kind: "box", X: "n", Y: []string{"ari"}}}}
	dir := store(t, manifest, runs("a", 1, 1))
	must(t, Write(dir))
	storeAll(t, dir, manifest, slices.Values([]results.Row{}))
	must(t, Write(dir))
	if left, err := os.ReadDir(filepath.Join(dir, "figures")); err != nil || len(left) > 0 {
		t.Errorf("got %v, %v", left, err)
	}
}

func TestBadFoldersAreInputErrors(t *testing.T) {
	for want, dir := range map[string]string{
		"not a results folder":                t.TempDir(),
		`got "arri"`:                          store(t, results.Manifest{Figures: []results.Figure{{Kind: "box", X: "n", Y: []string{"arri"}}}}),
		`kind must be one of box, line, runs`: store(t, results.Manifest{Figures: []results.Figure{{Kind: "pie"}}}),
		`must be mean or median`:              store(t, results.Manifest{Tables: []results.Table{{Score: "ari", Statistic: "mode"}}}),
	} {
		err := Write(dir)
		if _, ok := errors.AsType[*events.InputError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// grid yields cells × 2 estimators × replicates tiny runs.
func grid(cells, replicates int) func(func(results.Row) bool) {
	return func(yield func(results.Row) bool) {
		for i := range cells * 2 * replicates {
			row := run([]string{"online", "batch"}[i/replicates%2], int64(1+i/(2*replicates)), i%replicates, math.Sin(float64(i)))
			row.ParamRMSE, row.ParamGap, row.ELBO, row.FitSeconds = row.ARI, row.ARI, row.ARI, new(2+*row.ARI)
			if !yield(row) {
				return
			}
		}
	}
}

func TestAHugeGridIsCutAndSaysSo(t *testing.T) {
	dir := t.TempDir()
	storeAll(t, dir, results.Manifest{}, grid(maxGroups/2+1, 1))
	made, err := readSection(dir, "")
	must(t, err)
	wantText(t, strings.Join(made.Warnings, ""), "first 20,000 of 20,002")
	wantText(t, made.Summaries[0].Caption, "first 400 of 20,002 rows")
	wantText(t, made.Summaries[1].Caption, "Only the first cells")
	if tex := string(made.Summaries[0].latex("")); strings.Count(tex, `\begin{table}`) != 12 || strings.Count(tex, " & online & ") != 200 {
		t.Errorf("400 rows did not fill 12 floats:\n%.2000s", tex)
	}
}

func BenchmarkMillionRuns(b *testing.B) {
	for _, cells := range []int{1, 1000, 500_000} {
		b.Run(strconv.Itoa(cells)+"cells", func(b *testing.B) {
			dir := b.TempDir()
			storeAll(b, dir, results.Manifest{}, grid(cells, 500_000/cells))
			for b.Loop() {
				must(b, Write(dir))
				must(b, WriteSummary(io.Discard, dir))
			}
		})
	}
}

func TestMixedArchitecturesAreSaid(t *testing.T) {
	builds := []results.Build{{Platform: "linux/amd64", Level: "v1"}, {Platform: "linux/amd64", Level: "v3"}}
	dir := store(t, results.Manifest{Builds: builds})
	must(t, Write(dir))
	wantText(t, read(t, dir, "report.html"), "linux/amd64 v3,", `<p class="banner">`+results.MixedArchitectures(builds)[:20])
}

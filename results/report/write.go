package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/dustin/go-humanize"

	"github.com/netpp/netpp/internal/outdir"
	"github.com/netpp/netpp/results"
)

// Write draws the results folder dir from its tables and manifest alone. It
// writes figures/NAME.svg, .pdf and .png, tables/NAME.csv and .tex, and
// report.html. A study that declares no figures gets some that suit it.
// If it would replace a file that netpp did not write, it writes nothing.
func Write(dir string) error {
	made, err := readSection(dir, "")
	if err != nil {
		return err
	}
	out := outdir.Folder{Dir: dir, Command: outdir.Study}
	prefix := made.Name + ": "
	if made.Reduced {
		prefix = made.Name + " (reduced run): "
	}
	return writeFiles(out, slices.Concat(
		pictureFiles(made.Pictures), tableFiles(slices.Concat(made.Declared, made.Summaries), prefix),
		[]file{pageFile(reportFile, "report", made)}))
}

// section is all that the pages say of one study.
type section struct {
	*study
	Folder   string // as a link from the index
	Facts    []Fact
	Warnings []string
	Pictures []*picture
	// Declared and Summaries are also written as files.
	Declared, Summaries, Details []*textTable
	Failures                     *textTable
}

// Heading is the study's title, or else its name.
func (s *section) Heading() string { return cmp.Or(s.Title, s.Name) }

// readSection reads the results folder dir, for a page that reaches it at the given address.
func readSection(dir, address string) (*section, error) {
	s, err := openStudy(dir)
	if err != nil {
		return nil, err
	}
	var figures []*figure
	for _, declared := range s.figures() {
		f, err := s.layOut(declared)
		if err != nil {
			return nil, err
		}
		figures = append(figures, f)
	}
	found, err := s.readRuns()
	if err != nil {
		return nil, err
	}
	for i, f := range figures {
		// Figures that share a view of the study share one pass.
		if first := slices.IndexFunc(figures, func(other *figure) bool { return other.study == f.study }); first == i {
			if err := f.study.readTraces(figures); err != nil {
				return nil, err
			}
		}
	}
	made := &section{study: s, Folder: address, Facts: s.facts(), Warnings: s.warnings(), Details: s.detailTables(found), Failures: s.failureTable(found)}
	stems := fileStems{}
	for _, f := range figures {
		drawn := f.chart()
		made.Pictures = append(made.Pictures, &picture{Name: stems.take(f.Name), Folder: address, Title: f.title(), Caption: f.caption(), Declared: len(s.Figures) > 0, chart: drawn})
	}
	return made, made.addTables(found)
}

func (s *section) addTables(found *runFindings) error {
	for _, declared := range s.Tables {
		made, err := s.declaredTable(declared)
		if err != nil {
			return err
		}
		s.Declared = append(s.Declared, made)
	}
	s.Summaries = []*textTable{s.summaryTable()}
	if differences := s.differenceTable(found); differences != nil {
		s.Summaries = append(s.Summaries, differences)
	}
	stems := fileStems{}
	for _, made := range slices.Concat(s.Declared, s.Summaries) {
		made.Name, made.Folder = stems.take(made.Name), s.Folder
	}
	return nil
}

// facts give the study's size and the settings that all its rows share.
func (s *study) facts() []Fact {
	facts := []Fact{{"Study", s.Name}, {"Replicates", humanize.Comma(int64(s.Replicates))}}
	if s.allGroups == 0 || s.allGroups > maxGroups {
		return facts
	}
	for _, name := range distinct(append(results.KeyColumns(), s.columns...), itself) {
		if all := levels(s.groups, name); len(all) == 1 && name != "study" && name != "method" && all[0].value(name) != nil {
			facts = append(facts, Fact{s.label(name), all[0].text(name)})
		}
	}
	return facts
}

func (s *study) warnings() []string {
	var warnings []string
	if s.allGroups == 0 {
		warnings = append(warnings, "The folder holds no runs.")
	}
	if mixed := results.MixedArchitectures(s.Builds); mixed != "" {
		warnings = append(warnings, mixed)
	}
	if s.failed > 0 {
		warnings = append(warnings, plural(s.failed, "run")+" failed. Failed runs count in no mean and no figure.")
	}
	if s.allGroups > maxGroups {
		warnings = append(warnings, fmt.Sprintf("Figures and tables here cover the first %s of %s of cell and estimator. The stored tables hold them all.",
			humanize.Comma(maxGroups), plural(s.allGroups, "combination")))
	}
	return warnings
}

// terminalRows is the most that WriteSummary prints.
const terminalRows = 60

// WriteSummary prints the main scores of the results folder dir as a table of
// means and Monte Carlo standard errors. A long table is cut, and says so.
func WriteSummary(w io.Writer, dir string) error {
	s, err := openStudy(dir)
	if err != nil {
		return err
	}
	made := s.groupTable(s.headline(), terminalRows, (*stat).meanText)
	var out strings.Builder
	aligned := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(aligned, strings.Join(made.Header, "\t"))
	for _, row := range made.Rows {
		for i, cell := range row.Cells {
			row.Cells[i] = cmp.Or(oneLine(cell), missing)
		}
		fmt.Fprintln(aligned, strings.Join(row.Cells, "\t"))
	}
	if err := aligned.Flush(); err != nil {
		return err
	}
	fmt.Fprintln(&out, meanCaption+made.Caption)
	if s.failed > 0 {
		fmt.Fprintf(&out, "%s failed; %s lists the errors.\n", plural(s.failed, "run"), reportFile)
	}
	if s.Reduced {
		fmt.Fprintln(&out, "Reduced run: these are not the full study's numbers.")
	}
	_, err = io.WriteString(w, out.String())
	return err
}

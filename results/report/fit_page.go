package report

import (
	"cmp"

	"github.com/netpp/netpp/results/report/internal/chart"
)

// fitPage is all that the page of a fit shows.
type fitPage struct {
	*Fit
	time  timeScale
	nodes *nodeTable // nil for a fit without labels

	Findings []string
	Sections []fitSection
	pictures []*picture
}

type fitSection struct {
	Title string
	Parts []fitPart
}

// fitPart holds one of its fields.
type fitPart struct {
	Picture *picture
	Table   *textTable
	LookUp  *lookUp
}

// fitContent is a figure, a table or the look-up. Its function returns nil if the fit has nothing for it.
type fitContent struct {
	name, title string
	figure      func(*fitPage) (drawn *chart.Chart, caption string)
	table       func(*fitPage) *textTable
	lookUp      func(*fitPage) *lookUp
}

var fitContents = []struct {
	section string
	parts   []fitContent
}{
	{"The communities", []fitContent{
		{name: "node-matrix", title: "Who meets whom", figure: (*fitPage).matrixFigure},
		{name: "network", title: "The network", figure: (*fitPage).networkFigure},
		{title: "Members", table: (*fitPage).memberTable},
		{lookUp: (*fitPage).lookUp},
	}},
	{"Over time", []fitContent{
		{name: "labels-over-time", title: "Labels over time", figure: (*fitPage).changeFigure},
		{title: "Switches", table: (*fitPage).switchTable},
		{name: "community-activity", title: "Activity of each community", figure: (*fitPage).activityFigure},
		{name: "hour-and-weekday", title: "Activity by hour and weekday", figure: (*fitPage).cycleFigure},
	}},
	{"The fitted model", []fitContent{
		{name: "block-rates", title: "Block rates", figure: (*fitPage).rateFigure},
		{name: "excitation", title: "What one event sets off", figure: (*fitPage).excitationFigure},
		{title: "Models compared", table: (*fitPage).modelTable},
		{name: "icl", title: "Choice of K", figure: (*fitPage).iclFigure},
		{title: "Parameters", table: (*fitPage).parameterTable},
	}},
	{"Does the model fit?", []fitContent{
		{name: "time-rescaling", title: "Time-rescaling Q–Q plot", figure: (*fitPage).residualFigure},
		{name: "activity", title: "Observed and fitted rates", figure: (*fitPage).intensityFigure},
		{name: "checks", title: "The events against draws from the fit", figure: (*fitPage).checkFigure},
	}},
}

// sizesFigure is a figure that folders of the first release hold. It is removed, lest it pass for current.
const sizesFigure = "community-sizes"

func newFitPage(fit *Fit) *fitPage {
	fit.Title = cmp.Or(fit.Title, "netpp fit")
	p := &fitPage{Fit: fit, time: newTimeScale(fit), nodes: newNodeTable(fit), pictures: []*picture{{Name: sizesFigure}}}
	p.Findings = p.findings()
	for _, contents := range fitContents {
		section := fitSection{Title: contents.section}
		for _, content := range contents.parts {
			if part := p.build(content); part != (fitPart{}) {
				section.Parts = append(section.Parts, part)
			}
		}
		if len(section.Parts) > 0 {
			p.Sections = append(p.Sections, section)
		}
	}
	return p
}

func (p *fitPage) build(content fitContent) (part fitPart) {
	switch {
	case content.figure != nil:
		made := &picture{Name: content.name, Title: content.title}
		if made.chart, made.Caption = content.figure(p); made.chart != nil {
			part.Picture = made
		}
		p.pictures = append(p.pictures, made)
	case content.table != nil:
		if part.Table = content.table(p); part.Table != nil {
			part.Table.Title = content.title
		}
	default:
		part.LookUp = content.lookUp(p)
	}
	return part
}

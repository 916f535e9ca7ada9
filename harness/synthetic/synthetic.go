// Package synthetic writes one simulated data set with its truth, as the
// command "netpp simulate" does. Nodes are named as in the fit that is drawn from, or
// else by their numbers from 0. Memory does not grow with the number of events.
package synthetic

import (
	"bufio"
	"cmp"
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/harness/internal/fitted"
	"github.com/netpp/netpp/internal/outdir"
	"github.com/netpp/netpp/internal/progress"
	"github.com/netpp/netpp/internal/resources"
	"github.com/netpp/netpp/internal/usage"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
)

// chunk is about how many events are held at a time.
const chunk = 1 << 14

// dataset is a drawn network whose events are still to be drawn.
type dataset struct {
	*simulate.World
	settings simulate.Settings
	names    []string // as fields of CSV; nil for numbers
	events   int64    // written so far
}

func draw(s Settings) (*dataset, error) {
	var (
		settings simulate.Settings
		names    []string
		err      error
	)
	if s.Fit != "" {
		settings, names, err = s.fromFit()
	} else {
		settings, err = s.simulation()
	}
	if err != nil {
		return nil, err
	}
	const pairBytes, nodeBytes = 24, 64
	work := fmt.Sprintf("a network of %d nodes and about %.0f pairs", settings.Nodes, settings.Pairs())
	if err := resources.Memory().Check(work, int64(pairBytes*settings.Pairs())+nodeBytes*int64(settings.Nodes)); err != nil {
		return nil, usage.Errorf("%v", err)
	}
	world, err := simulate.New(settings)
	return &dataset{World: world, settings: settings, names: csvFields(names)}, err
}

// WriteEvents writes the events alone, as CSV.
func WriteEvents(ctx context.Context, w io.Writer, s Settings) error {
	d, err := draw(s)
	if err != nil {
		return err
	}
	return d.writeEvents(ctx, w)
}

// WriteFolder writes events.csv, pairs.csv, labels.csv and parameters.json in dir.
func WriteFolder(ctx context.Context, dir string, s Settings) error {
	d, err := draw(s)
	if err != nil {
		return err
	}
	folder := outdir.Folder{Dir: dir, Command: outdir.Simulate}
	if s.Replay {
		folder.Command = outdir.Replay
	}
	names := []string{"events.csv", "pairs.csv", "labels.csv", "parameters.json"}
	if err := folder.Claim(s.Force, names...); err != nil {
		return err
	}
	for i, fill := range []func(io.Writer) error{
		func(w io.Writer) error { return d.writeEvents(ctx, w) },
		d.writePairs,
		d.writeLabels,
		d.writeParameters,
	} {
		if err := folder.Write(names[i], fill); err != nil {
			return err
		}
	}
	return nil
}

func (d *dataset) writeEvents(ctx context.Context, w io.Writer) error {
	end := d.settings.End
	schedule := events.Schedule{End: end, Length: end / (1 + d.settings.Events()/chunk)}
	_, task := progress.Start(ctx, "drawing events", end)
	defer task.End()
	rows := []byte("sender,receiver,time\n")
	for window := range schedule.Windows(d.Source()) {
		for e, pair := range window.Pairs {
			rows = append(strconv.AppendFloat(append(d.appendPair(rows, int(pair)), ','), window.Times[e], 'f', -1, 64), '\n')
		}
		if _, err := w.Write(rows); err != nil || ctx.Err() != nil {
			return cmp.Or(err, ctx.Err())
		}
		rows, d.events = rows[:0], d.events+int64(len(window.Times))
		task.Set(window.End)
	}
	return nil
}

func (d *dataset) writePairs(w io.Writer) error {
	out := bufio.NewWriter(w)
	_, _ = out.WriteString("sender,receiver\n") // a failure sticks, and Flush returns it
	for pair := range d.Network.Pairs() {
		_, _ = out.Write(append(d.appendPair(out.AvailableBuffer(), pair), '\n'))
	}
	return out.Flush()
}

func (d *dataset) appendPair(row []byte, pair int) []byte {
	return d.appendName(append(d.appendName(row, int(d.Network.Senders[pair])), ','), int(d.Network.Receivers[pair]))
}

func (d *dataset) appendName(row []byte, node int) []byte {
	if d.names == nil {
		return strconv.AppendInt(row, int64(node), 10)
	}
	return append(row, d.names[node]...)
}

// csvFields spells each name as one field of CSV.
func csvFields(names []string) (fields []string) {
	var line strings.Builder
	table := csv.NewWriter(&line)
	for _, name := range names {
		line.Reset()
		_ = table.WriteAll([][]string{{fitted.CSVName(name)}}) // a Builder cannot fail
		fields = append(fields, strings.TrimSuffix(line.String(), "\n"))
	}
	return fields
}

func (d *dataset) writeLabels(w io.Writer) error {
	switches, effects := d.settings.SwitchShare > 0, d.Truth.Kind.Parts().NodeEffects
	header := "node,community"
	if d.Network.Bipartite {
		header += ",side"
	}
	if switches {
		header += ",final_community"
	}
	if effects {
		header += ",out,in"
	}
	_, err := fmt.Fprintln(w, header)
	for i := 0; i < len(d.Labels) && err == nil; i++ {
		first, side := 0, ",sender" // each side's communities count from 0
		if !d.Network.Bipartite {
			side = ""
		} else if d.Network.Receiving[i] {
			first, side = d.Truth.SenderK, ",receiver"
		}
		row := fmt.Sprintf("%s,%d%s", d.appendName(nil, i), d.Labels[i]-first, side)
		if switches {
			row += fmt.Sprintf(",%d", d.FinalLabels[i]-first)
		}
		if effects {
			row += fmt.Sprintf(",%v,%v", d.Truth.Out[i], d.Truth.In[i])
		}
		_, err = fmt.Fprintln(w, row)
	}
	return err
}

// truth is parameters.json. It shares its keys with a fit's JSON.
type truth struct {
	Model      model.Kind `json:"model"`
	Undirected bool       `json:"undirected"`
	Bipartite  bool       `json:"bipartite,omitempty"`
	Nodes      int        `json:"nodes"`
	Pairs      int        `json:"pairs"`
	Events     int64      `json:"events"`
	Rho        float64    `json:"rho"`
	T          float64    `json:"T"`
	Steps      int        `json:"steps"`
	StepLength *float64   `json:"step_length"`
	SwitchTime *float64   `json:"switch_time"`
	fitted.Values
}

func (d *dataset) writeParameters(w io.Writer) error {
	s := &d.settings
	t := truth{
		Model: d.Truth.Kind, Undirected: s.Undirected, Bipartite: s.Receivers > 0, Nodes: s.Nodes, Pairs: d.Network.Pairs(), Events: d.events,
		Rho: s.Rho, T: s.End, Steps: d.Truth.Steps, Values: fitted.ValuesOf(&d.Truth, s.Undirected),
	}
	if t.Steps > 1 {
		t.StepLength = &d.Truth.StepLength
	}
	if s.SwitchShare > 0 {
		t.SwitchTime = &s.SwitchTime
	}
	return fitted.WriteJSON(w, t)
}

package command

import (
	"cmp"
	"context"
	"encoding/json"
	"io"
	"math"
	"os"
	"path/filepath"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// problem is problem.json. It holds nothing of the truth.
type problem struct {
	Nodes      int        `json:"nodes"`
	K          *int       `json:"K"`
	Model      model.Kind `json:"model"`
	T          float64    `json:"T"`
	DT         float64    `json:"dT"`
	Seed       uint64     `json:"seed"`
	Undirected bool       `json:"undirected"`
	Steps      int        `json:"steps"`
	StepLength *float64   `json:"step_length"`
	Bipartite  bool       `json:"bipartite"`
}

// eventsPerCheck is how many events are written between looks at the context.
const eventsPerCheck = 1 << 16

func (job *Job) writeProblem(ctx context.Context, dir string) error {
	log := job.Log
	p := problem{
		Nodes: log.Network.Nodes, Model: job.Spec.Kind, T: log.End, DT: job.DT,
		Seed:       job.Seed % math.MaxInt32, // R's seeds are 32-bit integers
		Undirected: log.Network.Undirected, Bipartite: log.Network.Bipartite, Steps: job.Spec.Steps,
	}
	if job.Spec.K > 0 {
		p.K = &job.Spec.K
	}
	if job.Spec.Steps > 1 {
		p.StepLength = &job.Spec.StepLength
	}
	windows := func(yield func(events.Window) bool) {
		for from := 0; from < len(log.Times) && ctx.Err() == nil; from += eventsPerCheck {
			if !yield(log.Window().Slice(from, min(from+eventsPerCheck, len(log.Times)))) {
				return
			}
		}
	}
	return cmp.Or(
		writeFile(dir, "problem.json", func(w io.Writer) error { return json.NewEncoder(w).Encode(p) }),
		writeFile(dir, "pairs.csv", func(w io.Writer) error { return events.WritePairs(w, log.Network) }),
		writeFile(dir, "events.csv", func(w io.Writer) error { return events.Write(w, log.Network, windows) }),
		ctx.Err())
}

func writeFile(dir, name string, fill func(io.Writer) error) error {
	file, err := os.Create(filepath.Join(dir, name))
	if err != nil {
		return err
	}
	return cmp.Or(fill(file), file.Close())
}

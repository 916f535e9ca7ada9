package method

import (
	"context"
	"time"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/command"
)

// Command is another program, which gets the events as files and leaves its labels in one.
type Command struct {
	Run     []string `key:"run" need:"yes" doc:"The program and its arguments. The scratch folder is added as the last."`
	Timeout float64  `key:"timeout" in:"(0, 1000000000]" doc:"The seconds after which a run fails. Default: no limit."`
	Folder  string   `key:"folder" single:"yes" doc:"Where the program runs. Default: the study's folder."`
}

// Describe implements [Method].
func (*Command) Describe() Info {
	return Info{Name: "command", Summary: "runs another program", Clusters: true, ChoosesK: true, Fits: true, StudyOnly: true, UserCode: true}
}

// Cost allows for an interpreter that starts and reads the events.
func (*Command) Cost(s Size) Cost {
	const startTime, startBytes = 0.5e9, 100e6
	return Cost{startTime + 2000*s.Events, startBytes + 100*s.Events + s.nodeBytes()}
}

// Fit implements [Offline].
func (m *Command) Fit(ctx context.Context, p Problem, log *events.Log) (*estimators.Result, error) {
	e, seconds, err := command.Run(ctx, command.Job{
		Args: m.Run, Dir: m.Folder, Timeout: time.Duration(m.Timeout * float64(time.Second)),
		Log: log, Spec: p.Spec, DT: p.Schedule.Length, Seed: p.Seed,
	})
	if p.Timed != nil {
		p.Timed(seconds)
	}
	return &estimators.Result{Estimate: e}, err
}

// Package forecast prints what a saved fit expects to come next, as the command "netpp forecast" does.
package forecast

import (
	"cmp"
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/netpp/netpp/harness/internal/fitted"
	"github.com/netpp/netpp/internal/progress"
	"github.com/netpp/netpp/internal/resources"
	"github.com/netpp/netpp/internal/saved"
	"github.com/netpp/netpp/internal/usage"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

// DefaultTop is the most rows that are printed unless more are asked for.
const DefaultTop = 1_000_000

// Settings say what to forecast.
type Settings struct {
	// Horizon is the length of time after the fit's end, in the unit of its rates.
	Horizon float64
	// Top is the most rows to print; 0 means [DefaultTop].
	Top int
	// ByCommunity sums the pairs of nodes over each pair of communities.
	ByCommunity bool
	// Note, if set, is told what the folder lacks and what the rows leave out.
	Note func(string)
}

// Write prints the expected events of each pair as CSV, largest first, from the folder that
// fit or stream wrote. Wrong settings and bad folders give an [*events.InputError].
func Write(ctx context.Context, w io.Writer, dir string, s Settings) error {
	if s.Top < 0 {
		return usage.Errorf("--top must be above 0, got %d", s.Top)
	}
	if s.Note == nil {
		s.Note = func(string) {}
	}
	fit, err := saved.Read(dir)
	if err != nil {
		return err
	}
	rows, total, err := s.rows(ctx, fit)
	if err != nil {
		return err
	}
	for _, note := range fit.Notes {
		s.Note(note)
	}
	name := func(node int32) string { return fitted.CSVName(fit.Names[node]) }
	if s.ByCommunity {
		name = func(k int32) string { return strconv.Itoa(fitted.BySide(&fit.Estimate.Params, int(k))) }
	}
	table, shown := csv.NewWriter(w), 0.0
	_ = table.Write([]string{"sender", "receiver", "expected"}) // table.Error reports it
	for _, row := range rows {
		if err := cmp.Or(ctx.Err(), table.Write([]string{name(row.Sender), name(row.Receiver), fitted.Number(row.Expected)})); err != nil {
			return err
		}
		shown += row.Expected
	}
	if table.Flush(); s.Top == 0 && len(rows) == DefaultTop {
		s.Note(fmt.Sprintf("these are the %d pairs with the largest forecasts, which have %.6g of the %.6g events expected; --top sets how many", len(rows), shown, total))
	}
	return table.Error()
}

// rows returns the rows to print, and the expected events of all pairs.
func (s Settings) rows(ctx context.Context, fit *saved.Fit) (rows []model.PairCount, total float64, err error) {
	_, task := progress.Start(ctx, "forecasting", 0)
	defer task.End()
	forecast, err := fit.Forecast(s.Horizon)
	if err != nil {
		return nil, 0, err
	}
	e, net, top := fit.Estimate, fit.Network, cmp.Or(s.Top, DefaultTop)
	byBlock := forecast.ByBlock()
	if !s.ByCommunity {
		const rowBytes = 64 // with the room that a growing list takes
		count := min(float64(top), float64(net.Nodes)*float64(net.Nodes))
		if err := resources.Memory().Check(fmt.Sprintf("sorting %.0f pairs", count), int64(min(rowBytes*count, 1<<62))); err != nil {
			return nil, 0, usage.Errorf("%v; give a smaller --top", err)
		}
		return forecast.Top(top), floats.Sum(byBlock), nil
	}
	for block, expected := range byBlock {
		if k, l := block/e.K, block%e.K; k < cmp.Or(e.SenderK, e.K) && l >= e.SenderK && (k <= l || !net.Undirected) {
			rows = append(rows, model.PairCount{Sender: int32(k), Receiver: int32(l), Expected: expected})
		}
	}
	slices.SortStableFunc(rows, func(a, b model.PairCount) int { return cmp.Compare(b.Expected, a.Expected) })
	return rows[:min(top, len(rows))], floats.Sum(byBlock), nil
}

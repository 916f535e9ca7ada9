package live

import "github.com/netpp/netpp/harness/internal/fitted"

// Update is what one window brought. Communities are numbered from 0.
type Update struct {
	// Window counts from 0. A silence of many windows is one update, with the number of the first.
	Window     int64
	Start, End float64
	// Events were in the window, and Late ones were dropped while it was open.
	Events, Late int
	// Changed has the community of each node that is new or has another one than before.
	// On a two-sided network it has the senders, and each side's communities count from 0.
	Changed          map[string]int
	ReceiversChanged map[string]int
	Switches         []Switch
	// Last marks the update that [Stream.Finish] gives.
	Last bool
}

// Switch reports that a node changed community.
type Switch struct {
	Node     string
	From, To int
	Time     float64 // the end of the window in which it was noticed
	Receiver bool    // on a two-sided network
}

// update describes the window that has just closed, after which the nodes have these labels.
func (s *Stream) update(labels []int) Update {
	at, w, p := &s.at, &s.window, &s.Estimate().Params
	u := Update{Window: at.Open, Start: w.Start, End: w.End, Events: len(w.Times), Late: at.Late, Changed: map[string]int{}, Last: w.Last}
	if s.settings.Bipartite {
		u.ReceiversChanged = map[string]int{}
	}
	receives := func(node int) bool { return s.settings.Bipartite && s.Receiving()[node] }
	for i, k := range labels {
		switch {
		case i < len(at.Labels) && at.Labels[i] == k:
		case receives(i):
			u.ReceiversChanged[s.Names()[i]] = k
		default:
			u.Changed[s.Names()[i]] = k
		}
	}
	for _, change := range s.estimator.Switches() {
		u.Switches = append(u.Switches, Switch{
			Node: s.Names()[change.Node], From: fitted.BySide(p, change.From), To: fitted.BySide(p, change.To), Time: change.Time, Receiver: receives(change.Node),
		})
	}
	return u
}

// keepHistory starts a history, from the labels of now, unless the checkpoint had one.
func (s *Stream) keepHistory() {
	if s.history != nil {
		return
	}
	s.history = &fitted.History{Start: s.start(s.at.Open)}
	for i, k := range s.at.Labels {
		s.history.Changes = append(s.history.Changes, fitted.Change{Node: i, Time: s.history.Start, Community: k})
	}
}

// changes lists the nodes that are new, have another label or have switched in the window that has just closed.
func (s *Stream) changes(labels []int) (all []fitted.Change) {
	switched := map[int]bool{}
	for _, change := range s.estimator.Switches() {
		switched[change.Node] = true
	}
	for i, k := range labels {
		if i >= len(s.at.Labels) || s.at.Labels[i] != k || len(switched) > 0 && switched[i] {
			all = append(all, fitted.Change{Node: i, Time: s.window.End, Community: k, Switch: switched[i]})
		}
	}
	return all
}

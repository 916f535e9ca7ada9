// Package monitor notices nodes that change community.
//
// For each node and each other community it sums, window by window, how much
// better that community explains the node's events than its own. The paper's
// evidence gap is this sum. CUSUM holds it at or above 0, so that new evidence
// does not have to outweigh the node's whole past.
package monitor

import (
	"slices"

	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// threshold is the sum, in nats, at which a switch is reported. If the model
// holds, a false alarm has a chance below exp(−threshold) for each node, other
// community and window. One window may add at most half of it, so that one
// burst which the model does not expect raises no alarm.
const threshold = 20

// Alarm says that a node has left one community for another.
type Alarm struct{ Node, From, To int }

// Monitor watches the nodes whose community is certain. Its exported fields
// are its state in a checkpoint.
type Monitor struct {
	CUSUM bool
	K     int
	// By node, with −1 for none: the community in which it is watched, the one
	// that the last fit was certain of, and the one that an alarm put it in.
	Home, Certain, Held []int
	Sums                []float64 // by node and community
	Reader              model.Intensity

	weigher
}

// Arm takes a new fit. A node is watched once two fits in a row are certain of
// it. After that only an alarm or a search can change its home.
func (m *Monitor) Arm(e *model.Estimate, searched bool) {
	if e.K != m.K {
		m.K, m.Home, m.Certain, m.Held, m.Sums = e.K, nil, nil, nil, nil
	}
	m.widen(len(e.Membership) / e.K)
	labels := e.Labels()
	for i, home := range m.Home {
		label := slices.Index(e.Membership[i*e.K:][:e.K], 1)
		if home >= 0 && searched && labels[i] != home && labels[i] != m.Certain[i] {
			m.settle(i, -1)
		} else if home < 0 && label == m.Certain[i] {
			m.settle(i, label)
		}
		m.Certain[i] = label
	}
	m.counted = 0
}

func (m *Monitor) widen(nodes int) {
	for len(m.Home) < nodes {
		m.Home, m.Certain, m.Held = append(m.Home, -1), append(m.Certain, -1), append(m.Held, -1)
	}
	search.Widen(&m.Sums, nodes*m.K)
}

func (m *Monitor) settle(node, home int) {
	m.Home[node] = home
	clear(m.Sums[node*m.K:][:m.K])
}

// Watch reads a window under the estimate from before it. Unless the estimate
// can be trusted for that window, it only follows the excitation.
func (m *Monitor) Watch(net *events.Network, e *model.Estimate, w events.Window, trusted bool) []Alarm {
	if m.K != e.K {
		m.Arm(e, false)
	}
	m.widen(net.Nodes)
	evidence := m.weigh(net, e, m.Home, &m.Reader, w)
	if !trusted {
		return nil
	}
	var alarms []Alarm
	for i, home := range m.Home {
		if home < 0 {
			continue
		}
		sums, own := m.Sums[i*m.K:][:m.K], evidence[i*m.K+home]
		for k, value := range evidence[i*m.K:][:m.K] {
			if sums[k] += min(value-own, threshold/2); m.CUSUM {
				sums[k] = max(sums[k], 0)
			}
		}
		if top := slices.Max(sums); top >= threshold {
			// The cap can leave several communities level.
			to := slices.Index(sums, top)
			for k, sum := range sums {
				if sum == top && evidence[i*m.K+k] > evidence[i*m.K+to] {
					to = k
				}
			}
			alarms = append(alarms, Alarm{i, home, to})
			m.settle(i, to)
			m.Held[i], m.Certain[i], m.counted = to, to, 0
		}
	}
	return alarms
}

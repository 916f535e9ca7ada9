package search

// index lists a table's statistics by node. Node i sends in
// runs[first[2i]:first[2i+1]] and receives in the runs after. On an undirected
// network both ends of a pair send.
type index struct {
	first   []int32
	runs    []run
	entries []entry
	cursors []cursor
}

// run holds one feature of the pairs on one side of a node.
type run struct {
	slot   int32 // 2·feature + side
	lo, hi int32 // in entries
}

type entry struct {
	other int32
	value float32
}

type cursor struct{ run, entry, slot int32 }

// resize returns n values of no given content, in x's memory if that holds them.
func resize[T any](x []T, n int) []T {
	if n > cap(x) {
		// Statistics that have grown once will grow again.
		return make([]T, n, n+min(n, cap(x))/2)
	}
	return x[:n]
}

func (t *Table) buildIndex() {
	t.cursors = resize(t.cursors, 2*t.nodes)
	clear(t.cursors)
	t.eachLayer(t.count)
	t.first = resize(t.first, len(t.cursors)+1)
	var total cursor
	for at, c := range t.cursors {
		t.first[at], t.cursors[at] = total.run, total
		total.run, total.entry = total.run+c.run, total.entry+c.entry
	}
	t.first[len(t.cursors)] = total.run
	t.runs, t.entries = resize(t.runs, int(total.run)), resize(t.entries, int(total.entry))
	t.eachLayer(t.place)
	end := total.entry
	for r := len(t.runs) - 1; r >= 0; r-- {
		t.runs[r].hi, end = end, t.runs[r].lo
	}
}

// eachLayer visits each feature from both ends of its pairs.
func (t *Table) eachLayer(visit func(slot int32, layer *Layer, own, other []int32)) {
	for feature := range t.layers {
		visit(int32(2*feature), &t.layers[feature], t.Network.Senders, t.Network.Receivers)
		visit(int32(2*feature+t.sides()-1), &t.layers[feature], t.Network.Receivers, t.Network.Senders)
	}
}

// count finds how many runs and entries each side of each node has. A cursor
// holds 1 + the slot of its open run.
func (t *Table) count(slot int32, layer *Layer, own, _ []int32) {
	cursors := t.cursors[min(int(slot&1), len(t.cursors)):]
	for _, pair := range layer.Pairs {
		c := &cursors[2*own[pair]]
		c.entry++
		if c.slot != slot+1 {
			c.run, c.slot = c.run+1, slot+1
		}
	}
}

func (t *Table) place(slot int32, layer *Layer, own, other []int32) {
	cursors, entries, runs := t.cursors[min(int(slot&1), len(t.cursors)):], t.entries, t.runs
	for at, pair := range layer.Pairs {
		c := &cursors[2*own[pair]]
		if c.slot != slot+1 {
			runs[c.run] = run{slot: slot, lo: c.entry}
			c.run, c.slot = c.run+1, slot+1
		}
		entries[c.entry] = entry{other[pair], layer.Values[at]}
		c.entry++
	}
}

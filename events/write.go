package events

import (
	"bufio"
	"io"
	"iter"
	"strconv"
)

// Write writes events as CSV, with node numbers for names. Read with Start
// "0", the times come back bit for bit.
func Write(w io.Writer, network *Network, windows iter.Seq[Window]) error {
	out := bufio.NewWriterSize(w, 1<<16)
	_, _ = out.WriteString("sender,receiver,time\n") // a failure sticks, and Flush returns it
	for window := range windows {
		for e, p := range window.Pairs {
			row := append(appendPair(out.AvailableBuffer(), network, int(p)), ',')
			if _, err := out.Write(append(strconv.AppendFloat(row, window.Times[e], 'f', -1, 64), '\n')); err != nil {
				return err
			}
		}
	}
	return out.Flush()
}

// WritePairs writes a network as CSV, with node numbers for names. A node on
// no pair does not appear.
func WritePairs(w io.Writer, network *Network) error {
	out := bufio.NewWriterSize(w, 1<<16)
	_, _ = out.WriteString("sender,receiver\n") // a failure sticks, and Flush returns it
	for p := range network.Pairs() {
		_, _ = out.Write(append(appendPair(out.AvailableBuffer(), network, p), '\n'))
	}
	return out.Flush()
}

func appendPair(row []byte, network *Network, p int) []byte {
	row = append(strconv.AppendInt(row, int64(network.Senders[p]), 10), ',')
	return strconv.AppendInt(row, int64(network.Receivers[p]), 10)
}

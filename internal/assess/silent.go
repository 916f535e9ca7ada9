package assess

import (
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

// product is a part of the pairs' compensators that has one factor for the sender, one for the
// block and one for the receiver. Its sum over a run of receivers then needs no visit to each.
type product struct {
	senders []float64 // at i·K + k, times τ_ik
	blocks  []float64
	before  []float64 // by rank and community: the receivers' factors times τ, summed over lower ranks
}

// newProduct takes each node's factor in each community.
func (f *Fit) newProduct(sender func(i, k int) float64, blocks []float64, receiver func(j, l int) float64) product {
	K := f.K
	p := product{make([]float64, len(f.order)*K), blocks, make([]float64, (len(f.order)+1)*K)}
	for rank, i := range f.order {
		for k, weight := range f.membership(i) {
			p.senders[i*K+k], p.before[(rank+1)*K+k] = weight*sender(i, k), p.before[rank*K+k]+weight*receiver(i, k)
		}
	}
	return p
}

// between sums over the pairs from a sender to the nodes of rank from up to to.
func (p product) between(K, sender, from, to int) (total float64) {
	for k, factor := range p.senders[sender*K:][:K] {
		for l := 0; l < K && factor > 0 && from < to; l++ {
			total += factor * p.blocks[k*K+l] * (p.before[to*K+l] - p.before[from*K+l])
		}
	}
	return total
}

func (f *Fit) outEffect(i, _ int) float64 { return f.out[i] }
func (f *Fit) inEffect(j, _ int) float64  { return f.in[j] }

// baselineTerm returns the compensator of the baseline of a silent pair. There is none if only listed pairs can have events.
func (f *Fit) baselineTerm() []product {
	if !f.Kind.Parts().AllPairs && f.Density == 0 {
		return nil
	}
	exposure, integrals := f.Exposure(nil, 0, f.log.End), make([]float64, f.K*f.K)
	for block := range integrals {
		integrals[block] = f.firstWait(floats.Dot(f.Block(block/f.K, block%f.K), exposure))
	}
	return []product{f.newProduct(f.outEffect, integrals, f.inEffect)}
}

// nodeTerms returns the compensator of the node terms up to the end.
func (f *Fit) nodeTerms(c *model.NodeCompensator) []product {
	return []product{
		f.newProduct(func(i, k int) float64 { return c.Sending[i*f.K+k] }, f.Affinities(), f.inEffect),
		f.newProduct(f.outEffect, f.Affinities(), func(j, l int) float64 { return c.Receiving[j*f.K+l] }),
	}
}

// overOthers sums products over the pairs from a sender to the other nodes of rank from up to to.
func (f *Fit) overOthers(products []product) func(sender, from, to int) float64 {
	return func(sender, from, to int) (total float64) {
		for _, p := range products {
			if total += p.between(f.K, sender, max(from, f.rank[sender]+1), to); !f.log.Network.Undirected {
				total += p.between(f.K, sender, from, min(to, f.rank[sender]))
			}
		}
		return total
	}
}

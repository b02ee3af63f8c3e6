package colloc

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// The flow's direction is carried along with the other perturbations. It is read off the orbit again once they
	// have outgrown it by these factors: at a mesh point, where the orbit is most accurate, or else anywhere.
	outgrownAtMeshPoint = 30
	outgrownAnywhere    = 1e4
	// widestFactor bounds the entries of one factor of the monodromy matrix, and the reciprocals of its diagonal.
	widestFactor = 1e3
)

// frame is an orthonormal basis that is carried round the orbit. Its first vectors are the flow's direction and the
// laws' gradients, which stand for the trivial multipliers. The others lie across the flow, at fixed totals.
type frame struct {
	block
	vectors, images [][]float64
	trivial         int
	// factors are upper triangular, and their product maps the first vectors across the flow to the present ones.
	factors       [][]float64
	step, product []float64
	// outgrown is by how much an error of the flow's direction may have grown, and drift sums the errors found.
	outgrown, drift float64
}

// transport returns factors whose product, last first, is the monodromy matrix across the flow, and the drift.
// It starts where the orbit is fastest, as its direction is surest there.
func (b block) transport(o *Orbit, parts []int) (factors [][]float64, drift float64) {
	first := b.fastest(o)
	f := b.newFrame(o, first)
	start := cloneRows(f.vectors[f.trivial:])
	v := make([]float64, b.n)
	transition := make([]float64, len(b.states)*len(b.states))
	for k := range o.Intervals() {
		j := (first + k) % o.Intervals()
		for part := range parts[j] {
			from, to := float64(part)/float64(parts[j]), float64(part+1)/float64(parts[j])
			if !b.spend() || !b.transition(o, j, from, to, v, transition) {
				return nil, 0
			}
			var heading []float64
			if to < 1 && f.outgrown > outgrownAnywhere {
				heading = b.headingWithin(o, j, to)
			}
			if to == 1 {
				b.crossJump(o, o.next(j), transition)
				if f.outgrown > outgrownAtMeshPoint || o.next(j) == first {
					heading = b.headingAt(o, o.next(j))
				}
			}
			f.carry(transition, v, heading)
		}
	}
	return append(f.factors, overlaps(start, f.vectors[f.trivial:])), f.drift
}

// fastest returns the mesh point at which the orbit moves fastest.
func (b block) fastest(o *Orbit) int {
	best, highest := 0, 0.0
	slope := make([]float64, b.n)
	for j := range o.Intervals() {
		o.combine(j, &b.gauss.slopes[0], slope)
		if speed := linalg.MaxAbs(slope) / o.duration(j); speed > highest {
			best = j
			highest = speed
		}
	}
	return best
}

// headingAt is the flow's direction as it leaves mesh point j.
func (b block) headingAt(o *Orbit, j int) []float64 {
	share := 0.0
	if slices.ContainsFunc(o.jumps, func(held jump) bool { return held.point == j }) {
		share = sideReach
	}
	return b.part(b.rateAt(o, j, share))
}

// headingWithin is the polynomial's direction. Unlike the rate, it does not magnify the error on a stiff interval.
func (b block) headingWithin(o *Orbit, j int, share float64) []float64 {
	slope := make([]float64, b.n)
	b.slopeAt(o, j, share, slope)
	return b.part(slope)
}

// transition solves the variational equations between two shares of interval j, by one step of Radau's method.
// It leaves the coordinates at the end in v.
func (b block) transition(o *Orbit, j int, from, to float64, v, matrix []float64) bool {
	size := len(b.states)
	h := (to - from) * o.duration(j)
	b.local.reset(&b.radau, size, 0)
	for stage := 1; stage <= degree; stage++ {
		share := from + (to-from)*b.radau.nodes[stage]
		if b.margins != nil {
			share = min(share, 1-cornerInset*math.Sqrt(o.tolerance))
		}
		b.valueAt(o, j, share, v)
		if !b.linearize(v) {
			return false
		}
		for row, i := range b.states {
			entries := b.local.ownBlock(stage, row)
			for column, k := range b.states {
				entries[column] -= h * b.jacobian[i*(b.n+b.free)+k]
			}
		}
	}
	if !b.local.solve() {
		return false
	}
	for row := range size {
		copy(matrix[row*size:], b.local.sides(degree, row))
	}
	return true
}

// cornerInset times the root of the tolerance keeps Radau's last stage before a corner at the end of an interval.
const cornerInset = 0.1

// crossJump follows a transition by the saltation at a mesh point, if that lies on a jump.
func (b block) crossJump(o *Orbit, point int, transition []float64) {
	size := len(b.states)
	for _, held := range o.jumps {
		if held.point == point {
			saltation := b.crossingAt(o, held).saltation(b.states)
			linalg.Multiply(transition, saltation, slices.Clone(transition), size, size, size)
		}
	}
}

func (b block) newFrame(o *Orbit, point int) *frame {
	size, across := len(b.states), b.across()
	f := &frame{
		block:    b,
		vectors:  slices.Collect(slices.Chunk(make([]float64, size*size), size)),
		images:   slices.Collect(slices.Chunk(make([]float64, size*size), size)),
		trivial:  size - across,
		factors:  [][]float64{linalg.Identity(across)},
		step:     make([]float64, across*across),
		product:  make([]float64, across*across),
		outgrown: 1,
	}
	if !b.invades {
		copy(f.vectors[0], b.headingAt(o, point))
	}
	f.setGradients(f.vectors, o.node(point, 0))
	for k := range f.trivial {
		orthonormalize(f.vectors[k], f.vectors[:k], nil)
	}
	for k := f.trivial; k < size; k++ {
		complete(f.vectors[k], f.vectors[:k])
	}
	return f
}

// setGradients puts the laws' gradients at v among the trivial vectors.
func (f *frame) setGradients(vectors [][]float64, v []float64) {
	for k, law := range f.ownLaws {
		copy(vectors[f.trivial-len(f.ownLaws)+k], f.part(f.byCoordinates(law.Weights, f.state(v))))
	}
}

// carry moves the frame by a transition that ends at v. heading, if set, is the flow's true direction there.
func (f *frame) carry(transition, v, heading []float64) {
	size, across := len(f.states), f.across()
	for k, vector := range f.vectors {
		for i := range size {
			f.images[k][i] = linalg.Dot(transition[i*size:][:size], vector)
		}
	}
	f.vectors, f.images = f.images, f.vectors
	along := math.Inf(1)
	if !f.invades {
		along = orthonormalize(f.vectors[0], nil, nil)
		if heading != nil {
			orthonormalize(heading, nil, nil)
			f.drift += linalg.MaxAbs(linalg.Moved(heading, -1, f.vectors[0]))
			copy(f.vectors[0], heading)
		}
	}
	f.setGradients(f.vectors, v)
	clear(f.step)
	shares := f.product[:0]
	greatest := 0.0
	for k := f.trivial - len(f.ownLaws); k < size; k++ {
		shares = resized(shares, k)
		length := orthonormalize(f.vectors[k], f.vectors[:k], shares)
		if column := k - f.trivial; column >= 0 {
			for row, share := range shares[f.trivial:] {
				f.step[row*across+column] = share
			}
			f.step[column*across+column] = length
			greatest = max(greatest, length)
		}
	}
	f.outgrown = max(1, f.outgrown*greatest/along)
	if heading != nil {
		f.outgrown = 1
	}
	f.keepStep()
}

// keepStep multiplies the last factor by the step, or starts another if that has grown too uneven.
func (f *frame) keepStep() {
	across := f.across()
	last := f.factors[len(f.factors)-1]
	uneven := linalg.MaxAbs(last) > widestFactor
	for k := range across {
		uneven = uneven || last[k*across+k] < 1/widestFactor
	}
	if uneven {
		f.factors = append(f.factors, slices.Clone(f.step))
		return
	}
	linalg.Multiply(f.product, f.step, last, across, across, across)
	copy(last, f.product)
}

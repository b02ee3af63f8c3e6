package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// The tolerances of a segment. The variations decide where a curve lies, so they are nearly as tight.
	segmentTolerance          = 1e-10
	segmentVariationTolerance = 1e-9
	// mostSegmentSteps is many times what a smooth segment takes, and soon ends a shot from a wild guess.
	mostSegmentSteps = 2000
	// stiffStepCost is that of an implicit step with its variations, in explicit ones.
	stiffStepCost = 8

	// A new mesh has at least leastSegments, none of which magnifies an error by more than segmentGrowth.
	// Newton's method then converges from about as far as a step along the curve leaves it.
	leastSegments = 6
	segmentGrowth = 10
	// A mesh is joined from parts that are this many times shorter, and magnify by no more than partGrowth.
	partsPerSegment = 4
	partGrowth      = 3
	// mostMeshUnknowns keeps the linear algebra of a step to some milliseconds. Beyond it, each segment may
	// magnify more, up to mostSegmentGrowth, which leaves a few digits.
	mostMeshUnknowns  = 200
	mostSegmentGrowth = 1e4
	// mostParts ends the cutting of an orbit too unstable for any such mesh.
	mostParts = 2000
)

// segment is a stretch of a periodic orbit, by its first coordinates and its duration.
type segment struct {
	start    []float64
	duration float64
}

func periodOf(segments []segment) float64 {
	period := 0.0
	for _, s := range segments {
		period += s.duration
	}
	return period
}

// segmentShooter integrates segments of a flow that has two free parameters, with their variations.
type segmentShooter struct {
	*flow.Coordinates
	ctx     context.Context
	tangent *flow.Tangent
	// scale holds the coordinates' usual sizes, and absent marks the states that are zero all the way round.
	scale  []float64
	absent []bool
	totals heldTotals
	// work counts integration steps, and other work in those units. Once it passes budget, every shot fails.
	work, budget int
	// first is room for the state that a shot starts from.
	first []float64
}

// newShooter prepares for cycles near the state x, at a place in the plane.
func (c cycleCurveSearch) newShooter(ctx context.Context, x []float64, at [2]float64) *segmentShooter {
	s := c.model.system(c.valuesAt(at), c.sweeps[0].Parameter, c.sweeps[1].Parameter)
	coordinates := flow.NewShooting(s, x, 1, c.sizes, segmentTolerance).Coordinates
	shooter := &segmentShooter{
		Coordinates: coordinates,
		ctx:         ctx,
		scale:       coordinates.Scale(c.sizes),
		absent:      faceOf(s, x, c.sizes, c.sweeps),
		totals:      c.totals,
		first:       make([]float64, s.N+s.N*s.Stride()),
	}
	copy(s.P, at[:])
	for i, gone := range shooter.absent { // a cycle may well surround a signed state's zero
		shooter.absent[i] = gone && (s.Factor[i] || s.Population[i])
	}
	for i := range s.N {
		shooter.first[s.N+i*s.Stride()+i] = 1
	}
	shooter.tangent = flow.NewTangent(coordinates, s.Stride(), shooter.scale)
	shooter.tangent.SetTolerance(segmentTolerance, segmentVariationTolerance)
	return shooter
}

func (s *segmentShooter) spent() bool { return s.work >= s.budget || s.ctx.Err() != nil }

// begin starts a segment at u. One that follows another keeps its step size and its method.
func (s *segmentShooter) begin(u []float64, follows bool) {
	copy(s.first, u[:s.System.N])
	if !follows || !s.tangent.Solver.Jump(0, s.first) {
		s.tangent.Restart(0, u)
	}
}

// shoot integrates a segment, and reports whether it got to its end.
func (s *segmentShooter) shoot(part segment, follows bool) bool {
	if s.spent() || !(part.duration > 0) {
		return false
	}
	before := s.tangent.Progress().Work
	s.begin(part.start, follows)
	arrived := flow.Advance(s.ctx, s.tangent, part.duration, s.tangent.Progress().Work+mostSegmentSteps, nil)
	s.charge(before)
	return arrived
}

// charge adds the steps taken since the integrator's count stood at before.
func (s *segmentShooter) charge(before int) {
	progress := s.tangent.Progress()
	steps := max(progress.Work-before, 1)
	if progress.Stiff {
		steps *= stiffStepCost
	}
	s.work += steps
}

// end returns the coordinates that the last shot has reached, and their derivative by its start and the parameters.
func (s *segmentShooter) end() (u, variations []float64) {
	now := s.tangent.Now()
	return now[:s.System.N], now[s.System.N:]
}

// growth is the most that a segment magnifies a change of one coordinate, given its variations.
func (s *segmentShooter) growth(variations []float64) float64 {
	largest := 0.0
	for i, to := range s.scale {
		for j, from := range s.scale {
			if !s.absent[i] && !s.absent[j] {
				largest = max(largest, math.Abs(variations[i*s.System.Stride()+j])*from/to)
			}
		}
	}
	return largest
}

// meshPart is a short segment with its variations.
type meshPart struct {
	segment
	variations []float64
}

// mesh cuts an orbit anew, from the same first point, into segments that suit multiple shooting. It returns
// how much each may magnify an error, and no segments if there is no such mesh.
func (s *segmentShooter) mesh(orbit []segment) (segments []segment, growth float64) {
	period := periodOf(orbit)
	parts := s.cut(orbit, period/(leastSegments*partsPerSegment))
	for growth = segmentGrowth; parts != nil && growth <= mostSegmentGrowth; growth *= segmentGrowth {
		segments = s.join(parts, period/leastSegments, growth)
		if len(segments)*(s.System.N+1) <= mostMeshUnknowns {
			return segments, growth
		}
	}
	return nil, 0
}

// cut divides an orbit into parts of at most the longest duration that magnify little, or returns nil.
func (s *segmentShooter) cut(orbit []segment, longest float64) []meshPart {
	const rounding = 1e-9 // of a duration, left over from dividing it evenly
	var parts []meshPart
	for _, whole := range orbit {
		u := whole.start
		for left := whole.duration; left > rounding*whole.duration; {
			part, ok := s.partFrom(u, left/math.Ceil(left/longest-rounding), parts != nil)
			if !ok || len(parts) == mostParts {
				return nil
			}
			parts = append(parts, part)
			left -= part.duration
			u, _ = s.end()
		}
	}
	return parts
}

// partFrom integrates from u for a duration, or until the variations have grown by partGrowth.
func (s *segmentShooter) partFrom(u []float64, duration float64, follows bool) (meshPart, bool) {
	part := meshPart{segment: segment{start: slices.Clone(u)}}
	before := s.tangent.Progress().Work
	defer s.charge(before)
	s.begin(part.start, follows)
	for {
		s.tangent.Step(duration)
		progress := s.tangent.Progress()
		if progress.Status != flow.Running || progress.Work > before+mostSegmentSteps || s.spent() {
			return part, false
		}
		if _, variations := s.end(); progress.To >= duration || s.growth(variations) > partGrowth {
			part.duration = progress.To
			part.variations = slices.Clone(variations)
			return part, true
		}
	}
}

// join merges parts for as long as a segment keeps within a duration and a growth.
func (s *segmentShooter) join(parts []meshPart, longest, growth float64) []segment {
	const slack = 1.01 // lets even parts fill a segment, in spite of rounding
	var segments []segment
	var carried []float64
	for _, part := range parts {
		carried = linalg.Chained(part.variations, carried, s.System.N, s.System.Stride())
		last := len(segments) - 1
		if last >= 0 && segments[last].duration+part.duration <= slack*longest && s.growth(carried) <= growth {
			segments[last].duration += part.duration
			continue
		}
		segments = append(segments, part.segment)
		carried = part.variations
	}
	return segments
}

// lawGradient is that of a law's sum at the coordinates u, on the face. It also returns the sum.
func (s *segmentShooter) lawGradient(law system.Law, u []float64) (gradient []float64, sum float64) {
	x := make([]float64, s.System.N)
	s.State(u, x)
	gradient = slices.Clone(law.Weights)
	for i := range gradient {
		switch {
		case s.absent[i]:
			gradient[i] = 0
		case s.Log[i]:
			gradient[i] *= x[i]
		}
	}
	return gradient, linalg.Dot(law.Weights, x)
}

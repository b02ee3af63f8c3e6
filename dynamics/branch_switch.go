package dynamics

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// switchOffset is how far from a branch point the other branch is picked up, in weighted units.
	// Its square, by which a pitchfork's parameter moves, is still far above switchTolerance.
	switchOffset    = 2e-3
	switchTolerance = 1e-9
	// switchAccuracy is the share of a far smaller offset that takes the place of that tolerance.
	switchAccuracy = 1e-3
	// The parameter's weighted shift at that offset must be clear of the error of the point's value,
	// and less than a step, beyond which the terms of higher order tell.
	minSwitchShift = locatedValueError
	maxSwitchShift = maxEquilibriumStep
	// Otherwise the offset changes by switchRescale, up to switchTries times in all: enough for a state whose
	// true scale is a billion times off its usual size.
	switchRescale = 30
	switchTries   = 8
	// halvedShift parts a transcritical point, where half the offset halves the shift, from a pitchfork's quarter.
	halvedShift = 0.35
	// maxPitchforkAsymmetry bounds the odd part of the parameter's shift against its even part.
	// That is about switchOffset at a pitchfork, and about its reciprocal at a transcritical point.
	maxPitchforkAsymmetry = 0.3
)

// otherBranch is the one that crosses a known branch at centre, roughly in the direction across.
type otherBranch struct {
	*fixedPoints
	centre, across []float64
}

// branchSide is the other branch's point z at an offset from the centre, where the parameter has moved by shift.
type branchSide struct {
	z             []float64
	offset, shift float64
}

func (s branchSide) moves() bool { return math.Abs(s.shift) > minSwitchShift }

func (s branchSide) tooFar() bool { return math.Abs(s.shift) > maxSwitchShift }

// at returns the points that can be found at the offsets.
func (o otherBranch) at(offsets ...float64) []branchSide {
	var sides []branchSide
	for _, offset := range offsets {
		solver := arc.Solver{Problem: o.fixedPoints, Tolerance: min(switchTolerance, switchAccuracy*math.Abs(offset))}
		if z := solver.Correct(linalg.Moved(o.centre, offset, o.across), o.across); z != nil {
			shift := (sweptValue(z) - sweptValue(o.centre)) / sweptValue(o.Weights(o.centre))
			sides = append(sides, branchSide{z: z, offset: offset, shift: shift})
		}
	}
	return sides
}

// sides returns a point to each side, where there is one. The offset suits the branch's own scale,
// which the states' usual sizes need not show.
func (o otherBranch) sides() []branchSide {
	sides := o.at(switchOffset, -switchOffset)
	if len(sides) > 0 && !anyMoves(sides) {
		return o.further(sides)
	}
	return o.nearer(sides)
}

// further widens the offset until the parameter moves, if it ever does.
func (o otherBranch) further(sides []branchSide) []branchSide {
	offset := switchOffset
	for range switchTries {
		offset *= switchRescale
		next := o.at(offset, -offset)
		if len(next) < len(sides) || slices.ContainsFunc(next, branchSide.tooFar) {
			break
		}
		if anyMoves(next) {
			return next
		}
	}
	return sides
}

// nearer narrows the offset until both sides are found close by, or returns the best that was found.
func (o otherBranch) nearer(sides []branchSide) []branchSide {
	offset := switchOffset
	for range switchTries {
		tooFar := slices.ContainsFunc(sides, branchSide.tooFar)
		if len(sides) == 2 && !tooFar {
			break
		}
		offset /= switchRescale
		next := o.at(offset, -offset)
		if len(next) > 0 && !anyMoves(next) {
			break
		}
		if len(next) > len(sides) || tooFar && len(next) > 0 {
			sides = next
		}
	}
	return sides
}

func anyMoves(sides []branchSide) bool { return slices.ContainsFunc(sides, branchSide.moves) }

// kindFrom names the branch point by how the parameter moves along the other branch.
func (o otherBranch) kindFrom(sides []branchSide) Bifurcation {
	switch {
	case len(sides) == 0:
		return Bifurcation{Kind: Undetermined}
	case !anyMoves(sides):
		return Bifurcation{Kind: Transcritical, Criticality: Degenerate}
	case len(sides) == 1:
		return Bifurcation{Kind: o.oneSidedKind(sides[0])}
	case shiftsEvenly(sides[0].shift, sides[1].shift):
		return Bifurcation{Kind: Pitchfork}
	}
	return Bifurcation{Kind: Transcritical}
}

// oneSidedKind serves where the equations hold on one side only, as with a fractional power of a population.
func (o otherBranch) oneSidedKind(side branchSide) PointKind {
	half := o.at(side.offset / 2)
	if len(half) == 1 && half[0].shift/side.shift > halvedShift {
		return Transcritical
	}
	return Undetermined
}

// shiftsEvenly reports whether the parameter moves alike on both sides of a branch point. For the
// offset s, it goes as s² at a pitchfork, and as s at a transcritical point.
func shiftsEvenly(ahead, behind float64) bool {
	odd := math.Abs(ahead - behind)
	even := math.Abs(ahead + behind)
	return math.Abs(ahead) > minSwitchShift && odd < maxPitchforkAsymmetry*even
}

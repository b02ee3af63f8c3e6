package dynamics

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// mostScannedFaces covers every face of three species. A larger web's others are reached only from their fixed points.
const mostScannedFaces = 8

// orbitFace marks the states that are zero at x and again after each period, whatever the swept parameters are.
// They need not be so in between: a single cohort passes through one stage after another.
func orbitFace(s *system.System, x []float64, period int, sizes []float64, sweeps []Sweep) []bool {
	absent := faceOf(s, x, sizes, sweeps)
	empty := make([]bool, len(x))
	for i, value := range x {
		empty[i] = absent[i] || value == 0 && s.Population[i]
	}
	if period == 1 || slices.Equal(empty, absent) {
		return absent
	}
	// Near x, and no further, since a map may be undefined or cut off far from its orbits.
	probe := slices.Clone(x)
	for i := range probe {
		probe[i] *= 1 - genericShare/float64(10+i)
	}
	image, _, ok := power(s, probe, period)
	for i := range empty {
		if !ok || empty[i] && image[i] != 0 {
			return absent
		}
	}
	return empty
}

func (c *continuation) faceOfOrbit(x []float64, period int) []bool {
	return orbitFace(c.system, x, period, c.sizes, []Sweep{c.Sweep})
}

// holds reports whether x lies on the face.
func (f *fixedPoints) holds(x []float64) bool {
	for i, gone := range f.absent {
		if gone && x[i] != 0 {
			return false
		}
	}
	return true
}

// startsOnFaces returns a start on each face but the run's own that has a branch, and a single cohort if it stays one.
func (c *continuation) startsOnFaces() [][]float64 {
	faces := [][]bool{c.faceAt(c.values.Start)}
	for _, b := range c.traced {
		known := slices.ContainsFunc(faces, func(face []bool) bool { return slices.Equal(face, b.absent) })
		if !known && len(b.present) > 0 {
			faces = append(faces, b.absent)
		}
	}
	if len(faces) > mostScannedFaces {
		c.caveat("not every face is scanned for periodic orbits that branch off no fixed point")
		faces = faces[:mostScannedFaces]
	}
	var starts [][]float64
	for _, absent := range faces[1:] {
		starts = append(starts, c.startOn(absent))
	}
	if cohort := c.singleCohort(); cohort != nil {
		starts = append(starts, cohort)
	}
	return starts
}

// startOn moves the run's start to a face.
func (c *continuation) startOn(absent []bool) []float64 {
	start := slices.Clone(c.values.Start)
	for i, gone := range absent {
		switch {
		case gone:
			start[i] = 0
		case start[i] == 0:
			start[i] = genericShare * c.sizes[i]
		}
	}
	return start
}

// singleCohort returns a start with one population alone that leaves its stage, and is alone in it again after
// some steps. It is nil if there is none.
func (c *continuation) singleCohort() []float64 {
	for stage, isPopulation := range c.system.Population {
		others := slices.Clone(c.system.Population)
		others[stage] = false
		start := c.startOn(others)
		if !isPopulation || slices.Equal(c.faceAt(start), others) {
			continue
		}
		for period := 2; period <= longestWindow; period++ {
			if slices.Equal(c.faceOfOrbit(start, period), others) {
				return start
			}
		}
	}
	return nil
}

// seedFaceOrbit seeds the orbit on the face that a branch runs into at z, as that is where the invasion shows.
// The branch stops just short of the face, on which its equations are singular.
func (c *continuation) seedFaceOrbit(b tracedBranch, z []float64) {
	const nearFace = 1e-3 // in weighted units, as near as a branch that ends on a bound comes to it
	x := b.state(z)
	weights := b.Weights(z)
	for k, i := range b.present {
		if c.system.Population[i] && z[k] < nearFace*weights[k] {
			x[i] = 0
		}
	}
	absent := c.faceOfOrbit(x, b.period)
	if slices.Equal(absent, b.absent) {
		return
	}
	f := c.equations(absent, b.period, c.sizes)
	solver := arc.Solver{Problem: f, Tolerance: orbitTolerance}
	if onFace := solver.Pin(f.unknowns(x, sweptValue(z)), len(f.present), sweptValue(z)); onFace != nil {
		c.seeds = append(c.seeds, seed{state: f.state(onFace), value: sweptValue(z), period: b.period})
	}
}

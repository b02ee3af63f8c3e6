package ivp

// The slots of a kernel that hold single numbers.
const (
	slotT0 = iota
	slotT
	slotEnd
	slotNextSize
	slotMaxStep
	slotSafety
	slotError
	slotRadius
	slotAttempts
	slotTries
	slotRefused
	slotEvidence
	slotPatience
	// slotStiff is 1 if the attempt speaks for the implicit method.
	slotStiff
	// slotPassed counts the steps that the kernel has taken by itself.
	slotPassed
	slotUntilTime
	slotUntilAttempts
	slotTallies
	// slotZero stays zero. It stands for a rate that vanishes, which a graph would simplify away with its sign.
	slotZero
	scalarSlots
)

// vector names a run of slots, one for each equation.
type vector int

const (
	vectorY0 vector = iota
	vectorF0
	vectorY
	vectorF
	vectorAbs
	vectorRel
	// vectorStages is laid out as dop853.k is.
	vectorStages
)

// These vectors are only in the kernels of Formulas that are Guarded. Most are those of Guards and Watch.
const (
	vectorSizes = vectorStages + allStages + iota
	vectorLeast
	vectorMost
	vectorPositive
	vectorPeak
	vectorAbsPerPeak
	vectorAbsBase
	vectorMaxima
	vectorMinima
	vectorTurns
	vectorLow
	vectorHigh
	// vectorDense holds, for one equation after another, the terms of its polynomial that follow Hermite's.
	vectorDense
	allVectors = vectorDense + vector(len(dopDense))
)

// layout places the vectors of n equations, and after them the constants of the formulas.
type layout struct {
	n       int
	guarded bool
}

func (l layout) slot(v vector, i int) int { return scalarSlots + int(v)*l.n + i }

func (l layout) stageSlot(stage, i int) int { return l.slot(vectorStages, i*allStages+stage) }

func (l layout) denseSlot(row, i int) int { return l.slot(vectorDense, i*len(dopDense)+row) }

func (l layout) firstConstant() int {
	if l.guarded {
		return l.slot(allVectors, 0)
	}
	return l.slot(vectorSizes, 0)
}

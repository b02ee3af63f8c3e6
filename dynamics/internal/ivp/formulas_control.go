package ivp

import (
	"github.com/nullcline/nullcline/dynamics/internal/expr"
	"github.com/nullcline/nullcline/dynamics/internal/kernel"
)

// The first blocks of routineSteps. After an exit from either, the Solver makes the attempt itself.
// After any other, the attempt lies in the slots, for the Solver to judge.
const (
	blockAim = iota
	blockAttempt
)

// steps is Solver.Step, again and again, up to an attempt that the Solver or its caller must see.
func (w *stepFormulas) steps() []kernel.Block {
	blocks := []kernel.Block{blockAim: w.aim(), blockAttempt: w.attempt()}
	blocks = append(blocks, w.limits())
	if w.guarded {
		blocks = append(blocks, w.guards(), w.tally())
	}
	return append(blocks, w.reject(), w.accept())
}

func (w *stepFormulas) increment(slot int) expr.Ref { return w.add(w.Input(slot), expr.One) }

func (w *stepFormulas) rejected() expr.Ref { return w.less(expr.One, w.Input(slotError)) }

// factor repeats Solver.factor.
func (w *stepFormulas) factor() expr.Ref {
	return w.div(w.Input(slotSafety), w.sqrt(w.sqrt(w.sqrt(w.Input(slotError)))))
}

// aim repeats Solver.aim. It exits where the step would not move.
func (w *stepFormulas) aim() kernel.Block {
	var b kernel.Block
	from := w.Input(slotT0)
	end := w.Input(slotEnd)
	h := w.Min(w.Input(slotNextSize), w.Input(slotMaxStep))
	to := w.If(w.atMost(end, w.add(from, w.times(finalStretch, h))), end, w.add(from, h))
	assign(&b, slotT, to)
	b.Exit = w.Not(w.less(from, to))
	return b
}

// limits exits at the time or the work that was asked for, at a step's last try, and before a change of method.
func (w *stepFormulas) limits() kernel.Block {
	var b kernel.Block
	h := w.size()
	longWayLeft := w.less(w.times(worthwhileSteps, h), w.sub(w.Input(slotEnd), w.Input(slotT)))
	unstable := w.less(w.Const(stabilityLimit), w.mul(h, w.Input(slotRadius)))
	assign(&b, slotStiff, w.Not(w.Any(w.Not(longWayLeft), w.Not(unstable))))
	b.Exit = w.Any(
		w.atMost(w.Input(slotUntilTime), w.Input(slotT)),
		w.atMost(w.Input(slotUntilAttempts), w.increment(slotAttempts)),
		w.atMost(w.Const(mostTries), w.increment(slotTries)),
		w.atMost(w.Input(slotPatience), w.increment(slotEvidence)),
	)
	return b
}

// guards exits at an accepted step that breaks one of the Guards, or holds a turn that the Watch wants.
func (w *stepFormulas) guards() kernel.Block {
	b := kernel.Block{Skip: w.rejected()}
	for i := range w.n {
		y := w.at(vectorY, i)
		before := w.at(vectorF0, i)
		after := w.at(vectorF, i)
		onTangent := w.add(w.at(vectorY0, i), w.mul(w.size(), before))
		noDip := w.Any(w.atMost(expr.Zero, w.mul(w.at(vectorPositive, i), onTangent)), w.atMost(after, expr.Zero))
		noMaximum := w.Any(w.atMost(w.mul(w.at(vectorMaxima, i), before), expr.Zero), w.less(expr.Zero, after))
		noMinimum := w.Any(w.atMost(expr.Zero, w.mul(w.at(vectorMinima, i), before)), w.less(after, expr.Zero))
		outside := w.Any(w.less(y, w.at(vectorLeast, i)), w.less(w.at(vectorMost, i), y))
		b.Exit = w.Any(b.Exit, outside, w.Not(noDip), w.Not(noMaximum), w.Not(noMinimum))
	}
	return b
}

// tally repeats Watch.Record for an accepted step.
func (w *stepFormulas) tally() kernel.Block {
	b := kernel.Block{Skip: w.Any(w.Not(w.Input(slotTallies)), w.rejected())}
	for i := range w.n {
		y := w.at(vectorY, i)
		turned := w.less(w.mul(w.at(vectorF0, i), w.at(vectorF, i)), expr.Zero)
		assign(&b, w.slot(vectorTurns, i), w.add(w.at(vectorTurns, i), turned))
		assign(&b, w.slot(vectorLow, i), w.Min(w.at(vectorLow, i), y))
		assign(&b, w.slot(vectorHigh, i), w.Max(w.at(vectorHigh, i), y))
	}
	return b
}

// reject shortens the step after an attempt that failed.
func (w *stepFormulas) reject() kernel.Block {
	b := kernel.Block{Skip: w.Not(w.rejected())}
	assign(&b, slotAttempts, w.increment(slotAttempts))
	assign(&b, slotTries, w.increment(slotTries))
	assign(&b, slotRefused, w.size())
	assign(&b, slotNextSize, w.mul(w.size(), w.Max(w.factor(), w.Const(mostShrinking))))
	return b
}

// accept moves to the end of an attempt that passed. It repeats planNextStep and chooseMethod.
func (w *stepFormulas) accept() kernel.Block {
	b := kernel.Block{Skip: w.rejected()}
	growth := w.If(w.Input(slotTries), expr.One, w.Const(mostGrowth))
	lessEvidence := w.Max(w.sub(w.Input(slotEvidence), expr.One), expr.Zero)
	assign(&b, slotNextSize, w.mul(w.size(), w.Min(w.factor(), growth)))
	assign(&b, slotEvidence, w.If(w.Input(slotStiff), w.increment(slotEvidence), lessEvidence))
	assign(&b, slotAttempts, w.increment(slotAttempts))
	assign(&b, slotPassed, w.increment(slotPassed))
	assign(&b, slotTries, expr.Zero)
	assign(&b, slotRefused, expr.Zero)
	assign(&b, slotT0, w.Input(slotT))
	for i := range w.n {
		assign(&b, w.slot(vectorY0, i), w.at(vectorY, i))
		assign(&b, w.slot(vectorF0, i), w.at(vectorF, i))
		if w.guarded {
			peak := w.Max(w.at(vectorPeak, i), w.at(vectorSizes, i))
			assign(&b, w.slot(vectorPeak, i), peak)
			assign(&b, w.slot(vectorAbs, i), w.add(w.mul(w.at(vectorAbsPerPeak, i), peak), w.at(vectorAbsBase, i)))
		}
	}
	return b
}

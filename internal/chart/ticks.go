package chart

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nullcline/nullcline/internal/words/number"
)

// Ticks returns round values along the axis, with at most the given number of gaps between them.
func (a Axis) Ticks(gaps int) []float64 {
	gaps = max(gaps, 1)
	choices := [][]float64{a.multiples(number.RoundUp((a.Max-a.Min)/float64(gaps)), gaps)}
	if a.Log {
		choices = a.TickChoices(gaps)
	}
	if len(choices) == 0 || len(choices[0]) < 2 {
		return []float64{a.Min, a.Max}
	}
	return choices[0]
}

// TickChoices returns the sets of round ticks that have from one to the given number of gaps, the fullest first.
func (a Axis) TickChoices(gaps int) [][]float64 {
	var choices [][]float64
	if a.Log {
		choices = a.logChoices(gaps)
	}
	if !a.Log || a.Max < decade*a.Min {
		choices = append(choices, a.linearChoices(gaps)...)
	}
	choices = slices.DeleteFunc(choices, func(ticks []float64) bool { return len(ticks) < 2 || len(ticks) > gaps+1 })
	slices.SortStableFunc(choices, func(p, q []float64) int { return len(q) - len(p) })
	return choices
}

const decade = 10

func (a Axis) linearChoices(gaps int) [][]float64 {
	length := a.Max - a.Min
	power := math.Pow(decade, math.Floor(math.Log10(length/float64(gaps+1))))
	var choices [][]float64
	for ; power > 0 && power <= length && isFinite(power); power *= decade {
		for _, factor := range []float64{1, 2, 5, 2.5, 4, 3} { // the roundest first
			step := factor * power
			// Threes look round only where they reach the axis's end, as in 0, 0.3, 0.6.
			looksRound := factor != 3 || math.Abs(math.Remainder(a.Max/step, 1)) < roundingSlack
			if looksRound && length < step*float64(gaps+1) {
				choices = append(choices, a.multiples(step, gaps+1))
			}
		}
	}
	return choices
}

// multiples returns those of step that lie on the axis, up to the given number of gaps.
func (a Axis) multiples(step float64, gaps int) []float64 {
	end := a.Max + roundingSlack*step
	var ticks []float64
	for k := math.Ceil(a.Min/step - roundingSlack); k*step <= end && len(ticks) <= gaps; k++ {
		ticks = append(ticks, number.Round(k*step, limitDigits)+0) // adding 0 turns -0 into 0
	}
	return ticks
}

// logChoices are every n-th power of ten, from the top down, and on a short axis also values between them.
func (a Axis) logChoices(gaps int) [][]float64 {
	const mostDecadesDivided = 3
	decades := math.Log10(a.Max) - math.Log10(a.Min)
	if !isFinite(decades) {
		return nil
	}
	var choices [][]float64
	for stride := max(1, int(decades)/(gaps+1)); stride <= int(decades+roundingSlack); stride++ {
		choices = append(choices, a.powersOfTen(stride, 1))
	}
	if decades < mostDecadesDivided {
		choices = append(choices, a.powersOfTen(1, 3, 1), a.powersOfTen(1, 5, 2, 1))
	}
	return choices
}

// powersOfTen returns, in rising order, the given falling multiples of every stride-th power that lie on the axis.
func (a Axis) powersOfTen(stride int, factors ...float64) []float64 {
	var ticks []float64
	lowest := int(math.Floor(math.Log10(a.Min)))
	for exponent := int(math.Floor(math.Log10(a.Max) + roundingSlack)); exponent >= lowest; exponent -= stride {
		for _, factor := range factors {
			tick := number.Round(factor*math.Pow10(exponent), 1)
			if share := a.Share(tick); share >= -roundingSlack && share <= 1+roundingSlack {
				ticks = append(ticks, tick)
			}
		}
	}
	slices.Reverse(ticks)
	return ticks
}

// LogLabel writes a tick of a logarithmic axis with an exponent. It is empty where plain notation is as good.
func (a Axis) LogLabel(tick float64) string {
	const smallestPlain = 1e-3
	if !a.Log || tick >= smallestPlain || number.Round(tick, 1) != tick {
		return ""
	}
	return strings.Replace(strconv.FormatFloat(tick, 'e', 0, 64), "e-0", "e-", 1)
}

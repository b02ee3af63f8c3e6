package fit

import (
	"math"
	"slices"
)

const (
	// evenFloor of its size is added to an amount before the even scale takes its logarithm, so that the noise in
	// troughs does not count for much.
	evenFloor = 0.2
)

// path is a guess at the solution: the states at some of the data's times, and the free parameters.
type path struct {
	// nodes index the times. The first is the start.
	nodes []int
	// values holds each node's state, and then the parameters.
	values []float64
}

// plan says which sum of squares a stage has.
type plan struct {
	// until indexes the last time that counts.
	until int
	// weight multiplies the defects between nodes.
	weight float64
	// matching joins the nodes by the trapezoidal rule, and not by runs. The data are interpolated to the nodes.
	matching bool
	// even weighs all series alike, and their peaks little more than their troughs.
	even bool
	// linear takes no logarithms, so that an unknown can reach zero or cross it. signed lets only those
	// parameters cross whose domain has both signs.
	linear, signed bool
	// timed holds the unknowns of Timing. anchored holds the observed states.
	timed, anchored bool
}

// stage is one sum of squares: that of the residuals, and of the weighted defects by which each node misses the
// run from the one before. With a single node it is the fit itself.
type stage struct {
	*worker
	plan

	nodes []int
	axes  []axis
	held  []bool
	// z is the present point. values and slopes are those of the axes at the point last loaded.
	z, values, slopes []float64
}

func (w *worker) newStage(from path, p plan) *stage {
	s := &stage{
		worker: w,
		plan:   p,
		nodes:  from.nodes,
		values: slices.Clone(from.values),
		slopes: make([]float64, len(from.values)),
	}
	n := w.system.N
	states := len(from.nodes) * n
	for k, value := range from.values {
		j := k % n
		if k >= states {
			j = n + k - states
		}
		u := w.Unknowns[j]
		log := !p.linear && !(p.signed && u.Min < 0)
		held := u.Fixed || p.timed && u.Timing
		if j < n {
			log = !p.linear && w.amounts[j]
			held = held && k < n || p.anchored && w.series[j] != nil
		}
		a := newAxis(u, value, w.typical[j], log)
		if !a.log && !p.linear {
			a = a.withUnit(max(a.unit, w.typical[j]))
		}
		s.axes = append(s.axes, a)
		s.z = append(s.z, a.coordinate(value))
		s.held = append(s.held, held)
	}
	return s
}

// path returns the present point.
func (s *stage) path() path {
	s.load(s.z)
	return path{nodes: s.nodes, values: slices.Clone(s.values)}
}

// load moves values, slopes and the system's parameters to z, and reports whether the conditions hold there.
func (s *stage) load(z []float64) bool {
	for k, a := range s.axes {
		if !s.held[k] {
			s.values[k], s.slopes[k] = a.value(z[k])
		}
	}
	return s.allows(s.values)
}

func (s *stage) negligible() float64 { return s.accuracy.negligible(s.Data) }

// evaluate fills c with the residuals at z, and returns their sum of squares, which is infinite if there is none.
func (s *stage) evaluate(z []float64, c *chain, withSlopes bool) float64 {
	c.reset(s.system.N, len(s.Free))
	if !s.load(z) {
		return math.Inf(1)
	}
	s.allowSteps()
	for node := range s.nodes {
		if s.ctx.Err() != nil || !s.link(c, node, withSlopes) {
			return math.Inf(1)
		}
		c.endNode()
	}
	cost := c.cost()
	if len(s.nodes) == 1 && s.until == s.Data.last() && !s.even {
		s.report(s.values, cost)
	}
	return cost
}

// link adds a node's rows, and reports whether they exist.
func (s *stage) link(c *chain, node int, withSlopes bool) bool {
	if s.matching {
		return s.match(c, node)
	}
	return s.shoot(c, node, withSlopes)
}

// shoot adds the rows of the run from a node, and reports whether that reached its end.
func (s *stage) shoot(c *chain, node int, withSlopes bool) bool {
	n := s.system.N
	isLast := node == len(s.nodes)-1
	end := s.until
	if !isLast {
		end = s.nodes[node+1]
	}
	return s.run(s.nodes[node], end, s.values[node*n:][:n], withSlopes, func(k int, row, slopes []float64) {
		if k < end || isLast {
			s.addResiduals(c, node, k, row, slopes)
			return
		}
		for i, reached := range row[:n] {
			next := (node+1)*n + i
			defect, byReached, byNext := s.defect(i, reached, s.values[next])
			s.addRow(c, node, s.weight*defect, s.weight*byReached, slopes, i)[i] = s.weight * byNext * s.slopes[next]
		}
	})
}

// defect is the distance between two values of a state, with its slopes by both.
func (s *stage) defect(state int, reached, next float64) (defect, byReached, byNext float64) {
	if s.amounts[state] && reached > 0 && next > 0 {
		return math.Log(reached / next), 1 / reached, -1 / next
	}
	size := s.typical[state]
	return (reached - next) / size, 1 / size, -1 / size
}

func (s *stage) addResiduals(c *chain, node, k int, row, slopes []float64) {
	for _, o := range s.Data.At(k) {
		residual, slope := s.residual(o, row[o.Series])
		s.addRow(c, node, residual, slope, slopes, o.Series)
	}
}

// addRow adds a residual that changes with one series by factor. It returns the slopes by the next node.
func (s *stage) addRow(c *chain, node int, residual, factor float64, slopes []float64, series int) []float64 {
	n := s.system.N
	here, next, parameters := c.add(residual)
	slopes = slopes[series*s.system.Stride():]
	for i, byAxis := range s.slopes[node*n:][:n] {
		here[i] = factor * slopes[i] * byAxis
	}
	for j, byAxis := range s.slopes[len(s.nodes)*n:] {
		parameters[j] = factor * slopes[n+j] * byAxis
	}
	return next
}

// residual is without units, and comes with its slope by the fitted value.
func (s *stage) residual(o Observation, fitted float64) (residual, slope float64) {
	size := s.unit
	switch observed := s.series[o.Series]; {
	case s.even && !observed.signed && fitted >= 0:
		floor := evenFloor * observed.size
		return math.Log((fitted + floor) / (max(o.Value, 0) + floor)), 1 / (fitted + floor)
	case s.even:
		size = observed.size
	case s.Data.Log:
		return math.Log(fitted / o.Value), 1 / fitted
	}
	return (fitted - o.Value) / size, 1 / size
}

// match adds a node's residuals, and the defect of the trapezoidal rule from it to the next: the mean of the rates
// at both is to match the slope between them. The rate of a state that is a factor of it is taken per capita.
func (s *stage) match(c *chain, node int) bool {
	n, stride := s.system.N, s.system.Stride()
	k := s.nodes[node]
	x := s.values[node*n:][:n]
	s.work += 2 * s.stepCost / stagesPerStep
	shown := s.show(k, x, s.identity, func(k int, row, slopes []float64) {
		for i, observed := range s.series {
			if t := s.Data.Times[k]; observed != nil && observed.covers(t) {
				residual, slope := s.residual(Observation{Series: i, Value: observed.at(t)}, row[i])
				s.addRow(c, node, residual, slope, slopes, i)
			}
		}
	})
	if !shown || node == len(s.nodes)-1 {
		return shown
	}
	first := len(c.rows)
	for i := range n {
		next := (node+1)*n + i
		defect, byHere, byNext := s.defect(i, x[i], s.values[next])
		here, ahead, _ := c.add(s.weight * defect)
		here[i] = s.weight * byHere * s.slopes[node*n+i]
		ahead[i] = s.weight * byNext * s.slopes[next]
	}
	half := s.weight * (s.Data.Times[s.nodes[node+1]] - s.Data.Times[k]) / 2
	for side := range 2 {
		at := (node + side) * n
		rates, jacobian, ok := s.system.Rule.Linearize(s.Data.Times[s.nodes[node+side]], s.values[at:])
		if !ok {
			return false
		}
		for i, rate := range rates {
			row := c.rows[first+i*c.width():][:c.width()]
			factor := half / s.typical[i]
			if s.amounts[i] && x[i] > 0 && s.values[(node+1)*n+i] > 0 {
				factor = half / s.values[at+i]
				row[side*n+i] -= factor * rate / s.values[at+i] * s.slopes[at+i]
			}
			for j, slope := range jacobian[i*stride:][:n] {
				row[side*n+j] += factor * slope * s.slopes[at+j]
			}
			for j, slope := range jacobian[i*stride+n : (i+1)*stride] {
				row[2*n+j] += factor * slope * s.slopes[len(s.nodes)*n+j]
			}
			row[len(row)-1] += factor * rate
		}
	}
	return true
}

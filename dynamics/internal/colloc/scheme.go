package colloc

// degree is that of the polynomials, and the number of stages on an interval. The error is of order 5 within an
// interval, and of order 8 at the mesh points. An even degree leaves no real eigenvalue at which an interval's
// own equations are singular.
const degree = 4

// basis has a number for the start of an interval, and one for each stage.
type basis [degree + 1]float64

// scheme is a collocation method on the interval from 0 to 1.
type scheme struct {
	// nodes are 0 and the stages.
	nodes basis
	// powers holds each node's Lagrange polynomial, lowest power first.
	powers [degree + 1]basis
	// slopes holds the derivatives of those polynomials at each node, and end their values at 1.
	slopes [degree + 1]basis
	end    basis
	// quadrature integrates from the values at the nodes.
	quadrature basis
}

// gaussScheme has its stages at the zeros of Legendre's polynomial. It treats growth and decay alike, as a
// boundary value problem needs.
func gaussScheme() scheme {
	const inner, outer = 0.3399810435848563 / 2, 0.8611363115940526 / 2
	return newScheme(basis{0, 0.5 - outer, 0.5 - inner, 0.5 + inner, 0.5 + outer})
}

// radauScheme is Radau IIA, of order 7. It damps a decay that is too fast for it, as multipliers need.
func radauScheme() scheme {
	return newScheme(basis{0, 0.08858795951270395, 0.4094668644407347, 0.7876594617608471, 1})
}

func newScheme(nodes basis) scheme {
	s := scheme{nodes: nodes}
	for l, own := range nodes {
		polynomial := basis{1}
		for k, other := range nodes {
			if k == l {
				continue
			}
			lower := 0.0
			for power, coefficient := range polynomial { // times (τ - other)/(own - other)
				polynomial[power] = (lower - other*coefficient) / (own - other)
				lower = coefficient
			}
		}
		s.powers[l] = polynomial
		for power, coefficient := range polynomial {
			s.quadrature[l] += coefficient / float64(power+1)
		}
	}
	for i, node := range nodes {
		s.slopes[i] = s.slopesAt(node)
	}
	s.end = s.valuesAt(1)
	return s
}

// valuesAt evaluates the Lagrange polynomials at a share of the interval.
func (s *scheme) valuesAt(share float64) (values basis) {
	for l := range values {
		for power := degree; power >= 0; power-- {
			values[l] = values[l]*share + s.powers[l][power]
		}
	}
	return values
}

// slopesAt is the derivative of valuesAt.
func (s *scheme) slopesAt(share float64) (slopes basis) {
	for l := range slopes {
		for power := degree; power > 0; power-- {
			slopes[l] = slopes[l]*share + float64(power)*s.powers[l][power]
		}
	}
	return slopes
}

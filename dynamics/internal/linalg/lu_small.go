package linalg

import "math"

// Most models have two or three states, where loops cost more than the arithmetic. These are Factor and
// Solve written out for those sizes, with the same operations in the same order.

// largerSize is MaxAbs of two numbers.
func largerSize(a, b float64) float64 {
	return math.Float64frombits(max(math.Float64bits(a)&^signBit, math.Float64bits(b)&^signBit))
}

func scalable(size float64) bool { return size > minRowSize && size <= math.MaxFloat64 }

func (lu *LU) factor2(a *[4]float64, tolerance float64) bool {
	size0, size1 := largerSize(a[0], a[1]), largerSize(a[2], a[3])
	if !scalable(size0) || !scalable(size1) {
		return false
	}
	s0, s1 := 1/size0, 1/size1
	a00, a01 := a[0]*s0, a[1]*s0
	a10, a11 := a[2]*s1, a[3]*s1
	first := 0
	if math.Abs(a10) > math.Abs(a00) {
		first = 1
		a00, a01, a10, a11 = a10, a11, a00, a01
	}
	r0 := 1 / a00
	a10 *= r0
	a11 -= a10 * a01

	m, scale, pivot := lu.factors[:4], lu.scale[:2], lu.pivot[:2]
	m[0], m[1] = r0, a01
	m[2], m[3] = a10, 1/a11
	scale[0], scale[1] = s0, s1
	pivot[0], pivot[1] = first, 1
	return math.Abs(a00) > tolerance && math.Abs(a11) > tolerance
}

func (lu *LU) solve2(b *[2]float64) {
	m, scale := lu.factors[:4], lu.scale[:2]
	b0, b1 := b[0]*scale[0], b[1]*scale[1]
	if lu.pivot[0] == 1 {
		b0, b1 = b1, b0
	}
	b1 = (b1 - m[2]*b0) * m[3]
	b[0] = (b0 - m[1]*b1) * m[0]
	b[1] = b1
}

// row3 is a row of a 3×3 matrix. Unlike an array, it stays in registers.
type row3 struct{ x, y, z float64 }

func (r row3) size() float64 { return largerSize(largerSize(r.x, r.y), r.z) }

func (r row3) times(s float64) row3 { return row3{x: r.x * s, y: r.y * s, z: r.z * s} }

// reduced eliminates x by the row top, whose x has been inverted, and leaves the multiplier in its place.
func (r row3) reduced(top row3) row3 {
	f := r.x * top.x
	return row3{x: f, y: r.y - f*top.y, z: r.z - f*top.z}
}

func (lu *LU) factor3(a *[9]float64, tolerance float64) bool {
	top := row3{x: a[0], y: a[1], z: a[2]}
	middle := row3{x: a[3], y: a[4], z: a[5]}
	bottom := row3{x: a[6], y: a[7], z: a[8]}
	size0, size1, size2 := top.size(), middle.size(), bottom.size()
	if !scalable(size0) || !scalable(size1) || !scalable(size2) {
		return false
	}
	m, scale, pivot := lu.factors[:9], lu.scale[:3], lu.pivot[:3]
	scale[0], scale[1], scale[2] = 1/size0, 1/size1, 1/size2
	top, middle, bottom = top.times(scale[0]), middle.times(scale[1]), bottom.times(scale[2])
	pivot[0], pivot[1], pivot[2] = 0, 1, 2

	if math.Abs(bottom.x) > largerSize(top.x, middle.x) {
		pivot[0] = 2
		top, bottom = bottom, top
	} else if math.Abs(middle.x) > math.Abs(top.x) {
		pivot[0] = 1
		top, middle = middle, top
	}
	regular := math.Abs(top.x) > tolerance
	top.x = 1 / top.x
	middle, bottom = middle.reduced(top), bottom.reduced(top)

	if math.Abs(bottom.y) > math.Abs(middle.y) {
		pivot[1] = 2
		middle, bottom = bottom, middle
	}
	regular = regular && math.Abs(middle.y) > tolerance
	middle.y = 1 / middle.y
	bottom.y *= middle.y
	bottom.z -= bottom.y * middle.z

	m[0], m[1], m[2] = top.x, top.y, top.z
	m[3], m[4], m[5] = middle.x, middle.y, middle.z
	m[6], m[7], m[8] = bottom.x, bottom.y, 1/bottom.z
	return regular && math.Abs(bottom.z) > tolerance
}

func (lu *LU) solve3(b *[3]float64) {
	m, scale, pivot := lu.factors[:9], lu.scale[:3], lu.pivot[:3]
	b0, b1, b2 := b[0]*scale[0], b[1]*scale[1], b[2]*scale[2]
	switch pivot[0] {
	case 1:
		b0, b1 = b1, b0
	case 2:
		b0, b2 = b2, b0
	}
	if pivot[1] == 2 {
		b1, b2 = b2, b1
	}
	b1 -= m[3] * b0
	b2 = (b2 - (m[6]*b0 + m[7]*b1)) * m[8]
	b1 = (b1 - m[5]*b2) * m[4]
	b[0] = (b0 - (m[1]*b1 + m[2]*b2)) * m[0]
	b[1], b[2] = b1, b2
}

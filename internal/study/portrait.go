package study

import (
	"cmp"
	"context"
	"image"
	"math"
	"slices"

	"github.com/nullcline/nullcline/internal/subject/scene"
)

const (
	// portraitValues bounds the work and the memory of a portrait, in states visited times their number.
	// A plane's finest portrait takes about a tenth of it.
	portraitValues = 300_000
	// shortestRun is the number of squares that a flow's run must cross to show a direction.
	shortestRun = 3
	// A map has a start in every mapStride-th square each way, since each leaves many points.
	mapStride = 3
)

// Portrait is runs from starts all over a plane. The other states start as the scene's do.
type Portrait struct {
	// Runs list their states in the order of time.
	Runs [][][]float64
	// Unfinished reports that the work budget ran out before the plane was covered.
	Unfinished bool
}

// Portrait spreads runs evenly over a plane, by the method of Jobard and Lefer on a grid: a flow is followed
// both ways from each free square, until it leaves the plane or enters a square that has been crossed.
// A map is followed forwards only.
func (st *Study) Portrait(ctx context.Context, s scene.Scene, plane Plane, grid Grid) (*Portrait, error) {
	r := within(s, plane)
	r.grid = grid
	return st.portraits.ask(ctx, st.turns, r, func(ctx context.Context) (*Portrait, error) {
		p := &portraitist{scene: s, scales: scalesOf(s, plane), grid: grid, crossed: map[image.Point]bool{}}
		return p.draw(ctx)
	})
}

// portraitist holds a portrait's work in progress.
type portraitist struct {
	scene   scene.Scene
	scales  [2]scale
	grid    Grid
	crossed map[image.Point]bool
	work    int
}

func (p *portraitist) draw(ctx context.Context) (*Portrait, error) {
	portrait := &Portrait{}
	follow := p.streamline
	if p.scene.Model.Discrete {
		follow = p.orbit
	}
	for _, square := range p.starts() {
		if p.work > portraitValues {
			portrait.Unfinished = true
			break
		}
		s := p.scene
		s.Values = s.Values.Clone()
		s.Values.Start[s.X] = p.scales[0].at((float64(square.X) + 0.5) / float64(p.grid.Columns))
		s.Values.Start[s.Y] = p.scales[1].at((float64(square.Y) + 0.5) / float64(p.grid.Rows))
		if p.crossed[square] || s.Model.Check(s.Values) != nil {
			continue
		}
		run, err := follow(ctx, s)
		if err != nil {
			return nil, err
		}
		if run != nil {
			portrait.Runs = append(portrait.Runs, run)
		}
	}
	return portrait, nil
}

// starts lists the squares from the middle outwards, so that closed orbits there are drawn whole.
func (p *portraitist) starts() []image.Point {
	stride := 1
	if p.scene.Model.Discrete {
		stride = mapStride
	}
	var squares []image.Point
	for y := stride / 2; y < p.grid.Rows; y += stride {
		for x := stride / 2; x < p.grid.Columns; x += stride {
			squares = append(squares, image.Pt(x, y))
		}
	}
	distance := func(q image.Point) float64 {
		return math.Hypot(float64(q.X)/float64(p.grid.Columns)-0.5, float64(q.Y)/float64(p.grid.Rows)-0.5)
	}
	slices.SortStableFunc(squares, func(a, b image.Point) int { return cmp.Compare(distance(a), distance(b)) })
	return squares
}

func (p *portraitist) orbit(ctx context.Context, s scene.Scene) ([][]float64, error) {
	run := [][]float64{s.Values.Start}
	err := s.Model.Trace(ctx, s.Values, false, func(x []float64) bool {
		p.work += len(x)
		run = append(run, slices.Clone(x))
		return true
	})
	return run, err
}

// streamline returns the run through a scene's start, or nil if there is too little room for it.
func (p *portraitist) streamline(ctx context.Context, s scene.Scene) ([][]float64, error) {
	first, _ := p.squareOf(s.Values.Start)
	own := []image.Point{first}
	p.crossed[first] = true
	half := func(backwards bool) (run [][]float64, err error) {
		latest, here := s.Values.Start, first
		err = s.Model.Trace(ctx, s.Values, backwards, func(x []float64) bool {
			p.work += len(x)
			for _, latest = range p.between(latest, x) {
				run = append(run, latest)
				square, inside := p.squareOf(latest)
				if square == here && inside {
					continue
				}
				if !inside || p.crossed[square] {
					return false
				}
				here = square
				p.crossed[square] = true
				own = append(own, square)
			}
			return true
		})
		return run, err
	}
	after, err := half(false)
	if err != nil {
		return nil, err
	}
	before, err := half(true)
	if len(own) < shortestRun {
		for _, square := range own {
			delete(p.crossed, square)
		}
		return nil, err
	}
	slices.Reverse(before)
	return slices.Concat(before, [][]float64{s.Values.Start}, after), err
}

// place is where a state lies, in squares.
func (p *portraitist) place(state []float64) (x, y float64) {
	x = p.scales[0].share(state[p.scene.X]) * float64(p.grid.Columns)
	y = p.scales[1].share(state[p.scene.Y]) * float64(p.grid.Rows)
	return x, y
}

func (p *portraitist) squareOf(state []float64) (square image.Point, inside bool) {
	x, y := p.place(state)
	inside = x >= 0 && x < float64(p.grid.Columns) && y >= 0 && y < float64(p.grid.Rows)
	if !inside {
		return image.Point{}, false
	}
	return image.Pt(int(x), int(y)), true
}

// between returns new states on the way from one to another, that one included, so close that they skip no square.
func (p *portraitist) between(from, to []float64) [][]float64 {
	const perSquare, most = 3, 100 // a longer stride leaves the plane anyway
	x0, y0 := p.place(from)
	x1, y1 := p.place(to)
	count := most
	if needed := perSquare * math.Hypot(x1-x0, y1-y0); needed < most {
		count = int(needed) + 1
	}
	states := make([][]float64, count)
	for k := range states {
		states[k] = make([]float64, len(to))
		for i := range to {
			states[k][i] = from[i] + (to[i]-from[i])*float64(k+1)/float64(count)
		}
	}
	return states
}

//go:build unix

package main

import (
	"cmp"
	"errors"
	"image"
	"image/color"
	"image/gif"
	"maps"
	"slices"
)

// The animation raises K from a focus, across the Hopf point at 3, to a wide cycle.
const (
	hopfArguments = "rosenzweig-macarthur/focus --set K=2.2 --vary K"
	hopfStep      = "Right"
	hopfSteps     = 32
)

// Delays are in hundredths of a second: slow enough to follow, with time at each end to read the status line.
const stepDelay, endDelay = 12, 160

func (p painter) paintAnimation() error {
	hopf := shot{name: "hopf", size: "100x28", arguments: hopfArguments}
	if len(p.matching([]shot{hopf})) == 0 {
		return nil
	}
	frames, err := p.film(hopf)
	if err != nil {
		return err
	}
	file, err := create(p.path("screenshots", hopf.name+".gif"))
	if err != nil {
		return err
	}
	return errors.Join(gif.EncodeAll(file, animate(frames)), file.Close())
}

func (p painter) film(s shot) ([]image.Image, error) {
	terminal, err := p.start(s)
	if err != nil {
		return nil, err
	}
	defer terminal.Close()
	var frames []image.Image
	before := ""
	moved := func(screen string) bool { return screen != before }
	for range hopfSteps + 1 {
		if err := errors.Join(terminal.Until(moved), terminal.Settle(quietTime)); err != nil {
			return nil, err
		}
		frame, err := terminal.Paint()
		if err != nil {
			return nil, err
		}
		frames = append(frames, frame)
		before = terminal.Screen()
		terminal.Type(keystrokes(hopfStep))
	}
	return frames, nil
}

// transparent is the palette's index for a pixel that the frame before has already set.
const transparent = 0

// animate makes a loop in which each frame holds only what has changed. Nothing is dithered.
func animate(frames []image.Image) *gif.GIF {
	palette := commonestColours(frames)
	nearest := map[color.RGBA]uint8{}
	animation := &gif.GIF{}
	bounds := frames[0].Bounds()
	shown := image.NewPaletted(bounds, palette)
	for _, frame := range frames {
		changes := image.NewPaletted(bounds, palette)
		for y := range bounds.Dy() {
			for x := range bounds.Dx() {
				shade := shadeAt(frame, x, y)
				index, known := nearest[shade]
				if !known {
					index = uint8(1 + palette[1:].Index(shade)) //nolint:gosec // a palette has 256 places
					nearest[shade] = index
				}
				if shown.ColorIndexAt(x, y) != index {
					shown.SetColorIndex(x, y, index)
					changes.SetColorIndex(x, y, index)
				}
			}
		}
		animation.Image = append(animation.Image, changes)
		animation.Delay = append(animation.Delay, stepDelay)
		animation.Disposal = append(animation.Disposal, gif.DisposalNone)
	}
	animation.Delay[0] = endDelay
	animation.Delay[len(frames)-1] = endDelay
	animation.Config = image.Config{ColorModel: palette, Width: bounds.Dx(), Height: bounds.Dy()}
	return animation
}

func shadeAt(picture image.Image, x, y int) color.RGBA {
	shade, _ := color.RGBAModel.Convert(picture.At(x, y)).(color.RGBA)
	return shade
}

// commonestColours is the popularity algorithm. It keeps the theme's colours exactly, and rounds only the
// rarer shades at the edges of letters.
func commonestColours(frames []image.Image) color.Palette {
	const paletteSize = 256
	counts := map[color.RGBA]int{}
	for _, frame := range frames {
		for y := range frame.Bounds().Dy() {
			for x := range frame.Bounds().Dx() {
				counts[shadeAt(frame, x, y)]++
			}
		}
	}
	shades := slices.SortedFunc(maps.Keys(counts), func(a, b color.RGBA) int {
		return cmp.Or(counts[b]-counts[a], cmp.Compare(a.R, b.R), cmp.Compare(a.G, b.G), cmp.Compare(a.B, b.B))
	})
	palette := color.Palette{transparent: color.Transparent}
	for _, shade := range shades[:min(len(shades), paletteSize-1)] {
		palette = append(palette, shade)
	}
	return palette
}

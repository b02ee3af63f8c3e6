//go:build unix

package main

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"testing"
)

func TestAnimationPlaysBackItsFramesExactly(t *testing.T) {
	bounds := image.Rect(0, 0, 4, 1)
	var frames []image.Image
	for dot := range bounds.Dx() {
		frame := image.NewRGBA(bounds)
		draw.Draw(frame, bounds, image.Black, image.Point{}, draw.Src)
		frame.Set(dot, 0, color.RGBA{R: 0x56, G: 0xb4, B: 0xe9, A: 0xff})
		frames = append(frames, frame)
	}
	var file bytes.Buffer
	if err := gif.EncodeAll(&file, animate(frames)); err != nil {
		t.Fatal(err)
	}
	played, err := gif.DecodeAll(&file)
	if err != nil || len(played.Image) != len(frames) || played.LoopCount != 0 {
		t.Fatalf("no endless loop of %d frames: %v", len(frames), err)
	}
	shown := image.NewRGBA(bounds)
	for i, changes := range played.Image {
		draw.Draw(shown, bounds, changes, image.Point{}, draw.Over)
		for x := range bounds.Dx() {
			if shadeAt(shown, x, 0) != shadeAt(frames[i], x, 0) {
				t.Errorf("frame %d differs at %d", i, x)
			}
		}
	}
}

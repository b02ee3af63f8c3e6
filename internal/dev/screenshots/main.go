//go:build unix

// Command screenshots paints the real program into screenshots/. Run it from the repository's root.
package main

import (
	"errors"
	"fmt"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/nullcline/nullcline/internal/dev/termtest"
)

// quietTime is how long the screen must be still to count as finished. Results arrive at shorter intervals.
const quietTime = 2 * time.Second

type shot struct {
	name          string
	width, height int
	light         bool
	arguments     string
	keys          string
}

func shots() []shot {
	return []shot{
		{name: "explore", width: 120, height: 34, arguments: "rosenzweig-macarthur/cycle"},
		{name: "explore-80x24", width: 80, height: 24, light: true, arguments: "refuge-constant/focus"},
		{name: "ascii", width: 80, height: 24, arguments: "refuge-threshold/below --ascii"},
		{name: "picker", width: 100, height: 26, keys: "refuge"},
		{
			name: "cycles", width: 120, height: 34,
			arguments: "crime-effort/dataset1 --set eps1=0.99 --view bifurcation --vary eps1=0.85:1.05",
		},
		{
			name: "bifurcation", width: 120, height: 34, light: true,
			arguments: "refuge-constant/focus --view bifurcation",
			keys: "]",
		},
		{name: "orbit", width: 140, height: 40, arguments: "discrete-harvest/period3 --view bifurcation"},
		{name: "regimes", width: 120, height: 34, arguments: "refuge-constant/focus --view regimes"},
		{
			name: "basins", width: 120, height: 34, light: true, arguments: "refuge-constant/focus --show basins",
			keys: "z",
		},
		{name: "paper", width: 120, height: 34, arguments: "crime-effort --view paper", keys: "jjj"},
		{name: "tour", width: 120, height: 34, arguments: "dispersal-harvest", keys: "t"},
	}
}

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "screenshots:", err)
		os.Exit(1)
	}
}

func run() error {
	folder, err := os.MkdirTemp("", "screenshots")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	binary, err := termtest.Build(folder)
	if err != nil {
		return err
	}
	for _, s := range shots() {
		if err := s.take(binary, folder); err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
	}
	return nil
}

func (s shot) take(binary, folder string) error {
	options := termtest.Options{Width: s.width, Height: s.height, Light: s.light, Dir: folder}
	terminal, err := termtest.Start(options, binary, strings.Fields(s.arguments)...)
	if err != nil {
		return err
	}
	defer terminal.Close()
	terminal.Rest(quietTime)
	terminal.Type(s.keys)
	terminal.Rest(quietTime)
	if err := terminal.Await(); err != nil {
		return err
	}
	picture, err := terminal.Paint()
	if err != nil {
		return err
	}
	file, err := os.Create(filepath.Join("screenshots", s.name+".png"))
	if err != nil {
		return err
	}
	return errors.Join(png.Encode(file, picture), file.Close())
}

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

type shot struct {
	name          string
	width, height int
	light         bool
	arguments     string
	keys          string
}

func shots() []shot {
	return []shot{
		{"explore", 120, 34, false, "rosenzweig-macarthur/cycle", ""},
		{"explore-80x24", 80, 24, true, "refuge-constant/focus", ""},
		{"ascii", 80, 24, false, "refuge-threshold/below --ascii", ""},
		{"picker", 100, 26, false, "", "refuge"},
		{"cycles", 120, 34, false, "crime-effort/dataset1 --set eps1=0.99 --view bifurcation --vary eps1=0.85:1.05", ""},
		{"bifurcation", 120, 34, true, "refuge-constant/focus --view bifurcation", "]"},
		{"orbit", 140, 40, false, "discrete-harvest/period3 --view bifurcation", ""},
		{"regimes", 120, 34, false, "refuge-constant/focus --view regimes", ""},
		{"basins", 120, 34, true, "refuge-constant/focus --show basins", "z"},
		{"paper", 120, 34, false, "crime-effort --view paper", "jjj"},
		{"tour", 120, 34, false, "dispersal-harvest", "t"},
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
	terminal, err := termtest.Start(termtest.Options{Width: s.width, Height: s.height, Light: s.light, Dir: folder}, binary, strings.Fields(s.arguments)...)
	if err != nil {
		return err
	}
	defer terminal.Close()
	terminal.Rest(time.Second)
	terminal.Type(s.keys)
	terminal.Rest(2 * time.Second)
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

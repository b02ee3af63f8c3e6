//go:build unix

package main

// shots lists the pictures in screenshots/.
func shots() []shot {
	const roomy = "120x34"
	return []shot{
		{name: "explore", size: roomy, arguments: "rosenzweig-macarthur/cycle"},
		{name: "explore-80x24", look: "light", arguments: "refuge-constant/focus"},
		{name: "ascii", look: "ascii", arguments: "refuge-threshold/below"},
		{name: "picker", size: roomy},
		{
			name: "cycles", size: roomy,
			arguments: "crime-effort/dataset1 --set eps1=0.99 --view bifurcation --vary eps1=0.85:1.05",
		},
		{
			name: "bifurcation", size: roomy, look: "light",
			arguments: "refuge-constant/focus --view bifurcation", keys: "]",
		},
		{name: "orbit", size: "140x40", arguments: "discrete-harvest/period3 --view bifurcation"},
		{name: "regimes", size: roomy, arguments: "refuge-constant/focus --view regimes"},
		{name: "points", size: roomy, arguments: "bazykin --view regimes --vary al=0.3:0.5 --vary delta=0.1:0.3"},
		{name: "fit", size: roomy, arguments: "rosenzweig-macarthur --data sample --view fit", keys: "F"},
		{name: "patches", size: roomy, arguments: "patch-chain"},
		{name: "basins", size: roomy, look: "light", arguments: "refuge-constant/focus --show basins", keys: "z"},
		{name: "portrait", size: roomy, arguments: "refuge-constant/focus", keys: "o z"},
		{name: "space", size: roomy, arguments: "hastings-powell/chaos", keys: "D z"},
		{name: "pins", size: roomy, look: "light", arguments: "rosenzweig-macarthur/focus", keys: pinKeys},
		{name: "paper", size: roomy, arguments: "crime-effort --view paper", keys: "jjj"},
		{name: "tour", size: roomy, arguments: "dispersal-harvest", keys: "t"},
	}
}

// pinKeys pin a run, and move the slider far enough for the next to differ from it.
const pinKeys = "Space Right*15"

// views lists a screen of every kind, for the contact sheets.
func views() []shot {
	return []shot{
		{name: "explore", arguments: "refuge-constant/focus"},
		{name: "map", arguments: "discrete-harvest/period4"},
		{name: "basins", arguments: "refuge-constant/focus", keys: "b"},
		{name: "portrait", arguments: "refuge-constant/focus", keys: "o"},
		{name: "three dimensions", arguments: "hastings-powell/chaos", keys: "D"},
		{name: "pins", arguments: "rosenzweig-macarthur/focus", keys: pinKeys},
		{name: "logarithmic", arguments: "lotka-volterra/deep-troughs", keys: "n"},
		{name: "cursor", arguments: "rosenzweig-macarthur/cycle", keys: ")*10"},
		{name: "lines", arguments: "rosenzweig-macarthur/cycle", keys: "d"},
		{name: "tour", arguments: "dispersal-harvest", keys: "t"},
		{name: "bifurcation", arguments: "refuge-constant/focus --view bifurcation"},
		{name: "orbit", arguments: "discrete-harvest/period3 --view bifurcation"},
		{name: "regimes", arguments: "refuge-constant/focus --view regimes"},
		{name: "paper", arguments: "refuge-constant/focus --view paper"},
		{name: "fit", arguments: "rosenzweig-macarthur --data sample --view fit", keys: "F"},
		{name: "editor", arguments: "rosenzweig-macarthur", keys: "E"},
		{name: "picker"},
		{name: "help", arguments: "refuge-constant/focus", keys: "?"},
		{name: "about", arguments: "refuge-constant/focus", keys: "i"},
		{name: "save", arguments: "refuge-constant/focus", keys: "s"},
	}
}

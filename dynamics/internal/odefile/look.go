package odefile

import (
	"slices"
	"strings"
)

// A look is the part of a view that says how plots are drawn. It is kept as the file spells it, as key=value
// items with a space between them, as in "log=on pin=(n=2,h=0.1) pin=(n=3)". Only pin repeats.

// lookKeys are in the order in which a look holds them.
func lookKeys() []string {
	return []string{
		"data", "map", "time-column", "where", "scale", "free", "fix",
		"zplot", "turn", "log", "plots", "window", "frame", "seed", "runs", "pin",
	}
}

// lookItems returns those of a look's items that have the key.
func lookItems(look, key string) []string {
	return slices.DeleteFunc(strings.Fields(look), func(it string) bool { return !strings.HasPrefix(it, key+"=") })
}

// MergeLooks takes each key from after, or from before if after does not have it.
func MergeLooks(before, after string) string {
	var merged []string
	for _, key := range lookKeys() {
		items := lookItems(after, key)
		if len(items) == 0 {
			items = lookItems(before, key)
		}
		merged = append(merged, items...)
	}
	return strings.Join(merged, " ")
}

// setLook records an item that is part of a look, and reports whether it was one. A malformed one is passed over.
func (r *reader) setLook(v *View, it item) bool {
	key := it.name.lower()
	if key == "zp" {
		key = "zplot"
	}
	if !slices.Contains(lookKeys(), key) {
		return false
	}
	value := strings.ReplaceAll(it.value.String(), " ", "")
	if key == "log" && value == "" {
		value = "on"
	}
	if wellFormed, example := r.checkLook(key, strings.ToLower(value)); !wellFormed {
		r.warn(it.name, "this %s is passed over; write it like %s", it.name, example)
		return true
	}
	items := []string{key + "=" + value}
	if key == "pin" {
		items = append(lookItems(v.Look, key), items...)
	}
	v.Look = MergeLooks(v.Look, strings.Join(items, " "))
	return true
}

// checkLook judges the form of a value in lower case, and gives examples of the right one.
func (r *reader) checkLook(key, value string) (wellFormed bool, example string) {
	parts := listParts(value)
	switch key {
	case "data", "time-column":
		return value != "", key + "=NAME, with %20 for a space"
	case "map", "where":
		return value != "", key + "=(NAME=VALUE), with %20 for a space"
	case "scale":
		return value == "linear" || value == "log", "scale=linear or scale=log"
	case "free":
		return value == "all" || all(parts, r.isVariable), "free=(a,x), with the model's names, or free=all"
	case "fix":
		return value == "none" || all(parts, r.isVariable), "fix=(a,x), with the model's names, or fix=none"
	case "zplot":
		return value == "none" || r.symbols[value].is(stateSymbol), "zplot=NAME, with a state, or zplot=none"
	case "turn":
		return len(parts) <= 2 && all(parts, isNumber), "turn=(30,10)"
	case "log":
		return value == "on" || value == "off", "log=on or log=off"
	case "plots":
		return slices.Contains([]string{"dots", "lines", "heat"}, value), "plots=dots, plots=lines or plots=heat"
	case "seed", "runs":
		return value != "" && strings.Trim(value, digits) == "", key + "=100"
	case "window":
		return isLimits(value), "window=10:50 or window=auto"
	case "frame":
		return value == "auto" || (len(parts) == 2 && all(parts, isLimits)), "frame=(0:1,0:0.5) or frame=auto"
	default:
		return value == "none" || all(parts, r.isAssignment), "pin=(a=2,x=0.5), with the model's names, or pin=none"
	}
}

// listParts splits (a,b). A value without parentheses is a list of one.
func listParts(value string) []string {
	if strings.HasPrefix(value, "(") && strings.HasSuffix(value, ")") {
		value = value[1 : len(value)-1]
	}
	return strings.Split(value, ",")
}

func all(parts []string, valid func(string) bool) bool {
	return !slices.ContainsFunc(parts, func(part string) bool { return !valid(part) })
}

func isNumber(text string) bool {
	_, ok := plainNumber(text)
	return ok
}

func isLimits(text string) bool { return text == "auto" || parseBounds(text) != nil }

// isAssignment reports whether text gives a number to a parameter, a state, the time span or the seed.
func (r *reader) isAssignment(text string) bool {
	name, value, _ := strings.Cut(text, "=")
	ofTheRun := slices.Contains([]string{"total", "time", "t", "seed"}, name)
	return (r.isVariable(name) || ofTheRun) && isNumber(value)
}

func (r *reader) isVariable(name string) bool {
	s := r.symbols[name]
	return s.is(parameterSymbol) || s.is(stateSymbol)
}

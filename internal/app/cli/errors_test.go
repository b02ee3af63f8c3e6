package cli

import (
	"os"
	"strings"
	"testing"
)

// checkErrors runs each command line, and looks for its message.
func checkErrors(t *testing.T, wantStatus int, messages map[string]string) {
	t.Helper()
	for line, want := range messages {
		if status, _, errors := call(t, line); status != wantStatus || !strings.Contains(errors, want) {
			t.Errorf("%s: got %d %q, want %d %q", line, status, errors, wantStatus, want)
		}
	}
}

func TestWrongCalls(t *testing.T) {
	t.Chdir(t.TempDir())
	checkErrors(t, 2, map[string]string{
		"analyze refuge-konstant":                   `did you mean "refuge-constant"`,
		"analyze refuge-constant/focas":             `did you mean "focus"`,
		"analyze refuge-constant --set alpah=1":     `did you mean "alpha"`,
		"analyse refuge-constant":                   `did you mean "analyze"`,
		"lsit":                                      `did you mean "list"`,
		"analyze refuge-constant --jsn":             "did you mean --json",
		"analyze":                                   "one TARGET",
		"analyze refuge-constant --set x=1":         "use --init",
		"analyze refuge-constant --set h=0,1":       "decimals take a point",
		"analyze refuge-constant --set h=NaN":       "not a finite number",
		"analyze refuge-constant --set m=1.5":       "at most 1",
		"analyze refuge-threshold --set T1=0.8":     "T1 < T2",
		"analyze group-defense --set n=1.5":         "whole number",
		"analyze refuge-constant --init x=-1":       "cannot be negative",
		"analyze refuge-constant --time 1e30":       "time span",
		"analyze refuge-constant --time 0":          "time span",
		"simulate refuge-constant --samples 1":      "--samples",
		"simulate refuge-constant --rtol 0":         "--rtol",
		"bifurcate refuge-constant":                 "takes --vary once",
		"bifurcate refuge-constant --vary h=1:0":    "reversed",
		"bifurcate refuge-constant --vary h=1:1":    "empty",
		"bifurcate refuge-constant --vary m=0:2":    "at most 1",
		"regimes refuge-constant --vary h --vary H": "must differ",
		"check crimes":                              `did you mean "crime"`,
		"export refuge-constant -o a.gif":           ".svg",
		"serve --listen 0.0.0.0:0 --host-key key":   "--open",
		"analyze refuge-constant --init h=1":        "use --set",
		"refuge-constant --view 0":                  "unknown view",
		"refuge-constant --show basin":              `did you mean "basins"`,
		"refuge-constant --axes x,z":                `unknown state "z"`,
		"list --theme drak":                         `did you mean "dark"`,
	})
}

func TestFailures(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, contents := range map[string]string{
		"bad.ode":    "x'=y",
		"taken.svg":  "precious",
		"blowup.ode": "x'=x^2\ninit x=1",
	} {
		if err := os.WriteFile(name, []byte(contents), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	checkErrors(t, 1, map[string]string{
		"refuge-constant":                              "needs a terminal",
		"analyze missing.ode":                          "no such file",
		"analyze bad.ode":                              "bad.ode:1:4",
		"simulate blowup.ode":                          "unbounded",
		"export refuge-constant -o taken.svg":          "--force",
		"serve --authorized-keys bad.ode --host-key k": "no public key",
	})
}

// Command exposed lists the exported fields and methods of the internal types in tui.Options, one a line.
// scripts/check-api also runs it inside each release, so it may import nothing of ours but tui.
package main

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/nullcline/nullcline/tui"
)

func main() {
	for option := range reflect.TypeFor[tui.Options]().Fields() {
		t := option.Type
		if t.Kind() == reflect.Pointer {
			t = t.Elem()
		}
		if option.IsExported() && strings.Contains(t.PkgPath(), "/internal/") {
			printFields(t)
			printMethods(t)
			printMethods(reflect.PointerTo(t))
		}
	}
}

func printFields(t reflect.Type) {
	if t.Kind() != reflect.Struct {
		return
	}
	for _, field := range reflect.VisibleFields(t) {
		if field.IsExported() {
			fmt.Printf("%v.%s %v\n", t, field.Name, field.Type)
		}
	}
}

func printMethods(t reflect.Type) {
	for method := range t.Methods() {
		fmt.Printf("(%v).%s %v\n", t, method.Name, method.Type)
	}
}

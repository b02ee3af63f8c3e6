package style

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const moduleRoot = "../../.."

// stateChangingLines returns the lines whose if or switch header starts with any statement other than :=.
func stateChangingLines(files *token.FileSet, file *ast.File) []int {
	var lines []int
	for node := range ast.Preorder(file) {
		var first ast.Stmt
		switch statement := node.(type) {
		case *ast.IfStmt:
			first = statement.Init
		case *ast.SwitchStmt:
			first = statement.Init
		case *ast.TypeSwitchStmt:
			first = statement.Init
		}
		if first != nil && !declares(first) {
			lines = append(lines, files.Position(first.Pos()).Line)
		}
	}
	return lines
}

func declares(statement ast.Stmt) bool {
	assignment, ok := statement.(*ast.AssignStmt)
	return ok && assignment.Tok == token.DEFINE
}

// sourceFiles lists the module's Go files, whatever their build tags.
func sourceFiles(t *testing.T) []string {
	t.Helper()
	var paths []string
	err := filepath.WalkDir(moduleRoot, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && path != moduleRoot && strings.HasPrefix(entry.Name(), "."):
			return filepath.SkipDir
		case !entry.IsDir() && filepath.Ext(path) == ".go":
			paths = append(paths, path)
		}
		return nil
	})
	if err != nil || !slices.Contains(paths, filepath.Join(moduleRoot, "main.go")) {
		t.Fatalf("%s is not the module's root: %v", moduleRoot, err)
	}
	return paths
}

func TestHeadersOnlyTest(t *testing.T) {
	files := token.NewFileSet()
	for _, path := range sourceFiles(t) {
		file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		name := strings.TrimPrefix(filepath.ToSlash(path), moduleRoot+"/")
		for _, line := range stateChangingLines(files, file) {
			t.Errorf("%s:%d: the header changes state; give that statement a line of its own", name, line)
		}
	}
}

func TestEachKindOfChangeIsFound(t *testing.T) {
	const source = `package p; func f() {
		if x = 1; ok {}
		if x++; ok {}
		if g(); ok {}
		if ok {} else if x += 2; ok {}
		switch c <- 1; {}
		switch x = 1; v.(type) {}
		if y := g(); ok {}
		switch y := v.(type) {}
		for x = 0; ok; x++ {}
	}`
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "", source, parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	if got, want := stateChangingLines(files, file), []int{2, 3, 4, 5, 6, 7}; !slices.Equal(got, want) {
		t.Errorf("got lines %v, want %v", got, want)
	}
}

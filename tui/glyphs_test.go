package tui

import "testing"

func TestSavingAFigureWarnsOfMissingGlyphs(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "hare.ode", "#: title 兔\nx'=a-x\npar a=1")
	open(t, "hare.ode").keys("s ctrl+u 'hare.pdf' enter").shows("Saved, but the font lacks", "U+5154")
}

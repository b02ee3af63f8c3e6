//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAPresentingTeacherSeesTheKeyWarnings(t *testing.T) {
	folder := t.TempDir()
	keys := filepath.Join(folder, "keys")
	const usable = "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIETXMuu4PwrpqSZhPI8VyfraWnf4Js4YYhn1REQYDmS5"
	check(t, os.WriteFile(keys, []byte(usable+"\nbroken\nbroken too\n"), 0o600))
	teacher := serve(t, folder, "--present", "lotka-volterra", "--authorized-keys", keys)
	check(t, teacher.Await("Warning 1 of 2:", "keys:2:"))
	if !strings.Contains(teacher.Raw(), "warning: "+keys+":3: refused") {
		t.Errorf("the second warning was not printed:\n%s", teacher.Screen())
	}
}

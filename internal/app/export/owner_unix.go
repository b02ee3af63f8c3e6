//go:build unix

package export

import (
	"io/fs"
	"os"
	"syscall"
)

// copyOwner gives file the group and owner of old, as far as this user may.
func copyOwner(file *os.File, old fs.FileInfo) {
	const unchanged = -1
	if stat, ok := old.Sys().(*syscall.Stat_t); ok {
		_ = file.Chown(unchanged, int(stat.Gid))
		_ = file.Chown(int(stat.Uid), unchanged)
	}
}

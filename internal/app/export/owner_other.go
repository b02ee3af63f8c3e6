//go:build !unix

package export

import (
	"io/fs"
	"os"
)

// copyOwner does nothing where a file takes its permissions from its folder.
func copyOwner(*os.File, fs.FileInfo) {}

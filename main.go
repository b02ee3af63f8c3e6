// Command nullcline is a terminal explorer for predator-prey dynamics.
package main

import (
	"os"

	"github.com/nullcline/nullcline/internal/app/cli"
)

func main() { os.Exit(cli.Main()) }

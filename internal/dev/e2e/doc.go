// Package e2e tests and measures the real binary: through a terminal, and over SSH on 127.0.0.1.
package e2e

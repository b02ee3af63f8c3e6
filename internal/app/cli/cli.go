// Package cli is the command line, for the local user and for visitors over SSH.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"unicode"

	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/term"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/nullcline/nullcline/internal/app/classroom"
	"github.com/nullcline/nullcline/internal/app/report"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/terminal/theme"
	"github.com/nullcline/nullcline/internal/words/suggest"
)

// version is set by the release build.
var version string

// The exit statuses.
const (
	statusOK        = 0
	statusFailed    = 1
	statusWrongCall = 2
)

const (
	// defaultReportWidth is for files and pipes. It holds a table of a three-state model's equilibria.
	defaultReportWidth = 100
	// leastReportWidth is the narrowest terminal that leaves room for a plot beside its axis labels.
	leastReportWidth = 40
)

// app is one run of the command line, with everything that it may touch.
type app struct {
	input          io.Reader
	output, errors io.Writer
	catalog        *catalog.Catalog
	study          *study.Study
	terminal       theme.Terminal
	// interactive says that input and output are a terminal, styled that output is, and
	// showsProgress that errors is.
	interactive, styled, showsProgress bool
	width                              int
	// inputIsTerminal says that no model can be piped in. piped is the one that was, for TARGET -.
	inputIsTerminal bool
	piped           scene.Scene
	// command is how the person started the program.
	command string
	// visit is set over SSH.
	visit *classroom.Visit

	// These come from flags.
	json        bool
	ascii       bool
	themeName   string
	populations bool
}

// Main runs the command line of this process and returns its exit status.
func Main() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	outputIsTerminal := term.IsTerminal(os.Stdout.Fd())
	width, _, _ := term.GetSize(os.Stdout.Fd()) // zero without a terminal
	a := &app{
		input:           os.Stdin,
		output:          os.Stdout,
		errors:          os.Stderr,
		catalog:         catalog.Local(),
		terminal:        theme.Detect(os.Environ(), runtime.GOOS == "windows"),
		interactive:     outputIsTerminal && term.IsTerminal(os.Stdin.Fd()),
		inputIsTerminal: term.IsTerminal(os.Stdin.Fd()),
		styled:          outputIsTerminal,
		showsProgress:   term.IsTerminal(os.Stderr.Fd()),
		width:           reportWidth(width),
		command:         "nullcline",
	}
	return a.run(ctx, os.Args[1:])
}

func reportWidth(terminalWidth int) int {
	if terminalWidth < leastReportWidth {
		return defaultReportWidth
	}
	return terminalWidth
}

// failure marks an error that is not the fault of how the command was called.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

func failed(err error) error {
	if err == nil {
		return nil
	}
	return failure{err}
}

// run carries out a command line and returns its exit status.
func (a *app) run(ctx context.Context, arguments []string) int {
	if a.study == nil {
		a.study = study.New(study.PersonalCache)
	}
	ctx, interrupt := context.WithCancel(ctx)
	defer interrupt()
	root := a.rootCommand()
	root.PersistentPreRunE = func(command *cobra.Command, targets []string) error {
		mayExplore := command == root || command.Name() == "serve"
		if !mayExplore {
			a.allowInterruption(ctx, interrupt)
		}
		a.catalog = a.applyPopulations(a.catalog)
		if err := a.applyLook(); err != nil || !slices.Contains(targets, catalog.Typed) || command.Hidden {
			return err
		}
		return a.readPiped(ctx, mayExplore)
	}
	root.SetArgs(append([]string{}, arguments...)) // given nil, cobra would read this process's own
	root.SetIn(a.input)
	root.SetOut(a.output)
	root.SetErr(a.errors)
	return a.finish(root.ExecuteContext(ctx))
}

// finish reports a command's error, if it has one, and returns its exit status.
func (a *app) finish(err error) int {
	switch {
	case err == nil, errors.Is(err, syscall.EPIPE): // a reader such as head has had enough
		return statusOK
	case errors.Is(err, context.Canceled):
		a.say("interrupted")
		return statusFailed
	}
	a.say(err.Error())
	if errors.As(err, new(failure)) {
		return statusFailed
	}
	return statusWrongCall
}

// say writes a message to standard error, free of any control character that it quotes.
func (a *app) say(message string) {
	message = strings.Map(func(r rune) rune {
		if r != '\n' && unicode.IsControl(r) {
			return '?'
		}
		return r
	}, message)
	if a.ascii {
		message = a.terminal.Theme().Text(message)
	}
	fmt.Fprintln(a.errors, "nullcline: "+message)
}

func (a *app) rootCommand() *cobra.Command {
	root := a.exploreCommand()
	root.Version = currentVersion()
	root.SilenceErrors = true
	root.SilenceUsage = true
	flags := root.PersistentFlags()
	flags.BoolVar(&a.ascii, "ascii", false, "draw with ASCII only")
	flags.StringVar(&a.themeName, "theme", "auto", "choose colours for the `BACKGROUND`: light, dark or auto")
	complete(root, "theme", "auto", "light", "dark")
	flags.BoolVar(&a.populations, "populations", false, "treat every state as a population, which is never negative")
	root.SetFlagErrorFunc(suggestFlag)
	root.AddCommand(a.listCommand(), a.analyzeCommand(), a.simulateCommand(), a.bifurcateCommand(), a.orbitCommand(),
		a.cyclesCommand(), a.regimesCommand(), a.fitCommand(), a.checkCommand())
	if a.visit == nil {
		root.AddCommand(a.exportCommand(), a.serveCommand())
	} else {
		root.CompletionOptions.DisableDefaultCmd = true
	}
	return root
}

// currentVersion is the release's, or else the one that go install recorded.
func currentVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" {
		return strings.Trim(info.Main.Version, "()")
	}
	return version
}

// applyPopulations returns the models as --populations has them read.
func (a *app) applyPopulations(models *catalog.Catalog) *catalog.Catalog {
	if a.populations {
		return models.AsPopulations()
	}
	return models
}

// applyLook lets --ascii and --theme override what was detected.
func (a *app) applyLook() error {
	a.terminal.ASCII = a.terminal.ASCII || a.ascii
	switch name := strings.ToLower(a.themeName); name {
	case "light", "dark":
		a.terminal.Dark = name == "dark"
		a.terminal.Chosen = true
	case "auto":
	default:
		return suggest.Unknown("theme", name, []string{"light", "dark", "auto"})
	}
	return nil
}

func suggestFlag(command *cobra.Command, err error) error {
	var unknown *pflag.NotExistError
	if !errors.As(err, &unknown) {
		return err
	}
	var names []string
	command.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
	return fmt.Errorf("%w; did you mean --%s?", err, suggest.Nearest(unknown.GetSpecifiedName(), names))
}

// complete has the shell offer choices for a flag.
func complete(command *cobra.Command, flag string, choices ...string) {
	// This fails only for a flag that does not exist.
	_ = command.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

func (a *app) addJSONFlag(command *cobra.Command) {
	command.Flags().BoolVar(&a.json, "json", false, "write JSON")
}

func (a *app) report() report.Output {
	terminal := a.terminal
	if !a.styled {
		terminal.Profile = colorprofile.NoTTY
	}
	return report.Output{Writer: a.output, JSON: a.json, Theme: terminal.Theme(), Width: a.width}
}

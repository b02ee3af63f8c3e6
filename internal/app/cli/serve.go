package cli

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/nullcline/nullcline/internal/app/classroom"
	"github.com/nullcline/nullcline/internal/app/server"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/terminal/theme"
	"github.com/nullcline/nullcline/tui"
)

type serveFlags struct {
	server.Config
	passwordFile, models string
	workLimit            time.Duration
	present              bool
}

// The defaults suit a large lecture: an hour's class, and work that any built-in analysis finishes within.
const (
	defaultVisitors  = 120
	defaultIdleLimit = time.Hour
	defaultWorkLimit = 15 * time.Second
)

func (f *serveFlags) addTo(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.Address, "listen", "127.0.0.1:2222", "listen on `ADDRESS`")
	flags.StringVar(&f.HostKey, "host-key", "",
		"the host key's `FILE`, made if missing (default: in your config folder)")
	flags.StringVar(&f.AuthorizedKeys, "authorized-keys", "", "admit the public keys in `FILE`")
	flags.StringVar(&f.passwordFile, "password-file", "",
		"admit the password on the first line of `FILE`; NULLCLINE_PASSWORD also sets it")
	flags.BoolVar(&f.Open, "open", false, "admit anyone who can reach the address")
	flags.StringVar(&f.models, "models", "", "also offer the .ode files in `DIR`")
	flags.BoolVar(&f.present, "present", false, "run an explorer here, for visitors to follow")
	flags.IntVar(&f.MaxVisitors, "max-visitors", defaultVisitors, "admit at most `N` visitors at once")
	flags.DurationVar(&f.IdleLimit, "idle-timeout", defaultIdleLimit, "close a visit after this long idle")
	flags.DurationVar(&f.workLimit, "work-limit", defaultWorkLimit, "stop a visitor's computation after this long")
}

func (a *app) serveCommand() *cobra.Command {
	command, t := a.targetCommand("serve [--present [TARGET]]", "Give each visitor over SSH an explorer of their own",
		"  nullcline serve\n  nullcline serve --listen :2222 --password-file class.txt --present refuge-constant")
	var f serveFlags
	f.addTo(command)
	t.addViewFlags(command)
	command.Args = cobra.MaximumNArgs(1)
	command.RunE = func(command *cobra.Command, arguments []string) error {
		if len(arguments) > 0 && !f.present {
			return errors.New("serve takes a TARGET only with --present; visitors name their own")
		}
		s, err := t.openIfGiven(command, arguments)
		if err == nil {
			err = f.complete()
		}
		if err == nil && f.present {
			err = a.needTerminal()
		}
		if err != nil {
			return err
		}
		return a.serve(command.Context(), f, tui.Options{Scene: s})
	}
	return command
}

// complete checks the flags, and fills in the password and the host key's place.
func (f *serveFlags) complete() error {
	if f.MaxVisitors < 1 || f.IdleLimit <= 0 || f.workLimit <= 0 {
		return errors.New("--max-visitors, --idle-timeout and --work-limit must be positive")
	}
	if f.models != "" {
		if _, err := os.ReadDir(f.models); err != nil {
			return failed(fmt.Errorf("--models: %w", err))
		}
	}
	f.Password = os.Getenv("NULLCLINE_PASSWORD")
	if err := f.readPassword(); err != nil {
		return failed(fmt.Errorf("--password-file: %w", err))
	}
	if f.HostKey == "" {
		folder, err := os.UserConfigDir()
		if err != nil {
			return failed(fmt.Errorf("no place for the host key: %w; give one with --host-key", err))
		}
		f.HostKey = filepath.Join(folder, "nullcline", "host_ed25519")
	}
	return nil
}

func (f *serveFlags) readPassword() error {
	if f.passwordFile == "" {
		return nil
	}
	contents, err := os.ReadFile(f.passwordFile)
	if err != nil {
		return err
	}
	line, _, _ := strings.Cut(strings.TrimPrefix(string(contents), "\ufeff"), "\n")
	f.Password = strings.TrimSpace(line)
	if f.Password == "" {
		return fmt.Errorf("the first line of %s is empty", f.passwordFile)
	}
	return nil
}

func (a *app) serve(ctx context.Context, f serveFlags, teacher tui.Options) error {
	// Most of a server's memory is its visitors' screens, which never become garbage. By default the
	// collector would set as much aside again. A lesson needs that room, as all its frames are drawn at once.
	const spareMemoryPercent = 50
	if !f.present {
		defer debug.SetGCPercent(debug.SetGCPercent(spareMemoryPercent))
	}
	cores := runtime.GOMAXPROCS(0)
	a.study = study.NewShared(cores-1, f.workLimit) // one core stays free for keys
	shared := classroom.Visit{
		IdleLimit: f.IdleLimit,
		Commands:  classroom.NewTurns(cores+2, f.workLimit), // a quick command need not wait for long ones
	}
	models := a.applyPopulations(catalog.Sealed(f.models))
	if f.present {
		shared.Class = classroom.NewClass()
		shared.Class.OfferIn(models)
	}
	var invitation string
	f.Handle = func(ctx context.Context, s server.Session) int {
		guest := visitor(s, shared, models, invitation)
		guest.study = a.study
		return guest.run(ctx, s.Arguments)
	}
	listening, err := server.Listen(f.Config)
	if errors.Is(err, server.ErrUnprotected) {
		return err
	}
	if err != nil {
		return failed(err)
	}
	invitation = sshCommand(listening.Address())
	fmt.Fprintf(a.output, "Listening on %s. Students type:\n\n    %s\n\nThe host key is %s.\n",
		listening.Address(), invitation, listening.Fingerprint)
	for _, warning := range listening.Warnings {
		fmt.Fprintln(a.errors, "nullcline: warning:", warning)
	}
	if !f.present {
		return failed(listening.Serve(ctx))
	}
	ctx, stop := context.WithCancel(ctx)
	served := make(chan error, 1)
	go func() {
		served <- listening.Serve(ctx)
		stop()
	}()
	teacher.Teach = shared.Class
	teacher.Banner = strings.TrimSpace("Students type:  " + invitation + "   " + listening.WarningSummary())
	err = a.explore(ctx, teacher)
	stop()
	return errors.Join(err, failed(<-served))
}

// visitor returns the command line of one SSH session, which has no way to the server's files.
func visitor(s server.Session, visit classroom.Visit, models *catalog.Catalog, command string) *app {
	visit.Size, visit.Resizes = s.Size, s.Resizes
	terminal := s.Resizes != nil
	return &app{
		input:           s.Input,
		output:          s.Output,
		errors:          s.Errors,
		catalog:         models,
		terminal:        theme.Detect(s.Environ, true),
		interactive:     terminal,
		inputIsTerminal: terminal,
		styled:          terminal,
		showsProgress:   terminal,
		width:           reportWidth(s.Size.X),
		command:         command,
		visit:           &visit,
	}
}

func sshCommand(address *net.TCPAddr) string {
	host := address.IP.String()
	if address.IP.IsUnspecified() {
		host, _ = os.Hostname()
		// Students can seldom resolve the name of a laptop, but can reach its address.
		addresses, _ := net.InterfaceAddrs()
		for _, a := range addresses {
			if network, ok := a.(*net.IPNet); ok && network.IP.To4() != nil && network.IP.IsGlobalUnicast() {
				host = network.IP.String()
				break
			}
		}
	}
	return fmt.Sprintf("ssh -t -p %d %s", address.Port, host)
}

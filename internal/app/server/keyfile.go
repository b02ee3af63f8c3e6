package server

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	gossh "golang.org/x/crypto/ssh"
)

// authorizedKey is a line of an authorized_keys file, as sshd(8) describes it.
type authorizedKey struct {
	key gossh.PublicKey
	// authority says that the key signs the certificates to admit, and does not itself log in.
	authority  bool
	principals []string
	from       addressPatterns
	// expiry is zero for a key that never expires.
	expiry              time.Time
	noTerminal, noTouch bool
	// unenforced names an option that sshd would apply and this server cannot.
	unenforced string
}

// readKeyFile returns the usable lines, and a warning for each of the others.
func readKeyFile(path string, now time.Time) (keys []authorizedKey, warnings []string, err error) {
	contents, err := os.ReadFile(path)
	if err != nil {
		return nil, nil, err
	}
	var barred []authorizedKey
	for i, line := range strings.Split(string(contents), "\n") {
		// Files that were joined together carry byte-order marks on later lines too.
		line = strings.TrimSpace(strings.TrimPrefix(line, "\ufeff"))
		if line == "" || strings.HasPrefix(line, "#") {
			continue
		}
		key, err := parseKeyLine(line, now)
		if err == nil && key.unenforced != "" {
			barred = append(barred, key)
		}
		if err == nil {
			err = key.checkNotAmong(barred)
		}
		if err != nil {
			warnings = append(warnings, fmt.Sprintf("%s:%d: refused: %v", path, i+1, err))
			continue
		}
		keys = append(keys, key)
	}
	return keys, warnings, nil
}

// checkNotAmong keeps a later line from lifting a restriction that sshd, which takes the first, would apply.
func (k *authorizedKey) checkNotAmong(barred []authorizedKey) error {
	for _, other := range barred {
		if k.authority == other.authority && sameKey(k.key, other.key) {
			return fmt.Errorf("cannot enforce this key's %s option", other.unenforced)
		}
	}
	return nil
}

func parseKeyLine(line string, now time.Time) (authorizedKey, error) {
	key, _, options, _, err := gossh.ParseAuthorizedKey([]byte(line))
	if err != nil {
		return authorizedKey{}, errors.New("not of the form [OPTIONS] TYPE KEY [COMMENT]")
	}
	if _, ok := key.(*gossh.Certificate); ok {
		return authorizedKey{}, errors.New("a certificate; list its signer with cert-authority")
	}
	k := authorizedKey{key: key}
	for _, option := range options {
		if err := k.setOption(option); err != nil {
			return authorizedKey{}, err
		}
	}
	if k.principals != nil && !k.authority {
		return authorizedKey{}, errors.New("principals needs cert-authority")
	}
	if !k.expiry.IsZero() && now.After(k.expiry) {
		return authorizedKey{}, fmt.Errorf("expiry-time %s has passed", k.expiry.Format(time.DateTime))
	}
	return k, nil
}

func (k *authorizedKey) setOption(option string) error {
	name, quoted, hasValue := strings.Cut(option, "=")
	name = strings.ToLower(name)
	if !hasValue {
		return k.setFlag(name)
	}
	value, ok := unquote(quoted)
	if !ok {
		return fmt.Errorf("the value of %q needs double quotes around it", name)
	}
	return k.setValue(name, value)
}

// unquote reads a value in double quotes, where \" is the only escape.
func unquote(quoted string) (string, bool) {
	inner, opened := strings.CutPrefix(quoted, `"`)
	inner, closed := strings.CutSuffix(inner, `"`)
	strayQuote := strings.Count(inner, `"`) != strings.Count(inner, `\"`)
	return strings.ReplaceAll(inner, `\"`, `"`), opened && closed && !strayQuote
}

func (k *authorizedKey) setFlag(name string) error {
	switch name {
	case "cert-authority":
		k.authority = true
	case "restrict", "no-pty":
		k.noTerminal = true
	case "pty":
		k.noTerminal = false
	case "no-touch-required":
		k.noTouch = true
	case "touch-required":
		k.noTouch = false
	case "verify-required":
		k.unenforced = name
	case "no-agent-forwarding", "no-port-forwarding", "no-x11-forwarding", "no-user-rc", "no-verify-required",
		"agent-forwarding", "port-forwarding", "x11-forwarding", "user-rc":
		// The server does none of these for anyone.
	default:
		return fmt.Errorf("unknown option %q", name)
	}
	return nil
}

func (k *authorizedKey) setValue(name, value string) error {
	switch name {
	case "from":
		return k.setFrom(value)
	case "expiry-time":
		return k.setExpiry(value)
	case "principals":
		return k.setPrincipals(value)
	case "command", "environment":
		k.unenforced = name
	case "permitopen", "permitlisten", "tunnel":
		// These narrow forwarding, which no one gets.
	default:
		return fmt.Errorf("unknown option %q", name+"=")
	}
	return nil
}

func (k *authorizedKey) setFrom(list string) error {
	if k.from != nil {
		return errors.New("from is given twice")
	}
	patterns, err := parseAddressPatterns(list)
	if err != nil {
		return fmt.Errorf("from: %w", err)
	}
	k.from = patterns
	return nil
}

func (k *authorizedKey) setPrincipals(list string) error {
	if k.principals != nil {
		return errors.New("principals is given twice")
	}
	if list == "" {
		return errors.New("principals is empty")
	}
	k.principals = strings.Split(list, ",")
	return nil
}

// setExpiry reads a local time, or with Z one in UTC. Of several, the earliest holds.
func (k *authorizedKey) setExpiry(value string) error {
	zone := time.Local
	digits, universal := strings.CutSuffix(strings.ToUpper(value), "Z")
	if universal {
		zone = time.UTC
	}
	for _, layout := range []string{"20060102", "200601021504", "20060102150405"} {
		expiry, err := time.ParseInLocation(layout, digits, zone)
		if err != nil || len(digits) != len(layout) || expiry.IsZero() {
			continue
		}
		if k.expiry.IsZero() || expiry.Before(k.expiry) {
			k.expiry = expiry
		}
		return nil
	}
	return fmt.Errorf("expiry-time %q is not YYYYMMDD[HHMM[SS]][Z]", value)
}

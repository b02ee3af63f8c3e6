package server

import (
	"errors"
	"fmt"
	"net/netip"
	"path"
	"slices"
	"strings"
)

// addressPatterns is the list of a from= option.
type addressPatterns []addressPattern

// addressPattern is a network, or else a wildcard for the address as it is written.
type addressPattern struct {
	negated  bool
	network  netip.Prefix
	wildcard string
}

func parseAddressPatterns(list string) (addressPatterns, error) {
	var patterns addressPatterns
	for text := range strings.SplitSeq(strings.ToLower(list), ",") {
		pattern, err := parseAddressPattern(text)
		if err != nil {
			return nil, err
		}
		patterns = append(patterns, pattern)
	}
	if !slices.ContainsFunc(patterns, func(p addressPattern) bool { return !p.negated }) {
		return nil, errors.New("every pattern is negated, so no address matches")
	}
	return patterns, nil
}

// parseAddressPattern refuses host names. They are never looked up, so a negated one would keep no one out.
func parseAddressPattern(text string) (addressPattern, error) {
	text, negated := strings.CutPrefix(text, "!")
	if isAddressWildcard(text) {
		return addressPattern{negated: negated, wildcard: text}, nil
	}
	network, err := parseNetwork(text)
	return addressPattern{negated: negated, network: network}, err
}

func isAddressWildcard(text string) bool {
	alphabet := "*?.0123456789"
	if strings.Contains(text, ":") {
		alphabet += ":abcdef"
	}
	return strings.ContainsAny(text, "*?") && strings.Trim(text, alphabet) == ""
}

func parseNetwork(text string) (netip.Prefix, error) {
	if address, err := netip.ParseAddr(text); err == nil && address.Zone() == "" {
		address = address.Unmap()
		return netip.PrefixFrom(address, address.BitLen()), nil
	}
	network, err := netip.ParsePrefix(text)
	if err != nil {
		return netip.Prefix{}, fmt.Errorf("%q is not an address or network; host names are not looked up", text)
	}
	if network != network.Masked() {
		return netip.Prefix{}, fmt.Errorf("%s has bits set beyond its mask", text)
	}
	return network, nil
}

// allow reports whether some pattern matches the address and no negated one does.
func (patterns addressPatterns) allow(address netip.Addr) bool {
	allowed := false
	for _, pattern := range patterns {
		if !pattern.matches(address) {
			continue
		}
		if pattern.negated {
			return false
		}
		allowed = true
	}
	return allowed
}

func (p addressPattern) matches(address netip.Addr) bool {
	if p.wildcard == "" {
		return p.network.Contains(address)
	}
	matched, _ := path.Match(p.wildcard, address.String()) // its alphabet cannot spell a malformed pattern
	return matched
}

package server

import (
	"bytes"
	"net/netip"
	"slices"
	"time"

	gossh "golang.org/x/crypto/ssh"
)

// These name the extensions and critical options of logins and certificates. All but the first are OpenSSH's.
const (
	noTerminal     = "no-pty"
	permitTerminal = "permit-pty"
	noTouch        = "no-touch-required"
	sourceAddress  = "source-address"
)

// keyOffer is a client's request to log in with a key or a certificate.
type keyOffer struct {
	key     gossh.PublicKey
	user    string
	address netip.Addr
	time    time.Time
}

func sameKey(a, b gossh.PublicKey) bool { return bytes.Equal(a.Marshal(), b.Marshal()) }

// admit returns what this line lets the offer do, if it lets it in.
func (k *authorizedKey) admit(offer keyOffer) (*gossh.Permissions, bool) {
	if k.from != nil && !k.from.allow(offer.address) {
		return nil, false
	}
	if certificate, ok := offer.key.(*gossh.Certificate); ok {
		return k.certifiedPermissions(certificate), k.certifies(certificate, offer)
	}
	return k.permissions(), !k.authority && sameKey(k.key, offer.key)
}

func (k *authorizedKey) permissions() *gossh.Permissions {
	extensions := map[string]string{}
	if k.noTerminal {
		extensions[noTerminal] = ""
	}
	if k.noTouch {
		extensions[noTouch] = ""
	}
	return &gossh.Permissions{Extensions: extensions}
}

// certifiedPermissions allows only what both the line and the certificate do.
func (k *authorizedKey) certifiedPermissions(certificate *gossh.Certificate) *gossh.Permissions {
	permissions := k.permissions()
	permissions.CriticalOptions = certificate.CriticalOptions // the library enforces source-address from here
	if !hasExtension(certificate, permitTerminal) {
		permissions.Extensions[noTerminal] = ""
	}
	if !hasExtension(certificate, noTouch) {
		delete(permissions.Extensions, noTouch)
	}
	return permissions
}

func hasExtension(certificate *gossh.Certificate, name string) bool {
	_, ok := certificate.Extensions[name]
	return ok
}

// certifies reports whether this line's authority vouches for the offer, on terms that the server can enforce.
func (k *authorizedKey) certifies(certificate *gossh.Certificate, offer keyOffer) bool {
	if !k.authority || !sameKey(k.key, certificate.SignatureKey) {
		return false
	}
	if certificate.CertType != gossh.UserCert || signedWithSHA1(certificate) {
		return false
	}
	// The library would waive the touch on the certificate's word alone.
	if hasExtension(certificate, noTouch) && !k.noTouch {
		return false
	}
	principal, ok := k.principalFor(certificate, offer.user)
	if !ok {
		return false
	}
	checker := gossh.CertChecker{
		SupportedCriticalOptions: []string{sourceAddress},
		Clock:                    func() time.Time { return offer.time },
	}
	return checker.CheckCert(principal, certificate) == nil
}

// signedWithSHA1 finds the signatures that sshd's default CASignatureAlgorithms leaves out.
func signedWithSHA1(certificate *gossh.Certificate) bool {
	return slices.Contains([]string{"ssh-rsa", "ssh-dss"}, certificate.Signature.Format)
}

// principalFor returns the name that the certificate must hold: one of principals=, or else the user's.
func (k *authorizedKey) principalFor(certificate *gossh.Certificate, user string) (string, bool) {
	if k.principals == nil {
		return user, true
	}
	for _, principal := range k.principals {
		if principal != "" && slices.Contains(certificate.ValidPrincipals, principal) {
			return principal, true
		}
	}
	return "", false
}

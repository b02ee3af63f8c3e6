package catalog

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/suggest"
)

// offer is a model that has no file in the catalog's folder.
type offer struct {
	name  string
	model *dynamics.Model
}

// Offer puts a model on offer, in place of an earlier one of its name, and returns the target that opens it.
// That is its own name, unless another model has that or it would not pass as one word.
func (c *Catalog) Offer(m *dynamics.Model) string {
	c.parsed.lock.Lock()
	i := slices.IndexFunc(c.parsed.offered, func(o offer) bool { return o.model.Name == m.Name })
	if i >= 0 {
		defer c.parsed.lock.Unlock()
		c.parsed.offered[i].model = m
		return c.parsed.offered[i].name
	}
	c.parsed.lock.Unlock()
	name := freeName(m.Name, c.Names())
	c.parsed.lock.Lock()
	defer c.parsed.lock.Unlock()
	c.parsed.offered = append(c.parsed.offered, offer{name, m})
	return name
}

// commandNames would be taken for commands, were they the names of models.
const commandNames = "list analyze simulate bifurcate orbit cycles regimes check export serve help completion"

func freeName(wanted string, taken []string) string {
	notInWord := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' }
	name := cmp.Or(strings.Join(strings.FieldsFunc(wanted, notInWord), "-"), "lesson")
	taken = append(taken, strings.Fields(commandNames)...)
	for suggest.Index(name, taken) >= 0 {
		name = "presented-" + name
	}
	return name
}

func (c *Catalog) offeredNames() []string {
	c.parsed.lock.Lock()
	defer c.parsed.lock.Unlock()
	var names []string
	for _, o := range c.parsed.offered {
		names = append(names, o.name)
	}
	return names
}

func (c *Catalog) offerNamed(name string) (offer, bool) {
	c.parsed.lock.Lock()
	defer c.parsed.lock.Unlock()
	for _, o := range c.parsed.offered {
		if strings.EqualFold(o.name, name) {
			return o, true
		}
	}
	return offer{}, false
}

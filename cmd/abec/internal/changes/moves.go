package changes

import (
	"slices"
	"strings"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// maxGuesses bounds the proofs spent on finding where one policy came from. Past
// it the policy counts as added, which hides nothing.
const maxGuesses = 64

// A policy is one version of one.
type policy struct {
	path string
	file *lang.File
	def  *lang.Definition
	// other is its other version, once that is found.
	other *policy
	// settled stops the search for other.
	settled bool
}

// A pair is the two versions of a policy, of which one may be nil.
type pair struct{ before, after *policy }

func link(old, now *policy) { old.other, now.other, old.settled, now.settled = now, old, true, true }

// An address is a policy's name and the end of its path.
type address struct{ tail, name string }

// address keeps the last n elements of the path, or all of them if it has fewer.
func (p *policy) address(n int) address {
	elements := strings.Split(p.path, "/")
	return address{strings.Join(elements[max(0, len(elements)-n):], "/"), p.def.Name}
}

func byAddress(policies []*policy, n int) map[address][]*policy {
	groups := map[address][]*policy{}
	for _, p := range policies {
		groups[p.address(n)] = append(groups[p.address(n)], p)
	}
	return groups
}

func (c *comparison) policiesOf(side Folder) (policies []*policy) {
	for _, path := range c.paths {
		if file := side.Files[path]; file != nil {
			for _, def := range file.Policies {
				policies = append(policies, &policy{path: path, file: file, def: def})
			}
		}
	}
	return policies
}

// pairPolicies returns the new policies with their old versions, then the removed
// ones. No policy is in two pairs, so a copy is added.
func (c *comparison) pairPolicies() (pairs []pair) {
	olds, news := c.policiesOf(c.before), c.policiesOf(c.after)
	depth := 0
	for _, path := range c.paths {
		depth = max(depth, strings.Count(path, "/")+1)
	}
	stayed := byAddress(olds, depth)
	for _, now := range news {
		if old := stayed[now.address(depth)]; old != nil {
			link(old[0], now)
		}
	}
	// The most alike paths go first, or two files that moved could swap their
	// contents unseen.
	for n := depth - 1; n >= 0; n-- {
		c.findMoves(olds, news, n)
	}
	// A file's only policy may gain or lose its name. This comes last, as the name
	// may be that of a narrower policy from elsewhere.
	only := map[string]*policy{}
	for _, old := range olds {
		if old.other == nil && len(old.file.Policies) == 1 {
			only[old.path] = old
		}
	}
	for _, now := range news {
		if old := only[now.path]; old != nil && !now.settled && len(now.file.Policies) == 1 && (old.def.Name == "" || now.def.Name == "") {
			link(old, now)
		}
		pairs = append(pairs, pair{now.other, now})
	}
	for _, old := range olds {
		if old.other == nil {
			pairs = append(pairs, pair{before: old})
		}
	}
	return pairs
}

// findMoves pairs policies that share a name and the last n elements of their
// paths. A name that only one policy has in each folder says which policy it is.
// Any other pairing is a guess, and needs a proof that nothing changed.
func (c *comparison) findMoves(olds, news []*policy, n int) {
	oldGroups, oldNames, newNames := byAddress(olds, n), byAddress(olds, 0), byAddress(news, 0)
	for _, now := range news {
		at := now.address(n)
		if now.settled || at.name == "" && c.before.Files[now.path] != nil {
			continue // a bare policy is known by its file, which did not move
		}
		candidates := slices.DeleteFunc(slices.Clone(oldGroups[at]), func(old *policy) bool {
			return old.settled || at.name == "" && c.after.Files[old.path] != nil
		})
		if len(candidates) == 0 {
			continue
		}
		now.settled = true
		if name := now.address(0); at.name != "" && len(oldNames[name]) == 1 && len(newNames[name]) == 1 {
			link(candidates[0], now)
		} else if old := c.findEquivalent(candidates, now); old != nil {
			link(old, now)
		}
	}
}

// findEquivalent returns a candidate that is proved to mean the same as now, or nil.
func (c *comparison) findEquivalent(candidates []*policy, now *policy) *policy {
	var sameFile, sameText, rest []*policy
	for _, old := range candidates {
		switch {
		case old.file.Text == now.file.Text:
			sameFile = append(sameFile, old)
		case old.file.Excerpt(old.def.Span) == now.file.Excerpt(now.def.Span):
			sameText = append(sameText, old)
		default:
			rest = append(rest, old)
		}
	}
	for _, old := range slices.Concat(sameFile, sameText, rest)[:min(len(candidates), maxGuesses)] {
		if diff, err := c.diff(pair{old, now}); err == nil && diff.Policies[0].Verdict == compiler.Equivalent {
			return old
		}
	}
	return nil
}

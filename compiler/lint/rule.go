package lint

import (
	"errors"
	"fmt"

	"github.com/abec/abec/compiler/internal/lookalike"
	"github.com/abec/abec/lang"
)

// Rule describes one kind of finding.
type Rule struct {
	// Name is stable, and is the Code of the rule's findings.
	Name string
	// Severity is that of most of its findings.
	Severity lang.Severity
	// Summary says in one sentence what the rule finds.
	Summary string
}

// rule is a Rule and its implementation, which is at most one of the functions.
type rule struct {
	Rule
	// required marks an error that no option or comment can silence.
	required bool
	// run examines one policy text.
	run func(*pass)
	// runOnNames examines the names of all the texts in a source together.
	runOnNames func(*nameTable)
}

// rules is in the order in which they run, which is also the order in which
// their fixes are preferred where they overlap.
var rules []*rule

// The table is filled here because one rule, bad-ignore, consults it.
func init() {
	rules = []*rule{
		syntaxRule, encodingRule, importRule, typeRule, limitRule,
		outOfRangeRule, reversedRangeRule, impossibleThresholdRule,
		neverSatisfiableRule, emptyRangeRule, anyValueRule, redundantRule,
		trivialThresholdRule, countedTwiceRule, exclusiveRangeRule, mixedAndOrRule,
		nearMissRule, confusableRule, invisibleRule, tagAndNumberRule, unusedRule,
		undeclaredNumberRule, undeclaredAttributeRule, lookalikeTagRule, quotedAttributeRule, maxSharesRule, targetUnsupportedRule,
		openABETwoValuesRule, openABETimeZoneRule, openABETimeNameRule, openABEDoubleColonRule, openABEOneNameRule, openABEWidthRule,
		unprovedRule, badIgnoreRule,
	}
}

// Rules lists every rule.
func Rules() []Rule {
	list := make([]Rule, len(rules))
	for i, r := range rules {
		list[i] = r.Rule
	}
	return list
}

// checkOptional returns nil if name is a rule that may be silenced.
func checkOptional(name string) error {
	for _, r := range rules {
		switch {
		case r.Name != name:
		case r.required:
			return errors.New("it is an error that stops the policy from compiling")
		default:
			return nil
		}
	}
	for _, r := range rules {
		if lookalike.Pairs([]string{name, r.Name}) != nil {
			return fmt.Errorf("there is no such rule; did you mean %s?", r.Name)
		}
	}
	return errors.New("there is no such rule; 'abec lint --rules' lists them")
}

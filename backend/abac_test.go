package backend_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/abec/abec/lang"
)

// A caseStudy is a file of the ABAC Lab's, translated.
type caseStudy struct {
	// source has a policy for each action.
	source  string
	actions []string
	// users and resources hold a JSON list for each ID.
	users, resources map[string]string
}

// An abacValue is one atom, or a set of them in braces.
type abacValue struct {
	atoms []string
	isSet bool
}

func readABACValue(text string) abacValue {
	text = strings.TrimSpace(text)
	if inner, isSet := strings.CutPrefix(text, "{"); isSet {
		return abacValue{strings.FieldsFunc(strings.TrimSuffix(inner, "}"), func(r rune) bool { return r == ',' || unicode.IsSpace(r) }), true}
	}
	return abacValue{atoms: []string{text}}
}

// quoted writes each atom as a string, which JSON and abec spell alike.
func (v abacValue) quoted() string {
	text, _ := json.Marshal(append([]string{}, v.atoms...))
	return string(text[1 : len(text)-1])
}

var (
	abacStatement = regexp.MustCompile(`(?s)^\s*(\w+)\s*\((.*?)\)[ \t;]*(?:\n|$)`)
	abacComment   = regexp.MustCompile(`(?m)(^|[\s)])#.*$`)
	abacItem      = regexp.MustCompile(`(?:[^,{]|\{[^}]*\})+`)
	abacCondition = regexp.MustCompile(`(?s)^\s*([^\s\[\]>=]+)\s*([\[\]>=])\s*(\S.*?)\s*$`)
)

// abacItems splits text at the commas outside braces.
func abacItems(text string) []string {
	return slices.DeleteFunc(abacItem.FindAllString(text, -1), func(item string) bool { return strings.TrimSpace(item) == "" })
}

// An abacTranslator gives every attribute the type string, or set of string if any
// entity gives it a set. Where both occur, an atom is taken as a set of one.
type abacTranslator struct {
	isSet    map[string]bool
	entities map[string]map[string]map[string]abacValue // by side, ID and name
}

func translateABAC(text string) (*caseStudy, error) {
	tr := abacTranslator{map[string]bool{}, map[string]map[string]map[string]abacValue{"user": {}, "resource": {}}}
	var rules []string
	text = abacComment.ReplaceAllString(strings.NewReplacer("\uFEFF", "", "\r\n", "\n").Replace(text), "$1")
	for strings.TrimSpace(text) != "" {
		m := abacStatement.FindStringSubmatch(text)
		if m == nil {
			return nil, fmt.Errorf("cannot read %.60q", text)
		}
		switch text = text[len(m[0]):]; m[1] {
		case "rule":
			rules = append(rules, m[2])
		case "userAttrib":
			tr.entity("user", "uid", abacItems(m[2]))
		case "resourceAttrib":
			tr.entity("resource", "rid", abacItems(m[2]))
		default:
			return nil, fmt.Errorf("unknown statement %s", m[1])
		}
	}

	branches := map[string][]string{}
	for _, rule := range rules {
		parts := append(strings.Split(rule, ";"), "", "", "")
		condition, err := tr.rule(parts[0], parts[1], parts[3])
		if err != nil {
			return nil, fmt.Errorf("rule(%s): %w", rule, err)
		}
		for _, action := range readABACValue(parts[2]).atoms {
			branches[action] = append(branches[action], "("+condition+")")
		}
	}
	c := &caseStudy{source: "option strict\n", actions: slices.Sorted(maps.Keys(branches)), users: tr.lists("user"), resources: tr.lists("resource")}
	for _, name := range slices.Sorted(maps.Keys(tr.isSet)) {
		c.source += "attr " + lang.Quote(name) + map[bool]string{false: ": string\n", true: ": set of string\n"}[tr.isSet[name]]
	}
	c.source += "tag " + anyUser + ", " + anyResource + "\n"
	for _, action := range c.actions {
		c.source += "policy " + lang.Quote(action) + " =\n    " + strings.Join(branches[action], "\n    or ") + "\n"
	}
	return c, nil
}

// Every user and every resource has one of these tags. A rule that says nothing of
// a side asks for its tag, since a key or a file must ask for something.
const anyUser, anyResource = "user.is:any", "resource.is:any"

func (tr abacTranslator) entity(side, idName string, items []string) {
	id := strings.TrimSpace(items[0])
	values := map[string]abacValue{}
	for _, item := range append(items[1:], idName+"="+id) {
		name, text, _ := strings.Cut(item, "=")
		name, value := side+"."+strings.TrimSpace(name), readABACValue(text)
		values[name], tr.isSet[name] = value, tr.isSet[name] || value.isSet
	}
	tr.entities[side][id] = values
}

func (tr abacTranslator) lists(side string) map[string]string {
	lists := map[string]string{}
	for id, values := range tr.entities[side] {
		object := map[string]json.RawMessage{side + ".is:any": json.RawMessage("true")}
		for name, value := range values {
			if object[name] = json.RawMessage(value.quoted()); tr.isSet[name] {
				object[name] = json.RawMessage("[" + value.quoted() + "]")
			}
		}
		text, _ := json.Marshal(object)
		lists[id] = string(text)
	}
	return lists
}

func (tr abacTranslator) rule(onUser, onResource, between string) (string, error) {
	var conditions []string
	for i, part := range []string{onUser, onResource, between} {
		items := abacItems(part)
		if len(items) == 0 && i < 2 && len(abacItems(between)) == 0 {
			conditions = append(conditions, []string{anyUser, anyResource}[i])
		}
		for _, item := range items {
			m := abacCondition.FindStringSubmatch(item)
			switch {
			case m == nil:
				return "", fmt.Errorf("cannot read %q", item)
			case i < 2:
				conditions = append(conditions, tr.condition([]string{"user.", "resource."}[i]+m[1], m[2], readABACValue(m[3])))
			default:
				conditions = append(conditions, tr.relation("user."+m[1], m[2], "resource."+m[3]))
			}
		}
	}
	return strings.Join(conditions, " and "), nil
}

// use returns a name as source and whether it is a set. One that no entity has
// gets the type that its first use suggests.
func (tr abacTranslator) use(name string, asSet bool) (string, bool) {
	if _, known := tr.isSet[name]; !known {
		tr.isSet[name] = asSet
	}
	return lang.Quote(name), tr.isSet[name]
}

func (tr abacTranslator) condition(name, op string, value abacValue) string {
	attr, isSet := tr.use(name, op == "]" || op == ">")
	switch {
	case isSet && (op == "]" || op == ">"):
		return attr + " has all {" + value.quoted() + "}"
	case isSet:
		return attr + " has any {" + value.quoted() + "}"
	case len(value.atoms) == 0:
		return attr + ` == "a" and ` + attr + ` == "b"` // in the empty set
	}
	return attr + " in {" + value.quoted() + "}"
}

func (tr abacTranslator) relation(onUser, op, onResource string) string {
	left, leftIsSet := tr.use(onUser, op == "]" || op == ">")
	right, rightIsSet := tr.use(onResource, op == "[" || op == ">")
	switch {
	case leftIsSet && rightIsSet && op == "=":
		return left + " has all " + right + " and " + right + " has all " + left
	case leftIsSet && rightIsSet:
		return left + cmp.Or(map[string]string{">": " has all "}[op], " has any ") + right
	case leftIsSet:
		return right + " in " + left
	case rightIsSet:
		return left + " in " + right
	}
	return left + " == " + right
}

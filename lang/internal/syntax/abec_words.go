package syntax

func statementKind(word string) kind {
	switch Keyword(lowerKeyword(word)) {
	case AttrKeyword:
		return tAttr
	case TagKeyword:
		return tTag
	case LetKeyword:
		return tLet
	case PolicyKeyword:
		return tPolicy
	case TestKeyword:
		return tTest
	}
	return tName
}

// markKeywords finds the words that are keywords only in their place, so that
// "test", "policy" and "as" remain good names everywhere else. No expression
// has two names in a row, which is what tells them apart.
func (s *scanner) markKeywords() {
	statement, start := tEnd, 0
	for i := range s.tokens {
		t := &s.tokens[i]
		if t.kind == tNot && s.at(i+1).kind == tIn {
			t.kind = tNotIn
		}
		if t.kind != tName {
			continue
		}
		switch {
		case s.isWord(i, statement, i-start):
			t.kind = tWord
		case s.namesSet(i):
		case s.directive(i) != tName:
			t.kind = s.directive(i)
			statement, start = t.kind, i
		case s.opensStatement(i):
			t.kind = statementKind(s.text(*t))
			statement, start = t.kind, i
		}
	}
}

// isWord reports whether the name at token i is a keyword of the grammar. It is
// the nth token of the latest statement that a keyword started. A word may count
// only where a name would be an error, so that it takes no name from anyone.
func (s *scanner) isWord(i int, statement kind, nth int) bool {
	t, prev, next := s.at(i), s.at(i-1), s.at(i+1)
	switch lowerKeyword(s.text(t)) {
	case "enum", "ordered":
		return statement == tAttr && (prev.kind == tColon || prev.kind == tOf && s.at(i-2).kind == tWord)
	case "set":
		return statement == tAttr && prev.kind == tColon && next.kind == tOf
	case "has":
		return isValue(prev.kind) && s.isQuantifier(next)
	case "any", "all":
		return prev.kind == tWord && lowerKeyword(s.text(prev)) == "has"
	case "as":
		return statement == tAttr && endsOperand(prev.kind) && (!t.first || next.kind == tName && !next.first)
	case Ladder: // a parenthesis on the next line starts a policy
		return statement == tAttr && prev.kind == tWord && next.kind == tOpen && !next.first
	case "allows", "denies":
		return statement == tTest && nth <= 2 && (next.kind != tName || nth == 2)
	}
	return false
}

func (s *scanner) isQuantifier(t token) bool {
	word := lowerKeyword(s.text(t))
	return t.kind == tName && (word == "any" || word == "all")
}

// namesSet reports whether "has any" or "has all" follows token i on its line,
// which is then an attribute even if it is spelt like a keyword.
func (s *scanner) namesSet(i int) bool {
	has, quantifier := s.at(i+1), s.at(i+2)
	return !has.first && !quantifier.first && lowerKeyword(s.text(has)) == "has" && s.isQuantifier(quantifier)
}

// directive returns tImport or tOption if token i starts that statement, and
// otherwise tName. The two words were names before they were keywords, so they
// count only where no name could stand: before an operand on the same line.
func (s *scanner) directive(i int) kind {
	t, prev, next := s.at(i), s.at(i-1), s.at(i+1)
	if t.kind != tName || next.first || s.namesSet(i) || next.kind != tName && next.kind != tString ||
		!t.first && !endsOperand(prev.kind) && prev.kind != tSemicolon {
		return tName
	}
	if word := lowerKeyword(s.text(next)); statementKind(word) != tName || word == "allows" || word == "denies" {
		return tName
	}
	switch Keyword(lowerKeyword(s.text(t))) {
	case ImportKeyword:
		return tImport
	case OptionKeyword:
		return tOption
	}
	return tName
}

func (s *scanner) opensStatement(i int) bool {
	t, prev, next := s.tokens[i], s.at(i-1), s.at(i+1)
	// "let in = ..." is no expression either, and is best explained as a let.
	after := s.at(i + 2).kind
	misnamed := isReserved(next.kind) && (after == tCompare || after == tColon || after == tComma)
	if next.kind != tName && next.kind != tString && next.kind != tBad && !misnamed || statementKind(s.text(t)) == tName {
		return false
	}
	afterStatement := endsOperand(prev.kind) || prev.kind == tEnd || prev.kind == tSemicolon
	if next.first {
		return afterStatement && statementKind(s.text(next)) == tName && s.directive(i+1) == tName
	}
	// At the start of a line it also ends a statement that was left unfinished.
	return afterStatement || t.first
}

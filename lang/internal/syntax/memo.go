package syntax

import "sync"

// Memo remembers what participle made of statements and lists, which is most of
// the cost of reading them. participle sees only the classes of tokens, and the
// literals among them. So a tree serves any run of tokens of the same shape,
// whatever its names, its constants and its place, and holds none of those.
type Memo struct {
	statements shapes[statement]
	lists      shapes[barList]
}

// maxRemembered bounds the tokens in the trees of one grammar. Each takes some 200 bytes.
const maxRemembered = 1 << 18

type shapes[G any] struct {
	mu     sync.Mutex
	known  map[string]outcome[G]
	tokens int
	key    []byte
}

// An outcome is what [grammar.parse] returned, counted from the first token.
type outcome[G any] struct {
	tree *G
	end  int
}

// parse is [grammar.parse], unless m has seen the shape of the tokens. m may be nil.
func (m *shapes[G]) parse(g *grammar[G], s *scanner, start, stop int) (*G, int) {
	if m == nil || stop-start > maxRemembered {
		return g.parse(s, start, stop)
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.key = m.key[:0]
	for _, t := range s.tokens[start:stop] {
		m.key = append(append(append(m.key, byte(g.types[t.kind])), s.literal(t)...), 0)
	}
	if known, ok := m.known[string(m.key)]; ok {
		return known.tree, start + known.end
	}
	tree, end := g.parse(s, start, stop)
	if m.tokens += stop - start; m.known == nil || m.tokens > maxRemembered {
		m.known, m.tokens = map[string]outcome[G]{}, stop-start
	}
	m.known[string(m.key)] = outcome[G]{tree, end - start}
	return tree, end
}

// ParseAbec is the function of that name, with m's help.
func (m *Memo) ParseAbec(src string, problems *Problems) *File {
	return parseAbec(src, problems, &m.statements)
}

// ParseList is the function of that name, with m's help.
func (m *Memo) ParseList(src string, problems *Problems) []Item {
	return parseList(src, problems, &m.lists)
}

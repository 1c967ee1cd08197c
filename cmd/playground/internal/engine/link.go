package engine

import (
	"bytes"
	"compress/zlib"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// A link's fragment is linkVersion, a dot, and a State as JSON in zlib in unpadded
// base64url. zlib's checksum tells a link that a mail program has cut or changed.
const linkVersion = "v1"

// maxLinkState bounds the JSON, so that a short link cannot fill the memory.
const maxLinkState = 1 << 20

var errDamagedLink = errors.New("this link is cut short or damaged; ask for it again")

// Link returns the fragment that holds s, without the "#".
func (s State) Link() (string, error) {
	text, err := json.Marshal(s)
	if err != nil {
		return "", err
	}
	if len(text) > maxLinkState {
		return "", errors.New("this is too much for a link, which holds 1 MiB; send it as a file")
	}
	var packed bytes.Buffer
	w := zlib.NewWriter(&packed)
	_, err = w.Write(text)
	err = errors.Join(err, w.Close())
	return linkVersion + "." + base64.RawURLEncoding.EncodeToString(packed.Bytes()), err
}

// restore is the inverse of [State.Link].
func restore(fragment string) (State, error) {
	version, body, dotted := strings.Cut(fragment, ".")
	if version != linkVersion {
		if dotted && strings.HasPrefix(version, "v") {
			return State{}, errors.New("this link is from a later playground than this one")
		}
		return State{}, errDamagedLink
	}
	r, err := zlib.NewReader(base64.NewDecoder(base64.RawURLEncoding, strings.NewReader(body)))
	if err != nil {
		return State{}, errDamagedLink
	}
	text, err := io.ReadAll(io.LimitReader(r, maxLinkState+1))
	var s State
	if err != nil || len(text) > maxLinkState || json.Unmarshal(text, &s) != nil {
		return State{}, errDamagedLink
	}
	s = s.withDefaults()
	err = errors.Join(offered("dialect", s.Dialect, lang.Dialects()), offered("target", s.Target, backend.Targets()),
		offered("encoding", s.Encoding, lang.Encodings()), offered("effort", s.Effort, compiler.Efforts()))
	return s, err
}

// offered refuses a choice that the page's menu could not show.
func offered[T ~string](what string, choice T, menu []T) error {
	if choice == "" || slices.Contains(menu, choice) {
		return nil
	}
	return fmt.Errorf("this link asks for the %s %.40q, which this playground lacks", what, string(choice))
}

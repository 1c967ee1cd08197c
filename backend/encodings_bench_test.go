package backend_test

import (
	"bytes"
	"testing"

	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// BenchmarkEncodings times native keys under each encoding, on an empty file.
func BenchmarkEncodings(b *testing.B) {
	const example = "((Year <= 2022 and Year >= 2020) or (Year <= 1990)) and (Month >= 2 and Month <= 5)"
	master := native.Setup()
	for _, tc := range []struct{ name, source, list string }{
		{"declared", "attr Year: 1900..2155\nattr Month: 1..12\n" + example, "Year=2021|Month=3"},
		{"undeclared", example, "Year=2021|Month=3"},
		{"equality", "id == 123456789", "id=123456789"},
		{"bound", "Sent >= 2024-01-31", "Sent=2024-02-01"},
		{"stripes", "attr Hour: 0..23\nHour in {1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23}", "Hour=9"},
	} {
		file := must(lang.Parse(lang.Source{Text: tc.source}))(b)
		list := must(lang.ParseAttrs(lang.Source{Text: tc.list}, file.Schema))(b)
		for _, encoding := range lang.Encodings() {
			policy := must(compiler.CompileFile(b.Context(), file, compiler.Options{Encoding: encoding}))(b)
			var ciphertext bytes.Buffer
			encrypt := func(b *testing.B) {
				ciphertext.Reset()
				if err := must(native.Encrypt(&ciphertext, master.PublicKey(), list, encoding))(b).Close(); err != nil {
					b.Fatal(err)
				}
			}
			encrypt(b)

			name := tc.name + "/" + string(encoding)
			for _, scheme := range []native.Scheme{native.FABEO, native.GPSW} {
				key := must(master.KeyGen(policy, scheme))(b)
				b.Run(name+"/"+string(scheme)+"/keygen", func(b *testing.B) {
					for b.Loop() {
						must(master.KeyGen(policy, scheme))(b)
					}
					b.ReportMetric(float64(policy.After), "shares")
					b.ReportMetric(float64(len(key.Bytes())), "key-bytes")
				})
				b.Run(name+"/"+string(scheme)+"/decrypt", func(b *testing.B) {
					for b.Loop() {
						must(native.Decrypt(bytes.NewReader(ciphertext.Bytes()), key))(b)
					}
					b.ReportMetric(float64(ciphertext.Len()), "file-bytes")
				})
			}
		}
	}
}

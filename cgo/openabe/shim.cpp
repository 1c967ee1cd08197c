//go:build openabe && cgo

#include "shim.h"

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <iostream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

#include <openabe/openabe.h>

struct oabe_context {
  // Keys and ciphertexts cross the shim as raw bytes, not base64.
  explicit oabe_context(const std::string &scheme) : abe(scheme, false) {}
  oabe::OpenABECryptoContext abe;
};

namespace {

struct Output {
  long number = 0;
  std::string bytes;
};

// OpenABE explains a syntax error only on std::cerr. This collects the text for
// the error message instead.
class Complaints {
public:
  Complaints() : saved_(std::cerr.rdbuf(text_.rdbuf())) {}
  ~Complaints() { std::cerr.rdbuf(saved_); }
  std::string after(const std::string &what) const { return what + "\n" + text_.str(); }

private:
  std::ostringstream text_;
  std::streambuf *saved_;
};

// OpenABE logs every denied decryption to C's stderr. Swapping the stream, where
// the C library allows it, leaves Go's own standard error alone.
class Silence {
#if defined(__GLIBC__) || defined(__APPLE__)
public:
  Silence() : saved_(stderr) {
    static FILE *const sink = std::fopen("/dev/null", "we");
    if (sink) stderr = sink;
  }
  ~Silence() { stderr = saved_; }

private:
  FILE *saved_;
#endif
};

std::string str(oabe_bytes b) { return b.size ? std::string(b.data, b.size) : std::string(); }

oabe_result result(bool failed, long number, const std::string &bytes) {
  char *data = static_cast<char *>(std::malloc(bytes.size() + 1));
  if (!data) return oabe_result{1, 0, nullptr, 0};
  std::memcpy(data, bytes.data(), bytes.size());
  return oabe_result{failed, number, data, bytes.size()};
}

// guard runs body and turns whatever it throws into a failed result. OpenABE
// throws bare error codes as well as exceptions.
template <typename Body> oabe_result guard(Body body) noexcept {
  try {
    Silence silence;
    Complaints complaints;
    try {
      Output out;
      body(out);
      return result(false, out.number, out.bytes);
    } catch (oabe::OpenABE_ERROR code) {
      return result(true, 0, complaints.after(oabe::OpenABE_errorToString(code)));
    } catch (const std::exception &e) {
      return result(true, 0, complaints.after(e.what()));
    }
  } catch (...) {
    return oabe_result{1, 0, nullptr, 0};
  }
}

std::unique_ptr<oabe::OpenABEPolicy> parsePolicy(oabe_bytes text) {
  auto policy = oabe::createPolicyTree(str(text));
  if (!policy) throw std::invalid_argument("invalid policy");
  return policy;
}

} // namespace

oabe_result oabe_init(void) {
  return guard([](Output &) { oabe::InitializeOpenABE(); });
}

oabe_result oabe_generate(oabe_bytes entropy, size_t size) {
  return guard([&](Output &out) {
    oabe::OpenABEByteString seed, nonce, bytes;
    seed += str(entropy);
    nonce += std::string(16, 'n');
    oabe::OpenABECTR_DRBG generator(seed);
    generator.setSeed(nonce);
    generator.getRandomBytes(&bytes, size);
    out.bytes = bytes.toString();
  });
}

oabe_result oabe_leaves(oabe_bytes text) {
  return guard([&](Output &out) {
    auto policy = parsePolicy(text);
    std::vector<oabe::OpenABETreeNode *> todo{policy->getRootNode()};
    while (!todo.empty()) {
      oabe::OpenABETreeNode *node = todo.back();
      todo.pop_back();
      if (node->getNodeType() == oabe::GATE_TYPE_LEAF) out.number++;
      for (uint32_t i = 0; i < node->getNumSubnodes(); i++) todo.push_back(node->getSubnode(i));
    }
  });
}

oabe_result oabe_satisfies(oabe_bytes text, oabe_bytes attrs) {
  return guard([&](Output &out) {
    auto policy = parsePolicy(text);
    auto list = oabe::createAttributeList(str(attrs));
    if (!list) throw std::invalid_argument("invalid attribute list");
    out.number = oabe::checkIfSatisfied(policy.get(), list.get()).first;
  });
}

oabe_result oabe_new(oabe_bytes scheme, oabe_context **c) {
  return guard([&](Output &) { *c = new oabe_context(str(scheme)); });
}

void oabe_free(oabe_context *c) { delete c; }

oabe_result oabe_setup(oabe_context *c) {
  return guard([&](Output &) { c->abe.generateParams(); });
}

oabe_result oabe_keygen(oabe_context *c, oabe_bytes id, oabe_bytes input) {
  return guard([&](Output &) { c->abe.keygen(str(input), str(id)); });
}

oabe_result oabe_delete_key(oabe_context *c, oabe_bytes id) {
  return guard([&](Output &) { c->abe.deleteKey(str(id)); });
}

oabe_result oabe_encrypt(oabe_context *c, oabe_bytes input, oabe_bytes plaintext) {
  return guard([&](Output &out) { c->abe.encrypt(str(input), str(plaintext), out.bytes); });
}

oabe_result oabe_decrypt(oabe_context *c, oabe_bytes id, oabe_bytes ciphertext) {
  return guard([&](Output &out) { out.number = c->abe.decrypt(str(id), str(ciphertext), out.bytes); });
}

oabe_result oabe_export(oabe_context *c, oabe_key_kind kind, oabe_bytes id) {
  return guard([&](Output &out) {
    switch (kind) {
    case OABE_PUBLIC: return c->abe.exportPublicParams(out.bytes);
    case OABE_MASTER: return c->abe.exportSecretParams(out.bytes);
    case OABE_USER: return c->abe.exportUserKey(str(id), out.bytes);
    }
  });
}

oabe_result oabe_import(oabe_context *c, oabe_key_kind kind, oabe_bytes id, oabe_bytes blob) {
  return guard([&](Output &) {
    switch (kind) {
    case OABE_PUBLIC: return c->abe.importPublicParams(str(blob));
    case OABE_MASTER: return c->abe.importSecretParams(str(blob));
    case OABE_USER: return c->abe.importUserKey(str(id), str(blob));
    }
  });
}

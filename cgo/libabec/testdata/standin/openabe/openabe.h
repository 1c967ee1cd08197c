// A stand-in for the part of OpenABE's interface that abec_openabe.hpp uses. It
// encrypts nothing: a key or ciphertext is its input as text, and abec's reading
// of OpenABE's syntax, which is tested against recorded verdicts, decides access.
#ifndef ABEC_OPENABE_STANDIN
#define ABEC_OPENABE_STANDIN

#include <exception>
#include <map>
#include <string>

#include <abec.hpp>

namespace oabe {

inline void InitializeOpenABE() {}
inline void ShutdownOpenABE() {}

// Like OpenABE's, this is no std::runtime_error.
class ZCryptoBoxException : public std::exception {
public:
  ZCryptoBoxException(const std::string &message) : message_(message) {}
  const char *what() const noexcept override { return message_.c_str(); }

private:
  std::string message_;
};

class OpenABECryptoContext {
  using Text = const std::string &;

public:
  OpenABECryptoContext(Text scheme, bool = true) : keyPolicy_(scheme == "KP-ABE") {}
  virtual ~OpenABECryptoContext() {}

  void generateParams() {}
  void enableKeyManager(Text) {}
  void enableVerbose() {}
  void exportGlobalParams(std::string &);
  void importGlobalParams(Text);
  void exportPublicParams(std::string &blob) { blob = "public"; }
  void exportSecretParams(std::string &blob) { blob = "secret"; }
  void importPublicParams(Text) {}
  void importSecretParams(Text) {}

  void keygen(Text input, Text id, Text = "", Text = "") { keys_[id] = input; }
  void importUserKey(Text id, Text blob) { keys_[id] = blob; }
  void exportUserKey(Text id, std::string &blob) { blob = keys_.at(id); }
  bool deleteKey(Text id) { return keys_.erase(id) > 0; }

  void encrypt(Text input, Text plaintext, std::string &ciphertext) { ciphertext = input + "\n" + plaintext; }

  bool decrypt(Text id, Text ciphertext, std::string &plaintext) {
    const auto key = keys_.find(id);
    if (key == keys_.end()) return false;
    const std::string input = ciphertext.substr(0, ciphertext.find('\n'));
    const std::string &policy = keyPolicy_ ? key->second : input, &list = keyPolicy_ ? input : key->second;
    if (!abec::eval(policy, list, abec::Options().from("openabe"))) return false;
    plaintext = ciphertext.substr(input.size() + 1);
    return true;
  }

  bool decrypt(Text ciphertext, std::string &plaintext) {
    for (const auto &key : keys_) {
      if (decrypt(key.first, ciphertext, plaintext)) return true;
    }
    throw ZCryptoBoxException("no key opens this");
  }

private:
  bool keyPolicy_;
  std::map<std::string, std::string> keys_;
};

} // namespace oabe

#endif

// Makes a key and a ciphertext with plain OpenABE and with both modes of
// abec::CryptoContext, and prints their sizes. docs/real-openabe.md says how to build it.
#include <iostream>
#include <stdexcept>
#include <string>

#include <abec_openabe.hpp>

namespace {

const std::string policy = "((Year <= 2022 and Year >= 2020) or (Year <= 1990)) and (Month >= 2 and Month <= 5)";
const std::string list = "Year=2021|Month=3";
const std::string schema = "attr Year: 1900..2155\nattr Month: 1..12";

// The same code serves OpenABE's class and abec's.
template <typename Context> void roundTrip(Context &&ctx, const std::string &scheme, const std::string &label) {
  const bool keyPolicy = scheme == "KP-ABE";
  const std::string message = "the archive";
  std::string key, ciphertext, recovered;
  ctx.generateParams();
  ctx.keygen(keyPolicy ? policy : list, "key");
  ctx.encrypt(keyPolicy ? list : policy, message, ciphertext);
  if (!ctx.decrypt("key", ciphertext, recovered) || recovered != message) throw std::runtime_error("denied");
  ctx.exportUserKey("key", key);
  std::cout << scheme << " " << label << ": key " << key.size() << ", ciphertext " << ciphertext.size() << "\n";
}

} // namespace

int main() {
  oabe::InitializeOpenABE();
  int status = 0;
  try {
    const bool base64 = false;
    for (const std::string scheme : {"KP-ABE", "CP-ABE"}) {
      roundTrip(oabe::OpenABECryptoContext(scheme, base64), scheme, "plain");
      roundTrip(abec::CryptoContext(scheme, abec::Mode::Compatible, abec::Options(), base64), scheme, "compatible");
      roundTrip(abec::CryptoContext(scheme, base64), scheme, "compact");
      roundTrip(abec::CryptoContext(scheme, abec::Options().schema(schema), base64), scheme, "schema");
    }
  } catch (const std::exception &e) {
    std::cerr << e.what() << "\n";
    status = 1;
  }
  oabe::ShutdownOpenABE();
  return status;
}

// Round trips through OpenABE, key-policy and ciphertext-policy, with both of
// abec's OpenABE targets. docs/real-openabe.md says how to build it.
#include <iostream>
#include <string>

#include <abec.hpp>
#include <openabe/openabe.h>

namespace {

const std::string policy = R"(
  attr Year:  1900..2155
  attr Month: 1..12
  (Year in 2020..2022 or Year <= 1990) and Month in 2..5
)";

// Reports whether a key made from one string opens a ciphertext made from another.
bool opens(const std::string &scheme, const std::string &forKey, const std::string &forCiphertext) {
  const std::string message = "the archive";
  std::string ciphertext, recovered;
  oabe::OpenABECryptoContext ctx(scheme);
  ctx.generateParams();
  ctx.keygen(forKey, "key");
  ctx.encrypt(forCiphertext, message, ciphertext);
  return ctx.decrypt("key", ciphertext, recovered) && recovered == message;
}

// Tries both schemes, and reports whether each gives the expected verdict.
bool check(const std::string &label, const std::string &compiled, const std::string &list, bool expected) {
  const bool kp = opens("KP-ABE", compiled, list), cp = opens("CP-ABE", list, compiled);
  std::cout << label << ": KP-ABE " << (kp ? "opens" : "denies") << ", CP-ABE " << (cp ? "opens" : "denies") << "\n";
  return kp == expected && cp == expected;
}

bool run(const std::string &list) {
  const bool expected = abec::eval(policy, list).allowed;

  // The default target works with the lists that you have.
  const bool plain = check("openabe " + list, abec::compile(policy), list, expected);

  // openabe-bits is much smaller, and needs each list translated too.
  const auto bits = abec::Options().target("openabe-bits");
  return check("openabe-bits " + list, abec::compile(policy, bits), abec::attrs(list, policy, bits), expected) && plain;
}

} // namespace

int main() {
  oabe::InitializeOpenABE();
  bool ok = false;
  try {
    ok = run("Year=2021|Month=3") && run("Year=2019|Month=3");
  } catch (const std::exception &e) {
    std::cerr << e.what() << "\n";
  }
  oabe::ShutdownOpenABE();
  return ok ? 0 : 1;
}

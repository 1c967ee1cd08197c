// Tests abec::CryptoContext, on the stand-in or on a real OpenABE. Link it with
// --wrap=abec_compile, by which it counts compiles.
#include <abec_openabe.hpp>

#include <sys/wait.h>
#include <unistd.h>

#include <type_traits>
#include <vector>

#include "check.hpp"

static int compiles;

extern "C" abec_result *__real_abec_compile(const char *, size_t, const abec_option *);
extern "C" abec_result *__wrap_abec_compile(const char *source, size_t size, const abec_option *options) {
  compiles++;
  return __real_abec_compile(source, size, options);
}

namespace {

using abec::CryptoContext;
using abec::Mode;
using abec::Options;
using Plain = oabe::OpenABECryptoContext;
using Text = const std::string &;

static_assert(!std::is_convertible<CryptoContext &, Plain &>::value, "a reference to the base would skip the translation");
static_assert(!std::is_constructible<CryptoContext, const char *, const char *>::value, "a schema would turn into a bool");

const char archive[] = "((Year <= 2022 and Year >= 2020) or (Year <= 1990)) and (Month >= 2 and Month <= 5)";
const char schema[] = "attr Year: 1900..2155\nattr Month: 1..12";

// One authority of one scheme, which any context can join.
class Authority {
public:
  explicit Authority(Text name) : scheme(name) {
    Plain ctx(scheme);
    ctx.generateParams();
    ctx.exportPublicParams(public_);
    ctx.exportSecretParams(secret_);
  }

  template <typename Context> void admit(Context &ctx) const {
    ctx.importPublicParams(public_);
    ctx.importSecretParams(secret_);
  }

  // Gives the policy to one context and the list to the other, and has plain
  // OpenABE decrypt.
  template <typename A, typename B> bool opens(A &forPolicy, Text policy, B &forList, Text list) const {
    return scheme == "KP-ABE" ? roundTrip(forPolicy, policy, forList, list) : roundTrip(forList, list, forPolicy, policy);
  }

  bool opens(CryptoContext &ctx, Text policy, Text list) const { return opens(ctx, policy, ctx, list); }

  const std::string scheme;

private:
  template <typename A, typename B> bool roundTrip(A &issuer, Text forKey, B &writer, Text forCiphertext) const {
    std::string key, ciphertext, plaintext;
    issuer.keygen(forKey, "key");
    issuer.exportUserKey("key", key);
    CHECK(issuer.deleteKey("key"));
    writer.encrypt(forCiphertext, "message", ciphertext);
    Plain reader(scheme);
    reader.importPublicParams(public_);
    reader.importUserKey("key", key);
    return reader.decrypt("key", ciphertext, plaintext) && plaintext == "message";
  }

  std::string public_, secret_;
};

// What a handler for OpenABE's exceptions sees of a call, or "".
template <typename Call> std::string refusal(Call call) {
  try {
    call();
  } catch (const oabe::ZCryptoBoxException &e) {
    return e.what();
  }
  return "";
}

// Both modes must give plain OpenABE's verdicts.
void check_verdicts(const Authority &a) {
  const struct {
    const char *policy, *list;
    bool allowed;
  } cases[] = {
      {archive, "Year=2020|Month=2", true},
      {archive, "|Year=1990|Month=5|", true},
      {archive, "Year=2023|Month=3", false},
      {archive, "Year=2021|Month=6", false},
      {archive, "Year=2021", false},
      {"R&D and Staff", "R&D|Staff", true},
      {"a&&b or c", "a|b", false},
      {"a&&b or c", "a&&b", true},
      {"/srv/data and a,b and ~x and $y", "/srv/data|a,b|~x|$y", true},
      {"Floor in (2-5)", "Floor=2", false},
      {"Floor in {2-5}", "Floor=2", true},
      {"Age > 17#8", "Age=18#8", true},
      {"Age > 17#8", "Age=18", false},
      {"Date = May 1-10, 2016", "Date=May 10, 2016", true},
      {"Date = May 1-10, 2016", "Date=May 11, 2016", false},
  };
  Plain plain(a.scheme);
  CryptoContext compact(a.scheme), compatible(a.scheme, Mode::Compatible);
  a.admit(plain), a.admit(compact), a.admit(compatible);
  compact.onWarning(nullptr), compatible.onWarning(nullptr);
  for (const auto &c : cases) {
    CHECK(a.opens(plain, c.policy, plain, c.list) == c.allowed);
    CHECK(a.opens(compact, c.policy, c.list) == c.allowed);
    CHECK(a.opens(compatible, c.policy, plain, c.list) == c.allowed);
    CHECK(a.opens(plain, c.policy, compatible, c.list) == c.allowed);
  }
  CHECK(compatible.translatePolicy("(a and b) or a") == "a");

  // Old and new numbers never meet, and a tag cannot pose as a number.
  CHECK(!a.opens(compact, "x == 5", plain, "x=5") && !a.opens(plain, "x == 5", compact, "x=5"));
  CHECK(!a.opens(compact, "x == 5", compact.translateList("x=5")));
}

void check_schema(const Authority &a) {
  CryptoContext ctx(a.scheme, Options().schema(schema));
  a.admit(ctx);
  for (int year : {1900, 1990, 1991, 2019, 2020, 2022, 2023, 2155}) {
    for (int month : {1, 2, 5, 6}) {
      const bool allowed = ((year >= 2020 && year <= 2022) || year <= 1990) && month >= 2 && month <= 5;
      CHECK(a.opens(ctx, archive, "Year=" + std::to_string(year) + "|Month=" + std::to_string(month)) == allowed);
    }
  }
  CHECK(contains(refusal([&] { a.opens(ctx, archive, "Year=2021|Month=13"); }), "13"));

  // Stored data depends on these defaults.
  CHECK(ctx.translatePolicy("Month in {4-7}") == "$1/Month/1to12/p2/1");

  // abec's own syntax, in both modes.
  for (Mode mode : {Mode::Compact, Mode::Compatible}) {
    CryptoContext source(a.scheme, mode, Options().from("abec").schema("attr Dept: enum(cardio, neuro)\ntag Doctor, OnCall"));
    a.admit(source);
    CHECK(a.opens(source, "2 of (Dept == cardio, Doctor, OnCall)", "Dept=cardio|OnCall"));
    CHECK(!a.opens(source, "2 of (Dept == cardio, Doctor, OnCall)", "Dept=neuro|OnCall"));
    CHECK(contains(refusal([&] { source.translatePolicy("attr Age: uint8\nAge > 17"); }), "schema"));
  }
}

// OpenABE mixes the bits of several values, which the circuits of Mode::Compact
// take to be impossible.
void check_several_values(const Authority &a) {
  const Options declared = Options().schema("attr Ward: 1..9\nattr Dept: enum(cardio, neuro)");
  for (const Options &options : {Options(), declared, Options(declared).encoding("bits"), Options(declared).from("abec").strict(false)}) {
    CryptoContext ctx(a.scheme, options);
    a.admit(ctx);
    ctx.onWarning(nullptr);
    for (const char *list : {"Ward=3|Ward=6", "x=3#4|Nurse|x=3#8", "D=May 1, 2016|D=May 2, 2016", "D=5|D=May 1, 2016"}) {
      CHECK(contains(refusal([&] { a.opens(ctx, "Ward == 4 or Ward == 5", list); }), "two values"));
    }
    std::string crowded; // with more slips than abec reports
    for (int i = 0; i < 100; i++) crowded += "x" + std::to_string(i) + "=1|";
    CHECK(contains(refusal([&] { ctx.translateList(crowded + "Ward=3|Ward=6"); }), "Ward"));
    CHECK(a.opens(ctx, "Ward == 4 or Ward == 5", "Ward=4|Ward=4"));
  }

  CryptoContext ctx(a.scheme, Mode::Compatible);
  a.admit(ctx);
  ctx.onWarning(nullptr);
  CHECK(!a.opens(ctx, "Ward == 4 or Ward == 5", "Ward=3|Ward=6"));
  CHECK(a.opens(ctx, "(Ward == 5 and Ward == 7) or Admin", "Ward=5|Ward=7"));

  // Tags have always been free to repeat a prefix.
  CryptoContext tags(a.scheme);
  a.admit(tags);
  CHECK(a.opens(tags, "Dept:cardio and Dept:neuro", "Dept:cardio|Dept:neuro"));
}

void check_key_manager() {
  CryptoContext ctx("KP-ABE", false);
  std::string key, ciphertext, plaintext;
  ctx.generateParams();
  ctx.keygen("Floor > 2 and Staff", "key");
  ctx.exportUserKey("key", key);
  CHECK(ctx.deleteKey("key"));
  ctx.enableKeyManager("user");
  ctx.importUserKey("key", key);
  ctx.encrypt("Floor=3|Staff", "message", ciphertext);
  CHECK(ctx.decrypt(ciphertext, plaintext) && plaintext == "message");
}

void check_cache() {
  CryptoContext ctx("KP-ABE");
  const auto compiled = [&](char letter, std::size_t size) {
    const int before = compiles;
    const std::string policy(size, letter);
    CHECK(ctx.translatePolicy(policy) == policy);
    return compiles > before;
  };
  CHECK(compiled('a', 1000) && !compiled('a', 1000));

  ctx.setCacheLimit(5000); // two of these, each with its result
  CHECK(compiled('b', 1000) && !compiled('a', 1000));
  CHECK(compiled('c', 1000) && !compiled('a', 1000) && !compiled('c', 1000) && compiled('b', 1000));
  CHECK(compiled('d', 3000) && compiled('d', 3000) && !compiled('b', 1000) && !compiled('c', 1000));

  ctx.setCacheLimit(0);
  CHECK(compiled('b', 1000) && compiled('b', 1000));
}

void check_warnings() {
  CryptoContext ctx("KP-ABE", Options().schema(schema));
  std::vector<std::string> codes;
  ctx.onWarning([&](const abec::Diagnostic &d) { codes.push_back(d.code); });
  ctx.translatePolicy(archive);
  ctx.translateList("Year=2021|Month=3|Doctor");
  CHECK(codes.empty());
  ctx.translateList("Year:2021");
  ctx.translateList("Yaer=2021");
  CHECK((codes == std::vector<std::string>{"lookalike-tag", "undeclared-attribute"}));

  // A policy that the handler stopped must not pass at the second try.
  ctx.onWarning([](const abec::Diagnostic &d) { throw oabe::ZCryptoBoxException(d.code); });
  for (int i = 0; i < 2; i++) CHECK(refusal([&] { ctx.translatePolicy("Yaer > 2020"); }) == "undeclared-attribute");

  CryptoContext strict("KP-ABE", Options().schema(std::string("option strict\n") + schema));
  CHECK(contains(refusal([&] { strict.translateList("Yaer=2021"); }), "Yaer"));
}

void check_refusals() {
  CHECK(!refusal([] { CryptoContext("MA-ABE"); }).empty());
  CHECK(contains(refusal([] { CryptoContext("KP-ABE", Options().schema("attr Year 5")); }), "<schema>:1"));
  CHECK(contains(refusal([] { CryptoContext("KP-ABE", Options().set("efort", "max")); }), "efort"));
  CHECK(contains(refusal([] { CryptoContext("KP-ABE", Options().target("tkn20")); }), "Mode"));
  CHECK(contains(refusal([] { CryptoContext("KP-ABE", Mode::Compatible, Options().schema(schema)); }), "no schema"));
  CHECK(contains(refusal([] { CryptoContext("KP-ABE", Mode::Compatible, Options().assume_one_value()); }), "one value"));
  CHECK(contains(refusal([] { CryptoContext("KP-ABE", Options().from("abec")); }), "schema"));

  // OpenABE would make a key for Caf.
  CryptoContext ctx("KP-ABE", Mode::Compatible);
  try {
    ctx.keygen("Caf\xc3\xa9 and Admin", "key");
    CHECK(false);
  } catch (const abec::TranslationError &e) {
    CHECK(e.cause().status() == ABEC_BAD_INPUT && e.cause().diagnostics().at(0).start.line == 1);
  }

  const pid_t child = fork();
  if (child == 0) {
    alarm(60); // a hang must fail
    _exit(contains(refusal([&] { ctx.translatePolicy("a"); }), "child of fork") ? 0 : 1);
  }
  int status;
  CHECK(waitpid(child, &status, 0) == child && status == 0);
}

} // namespace

int main() {
  oabe::InitializeOpenABE();
  for (const char *scheme : {"KP-ABE", "CP-ABE"}) {
    const Authority authority(scheme);
    check_verdicts(authority);
    check_schema(authority);
    check_several_values(authority);
  }
  check_key_manager();
  check_cache();
  check_warnings();
  check_refusals();
  oabe::ShutdownOpenABE();
  std::cout << "ok\n";
}

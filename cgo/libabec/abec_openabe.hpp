// abec::CryptoContext stands in for oabe::OpenABECryptoContext, and translates
// each policy and attribute list on its way to OpenABE.
//
//   #include <abec_openabe.hpp>          // was <openabe/openabe.h>
//   abec::CryptoContext ctx("KP-ABE");   // was oabe::OpenABECryptoContext
//
// It needs C++11, libabec, and your own OpenABE, of which it holds nothing.
#ifndef ABEC_OPENABE_HPP
#define ABEC_OPENABE_HPP

#include <cstddef>
#include <functional>
#include <iostream>
#include <list>
#include <string>
#include <unordered_map>
#include <utility>

#include <openabe/openabe.h>

#include "abec.hpp"

namespace abec {

// Which data a CryptoContext works with. Every program that shares keys and
// ciphertexts must use one mode, and under Compact one schema and encoding.
enum class Mode {
  // For new data. Policies and lists become those of the target openabe-bits, by
  // default in the prefix encoding. A number in them never matches one in a key or
  // ciphertext of plain OpenABE. A list with two values of one number is refused.
  Compact,
  // For the data that you have. Policies become those of the target openabe, which
  // only drops what is redundant, and OpenABE's lists pass unchanged.
  Compatible,
};

// Input that abec refused, so that OpenABE never saw it. A handler for OpenABE's
// own refusals catches this too.
class TranslationError : public oabe::ZCryptoBoxException {
public:
  explicit TranslationError(const Error &cause) : oabe::ZCryptoBoxException(cause.what()), cause_(cause) {}

  // The status and the diagnostics.
  const Error &cause() const noexcept { return cause_; }

private:
  Error cause_;
};

namespace detail {

// Compiled policies by their source. The least recently used go first.
class PolicyCache {
public:
  // Returns null if there is none. The pointer lasts until the next change.
  const std::string *find(const std::string &source) {
    const auto found = entries_.find(source);
    if (found == entries_.end()) return nullptr;
    recent_.splice(recent_.begin(), recent_, found->second.place);
    return &found->second.compiled;
  }

  void insert(const std::string &source, const std::string &compiled) {
    if (cost(source, compiled) > limit_) return;
    // Whatever can throw comes before the two containers are tied together.
    std::list<const std::string *> node(1);
    const auto added = entries_.emplace(source, Entry{compiled, node.begin()});
    if (!added.second) return;
    node.front() = &added.first->first;
    recent_.splice(recent_.begin(), node);
    size_ += cost(source, compiled);
    trim();
  }

  void limit(std::size_t bytes) {
    limit_ = bytes;
    trim();
  }

private:
  struct Entry {
    std::string compiled;
    std::list<const std::string *>::iterator place;
  };

  // The constant stands for the containers' nodes, so that tiny policies count too.
  static std::size_t cost(const std::string &source, const std::string &compiled) {
    return source.size() + compiled.size() + 192;
  }

  void trim() {
    while (size_ > limit_) {
      const auto oldest = entries_.find(*recent_.back());
      size_ -= cost(oldest->first, oldest->second.compiled);
      recent_.pop_back();
      entries_.erase(oldest);
    }
  }

  std::unordered_map<std::string, Entry> entries_;
  std::list<const std::string *> recent_; // the keys of entries_, newest first
  std::size_t size_ = 0, limit_ = 4 << 20;
};

} // namespace detail

// OpenABE's context for "KP-ABE" or "CP-ABE". Like it, one thread may use it at a time.
//
// The base is private because its keygen and encrypt are not virtual: through a
// reference to it, they would skip the translation and lock readers out.
class CryptoContext : private oabe::OpenABECryptoContext {
  using Base = oabe::OpenABECryptoContext;

public:
  explicit CryptoContext(const std::string &scheme, bool base64 = true)
      : CryptoContext(scheme, Mode::Compact, Options(), base64) {}

  CryptoContext(const std::string &scheme, const Options &options, bool base64 = true)
      : CryptoContext(scheme, Mode::Compact, options, base64) {}

  // The options are those of abec.h, above all "schema". The mode chooses the
  // target, "from" defaults to openabe, and "strict" is on if "from" is abec. Bad
  // ones throw TranslationError.
  CryptoContext(const std::string &scheme, Mode mode, const Options &options = Options(), bool base64 = true)
      : Base(scheme, base64), keyPolicy_(scheme == "KP-ABE"), options_(options) {
    const auto given = [&](const char *name) { return !options.get(name).empty(); };
    if (!keyPolicy_ && scheme != "CP-ABE") refuse("the scheme must be KP-ABE or CP-ABE");
    if (given("target")) refuse("the mode chooses the target: use abec::Mode, not the option \"target\"");
    options_.target(mode == Mode::Compact ? "openabe-bits" : "openabe");
    if (mode == Mode::Compact && !given("encoding")) options_.encoding("prefix");
    if (!given("from")) options_.from("openabe");
    if (!given("name")) options_.name("<policy>");

    // A policy in abec's syntax could declare a type of which the lists know nothing.
    if (options_.get("from") == "abec" && !given("strict")) {
      if (!given("schema")) refuse("abec's syntax needs Options().schema(text), so that policies and lists agree on types");
      options_.strict();
    }
    if (mode == Mode::Compatible && options.get("assume-one-value") == "true") {
      refuse("Mode::Compatible cannot assume one value of each number: nothing has checked the lists that exist");
    }
    ownLists_ = mode == Mode::Compatible && options_.get("from") == "openabe";
    if (ownLists_ && given("schema")) {
      refuse("Mode::Compatible takes no schema for OpenABE's syntax: the lists that exist fix each number's width");
    }

    // A bad schema or option should fail now, not at the first key. Only
    // OpenABE's targets refuse an empty list.
    checked(abec_attrs("{}", ABEC_STRLEN, nullptr, 0, Options(options_).target("text").array().data()));
  }

  // A schema goes in Options().schema(text). Here it would turn into a bool.
  CryptoContext(const std::string &scheme, const char *) = delete;

  // input is a policy under KP-ABE, and a list under CP-ABE.
  void keygen(const std::string &input, const std::string &keyID, const std::string &authID = "",
              const std::string &GID = "") {
    Base::keygen(keyPolicy_ ? translatePolicy(input) : translateList(input), keyID, authID, GID);
  }

  // input is a list under KP-ABE, and a policy under CP-ABE.
  void encrypt(const std::string &input, const std::string &plaintext, std::string &ciphertext) {
    Base::encrypt(keyPolicy_ ? translateList(input) : translatePolicy(input), plaintext, ciphertext);
  }

  using Base::decrypt;
  using Base::deleteKey;
  using Base::enableKeyManager;
  using Base::enableVerbose;
  using Base::exportGlobalParams;
  using Base::exportPublicParams;
  using Base::exportSecretParams;
  using Base::exportUserKey;
  using Base::generateParams;
  using Base::importGlobalParams;
  using Base::importPublicParams;
  using Base::importSecretParams;
  using Base::importUserKey;

  // The policy that OpenABE is given for this one.
  std::string translatePolicy(const std::string &policy) {
    if (const std::string *compiled = cache_.find(policy)) return *compiled;
    const std::string compiled = checked(abec_compile(policy.data(), policy.size(), options_.array().data()));
    cache_.insert(policy, compiled);
    return compiled;
  }

  // The list that OpenABE is given for this one.
  std::string translateList(const std::string &list) {
    return ownLists_ ? list : checked(abec_attrs(list.data(), list.size(), nullptr, 0, options_.array().data()));
  }

  // Bounds this context's cache of compiled policies, at first to 4 MiB. 0 turns it off.
  void setCacheLimit(std::size_t bytes) { cache_.limit(bytes); }

  // Replaces the handler of warnings, which at first prints them to std::cerr. It
  // runs before OpenABE does, and may throw to stop the call. A policy in the
  // cache is not warned of again. nullptr drops them.
  void onWarning(std::function<void(const Diagnostic &)> handler) { warn_ = std::move(handler); }

private:
  [[noreturn]] static void refuse(const std::string &why) { throw TranslationError(Error(ABEC_BAD_INPUT, why)); }

  static detail::Result own(abec_result *result) {
    try {
      return detail::Result(result);
    } catch (const Error &e) {
      throw TranslationError(e);
    }
  }

  // Returns a result's text, once the handler has seen its warnings.
  std::string checked(abec_result *result) {
    const detail::Result r = own(result);
    for (const Diagnostic &d : r.diagnostics()) {
      if (warn_) warn_(d);
    }
    return r.text();
  }

  static void print(const Diagnostic &d) {
    std::cerr << "abec: " + d.file + ": " + d.severity + ": " + d.message + (d.hint.empty() ? "" : "; " + d.hint) + "\n";
  }

  bool keyPolicy_, ownLists_ = false;
  Options options_;
  detail::PolicyCache cache_;
  std::function<void(const Diagnostic &)> warn_ = print;
};

} // namespace abec

#endif

// abec for C++11 and later: a header-only wrapper of abec.h, which describes the
// options and results in full. Every function is thread-safe, and throws
// abec::Error on bad input.
//
//   ctx.keygen(abec::compile(policy), "key");
#ifndef ABEC_HPP
#define ABEC_HPP

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "abec.h"

namespace abec {

// One problem in a text: see abec_diagnostic.
struct Diagnostic {
  std::string file, severity, code, message, hint;
  abec_position start, end;
};

// Bad input, or a fault in abec. what() is ready to show to a person.
class Error : public std::runtime_error {
public:
  Error(int status, const std::string &message, std::vector<Diagnostic> diagnostics = {})
      : std::runtime_error(message), status_(status),
        diagnostics_(std::make_shared<std::vector<Diagnostic>>(std::move(diagnostics))) {}

  // ABEC_BAD_INPUT, ABEC_INTERNAL_ERROR or ABEC_FORKED.
  int status() const noexcept { return status_; }
  const std::vector<Diagnostic> &diagnostics() const noexcept { return *diagnostics_; }

private:
  int status_;
  // Shared, since copying an exception must not throw.
  std::shared_ptr<const std::vector<Diagnostic>> diagnostics_;
};

// Options, as in Options().target("openabe-bits").encoding("prefix").
class Options {
public:
  // Sets any option that abec.h lists.
  Options &set(const std::string &name, const std::string &value) {
    if ((name + value).find('\0') != std::string::npos) throw Error(ABEC_BAD_INPUT, "an option contains a NUL");
    values_[name] = value;
    return *this;
  }

  // The value that was set, or "" if there is none.
  std::string get(const std::string &name) const {
    const auto found = values_.find(name);
    return found == values_.end() ? std::string() : found->second;
  }

  Options &from(const std::string &dialect) { return set("from", dialect); }
  Options &name(const std::string &value) { return set("name", value); }
  Options &schema(const std::string &text) { return set("schema", text); }
  Options &folder(const std::string &path) { return set("folder", path); }
  Options &strict(bool on = true) { return set("strict", on ? "true" : "false"); }
  Options &assume_one_value(bool on = true) { return set("assume-one-value", on ? "true" : "false"); }
  Options &policy(const std::string &value) { return set("policy", value); }
  Options &given(const std::string &list) { return set("given", list); }
  Options &target(const std::string &value) { return set("target", value); }
  Options &encoding(const std::string &value) { return set("encoding", value); }
  Options &heuristic(const std::string &value) { return set("heuristic", value); }
  Options &effort(const std::string &value) { return set("effort", value); }
  Options &seed(std::uint64_t value) { return set("seed", std::to_string(value)); }
  Options &timeout(std::chrono::milliseconds value) { return set("timeout", std::to_string(value.count()) + "ms"); }

  // The array for abec.h. It points into this object.
  std::vector<abec_option> array() const {
    std::vector<abec_option> out;
    for (const auto &entry : values_) out.push_back({entry.first.c_str(), entry.second.c_str()});
    out.push_back({nullptr, nullptr});
    return out;
  }

private:
  std::map<std::string, std::string> values_;
};

// A compiled policy and what it costs.
struct Compilation {
  std::string text;
  std::size_t shares_before, shares_after, lower_bound;
  bool proved;
  std::string notes; // the warnings too, as text
  std::vector<Diagnostic> warnings;
};

// An attribute list, spelled for a target.
struct List {
  std::string text;
  std::vector<Diagnostic> warnings;
};

// Whether a policy allows a list, and why, one reason a line.
struct Verdict {
  bool allowed;
  std::string reasons;
  std::vector<Diagnostic> warnings;
  explicit operator bool() const noexcept { return allowed; }
};

// What the linter found: as values, as text for people, and as JSON.
struct LintReport {
  bool passed;
  std::vector<Diagnostic> findings;
  std::string text, json;
};

namespace detail {

// Owns an abec_result that is not an error.
class Result {
public:
  explicit Result(abec_result *r) : r_(r, abec_free) {
    if (r->status != ABEC_OK && r->status != ABEC_NO) throw Error(r->status, r->message, diagnostics());
  }

  const abec_result *operator->() const noexcept { return r_.get(); }
  std::string text() const { return std::string(r_->text, r_->text_size); }

  std::vector<Diagnostic> diagnostics() const {
    std::vector<Diagnostic> out;
    for (std::size_t i = 0; i < r_->diagnostic_count; i++) {
      const abec_diagnostic &d = *r_->diagnostics[i];
      out.push_back({d.file, d.severity, d.code, d.message, d.hint, d.start, d.end});
    }
    return out;
  }

private:
  std::unique_ptr<abec_result, void (*)(abec_result *)> r_;
};

} // namespace detail

// Compiles a policy, and tells what it costs.
inline Compilation compile_details(const std::string &source, const Options &options = Options()) {
  detail::Result r(abec_compile(source.data(), source.size(), options.array().data()));
  return {r.text(), r->shares_before, r->shares_after, r->lower_bound, r->proved != 0, r->message, r.diagnostics()};
}

// Compiles a policy. By default the result is for OpenABE and its own lists.
inline std::string compile(const std::string &source, const Options &options = Options()) {
  return compile_details(source, options).text;
}

// Spells a list for the target, and tells of its slips. schema is any .abe source,
// or "" for that of the options.
inline List attrs_details(const std::string &list, const std::string &schema, const Options &options = Options()) {
  detail::Result r(abec_attrs(list.data(), list.size(), schema.data(), schema.size(), options.array().data()));
  return {r.text(), r.diagnostics()};
}

// Spells a list for the target.
inline std::string attrs(const std::string &list, const std::string &schema, const Options &options = Options()) {
  return attrs_details(list, schema, options).text;
}

// Says whether a policy allows a list.
inline Verdict eval(const std::string &source, const std::string &list, const Options &options = Options()) {
  detail::Result r(abec_eval(source.data(), source.size(), list.data(), list.size(), options.array().data()));
  return {r->status == ABEC_OK, r.text(), r.diagnostics()};
}

// Finds mistakes in a source. Even a syntax error is a finding, not an exception.
inline LintReport lint(const std::string &source, const Options &options = Options()) {
  detail::Result r(abec_lint(source.data(), source.size(), options.array().data()));
  return {r->status == ABEC_OK, r.diagnostics(), r->message, r.text()};
}

inline std::string version() { return abec_version(); }

} // namespace abec

#endif

// A C++11 user of an installed libabec.
#include <abec.hpp>

#include <cstdlib>
#include <iostream>
#include <thread>

#include "check.hpp"

namespace {

const char source[] = "attr Month: 1..12\npolicy spring = Month in 4..7\npolicy staff = Doctor or Nurse";

template <typename Call> abec::Error thrown(Call call) {
  try {
    call();
  } catch (const abec::Error &e) {
    return e;
  }
  std::cerr << "nothing was thrown\n";
  std::exit(1);
}

void check_answers(int n) {
  CHECK(abec::compile("x > 5 and x >= " + std::to_string(n)) == "x >= " + std::to_string(n));
  CHECK(abec::compile("a,b or a,b", abec::Options().from("openabe")) == "a,b");

  const auto options = abec::Options().policy("spring").target("openabe-bits").encoding("prefix").heuristic("auto")
                           .effort("fast").seed(n).timeout(std::chrono::minutes(5));
  const abec::Compilation c = abec::compile_details(source, options);
  CHECK(c.shares_before >= 1 && c.shares_after == 1 && c.lower_bound == 1 && c.proved && c.notes.empty());
  CHECK(contains(abec::attrs("Month=5", source, options), c.text.c_str()));
  CHECK(!contains(abec::attrs("Month=8", source, options), c.text.c_str()));
  CHECK(abec::attrs("Month=8", "") == "Month=8");

  CHECK(abec::eval(source, "Month=5", options));
  const abec::Verdict verdict = abec::eval(source, "Month=8", options);
  CHECK(!verdict && contains(verdict.reasons, "Month=8"));

  CHECK(abec::lint(source).passed);
  const abec::LintReport report = abec::lint("a and b or c");
  CHECK(!report.passed && report.findings.size() == 1 && report.findings[0].code == "mixed-and-or");
  CHECK(contains(report.json, "\"version\"") && contains(report.text, "warning"));
  CHECK(!abec::version().empty());
}

void check_errors() {
  const abec::Error e = thrown([] { abec::compile("a and\n(b or )", abec::Options().name("ward.abe")); });
  CHECK(e.status() == ABEC_BAD_INPUT && contains(e.what(), "ward.abe:2:7"));
  CHECK(e.diagnostics().size() == 1 && e.diagnostics()[0].code == "syntax" && e.diagnostics()[0].start.line == 2);

  CHECK(contains(thrown([] { abec::compile(source); }).what(), "spring"));
  CHECK(contains(thrown([] { abec::compile("a", abec::Options().set("cooling", "fast")); }).what(), "cooling"));
  CHECK(contains(thrown([] { abec::Options().policy(std::string("a\0b", 3)); }).what(), "NUL"));
  CHECK(thrown([] { abec::compile(std::string("one\0 and two", 12)); }).status() == ABEC_BAD_INPUT);
}

} // namespace

int main() {
  std::vector<std::thread> threads;
  for (int i = 0; i < 8; i++) {
    threads.emplace_back([i] {
      for (int round = 0; round < 5; round++) {
        check_answers(100 * i + round + 10);
        check_errors();
      }
    });
  }
  for (auto &thread : threads) thread.join();
  std::cout << "ok\n";
}

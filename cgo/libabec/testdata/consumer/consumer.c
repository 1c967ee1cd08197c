/* A C user of an installed libabec. With the argument "leak" it forgets to free
 * one result, to show that the leak check can fail. */
#define _GNU_SOURCE /* for _Fork */
#include <abec.h>

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define CHECK(condition)                                                      \
  do {                                                                        \
    if (!(condition)) {                                                       \
      fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, __LINE__, #condition); \
      exit(1);                                                                \
    }                                                                         \
  } while (0)

enum { THREADS = 8, ROUNDS = 5 };

static const char source[] = "attr Month: 1..12\nDoctor and Month >= 4 and Month <= 7";

static void check_compile(void) {
  const abec_option bits[] = {{"target", "openabe-bits"}, {"effort", "fast"}, {"seed", "7"}, {NULL, NULL}};
  abec_result *r = abec_compile("x > 5 and x >= 8", ABEC_STRLEN, NULL);
  CHECK(r->status == ABEC_OK && !strcmp(r->text, "x >= 8") && r->text_size == 6);
  CHECK(r->shares_before == 60 && r->shares_after == 29 && r->lower_bound <= 29 && r->proved);
  CHECK(!*r->message && r->diagnostic_count == 0);
  abec_free(r);

  r = abec_compile(source, sizeof source - 1, bits);
  CHECK(r->status == ABEC_OK && r->shares_after == 3);
  abec_free(r);

  /* Only the size says where a text ends. */
  r = abec_compile("a and b", 1, NULL);
  CHECK(r->status == ABEC_OK && !strcmp(r->text, "a"));
  abec_free(r);

  r = abec_compile("\xff\xfe" "a\0" "b\0", 6, NULL);
  CHECK(r->status == ABEC_OK && !strcmp(r->text, "ab"));
  abec_free(r);
}

static void check_attrs_and_eval(void) {
  const char *schema = "attr Age: uint8";
  abec_result *r = abec_attrs("{\"Age\": 40}", ABEC_STRLEN, schema, ABEC_STRLEN, NULL);
  CHECK(r->status == ABEC_OK && !strcmp(r->text, "Age=40#8"));
  abec_free(r);

  r = abec_attrs("Age=40", ABEC_STRLEN, NULL, 0, NULL);
  CHECK(r->status == ABEC_OK && !strcmp(r->text, "Age=40"));
  abec_free(r);

  r = abec_eval(source, ABEC_STRLEN, "Doctor|Month=5", ABEC_STRLEN, NULL);
  CHECK(r->status == ABEC_OK);
  abec_free(r);

  r = abec_eval(source, ABEC_STRLEN, "Doctor|Month=8", ABEC_STRLEN, NULL);
  CHECK(r->status == ABEC_NO && strstr(r->text, "Month=8"));
  abec_free(r);
}

static void check_diagnostics(void) {
  const abec_option named[] = {{"name", "ward.abe"}, {NULL, NULL}};
  const abec_diagnostic *d;
  abec_result *r = abec_compile("attr n: 1..9\nn == 10 or n == 11", ABEC_STRLEN, named);
  CHECK(r->status == ABEC_BAD_INPUT && r->diagnostic_count == 2 && strstr(r->message, "ward.abe:2:6"));
  d = r->diagnostics[1];
  CHECK(!strcmp(d->file, "ward.abe") && !strcmp(d->severity, "error") && !strcmp(d->code, "out-of-range"));
  CHECK(d->start.line == 2 && d->start.column == 17 && d->start.offset == 29 && d->end.column == 19);
  CHECK(strstr(d->message, "11") && d->hint);
  abec_free(r);

  r = abec_lint("a and b or c", ABEC_STRLEN, NULL);
  CHECK(r->status == ABEC_NO && r->diagnostic_count == 1 && !strcmp(r->diagnostics[0]->code, "mixed-and-or"));
  CHECK(strstr(r->text, "\"rule\":\"mixed-and-or\""));
  abec_free(r);
}

static void refused(abec_result *r, const char *why) {
  CHECK(r->status == ABEC_BAD_INPUT && !*r->text && r->text_size == 0 && strstr(r->message, why));
  abec_free(r);
}

static void check_misuse(void) {
  const abec_option unknown[] = {{"taget", "dot"}, {NULL, NULL}};
  const abec_option no_value[] = {{"target", NULL}, {NULL, NULL}};
  refused(abec_compile(NULL, 0, NULL), "NULL");
  refused(abec_compile(NULL, ABEC_STRLEN, NULL), "NULL");
  refused(abec_lint(NULL, 5, NULL), "NULL");
  refused(abec_eval("a", 1, NULL, 0, NULL), "NULL");
  refused(abec_attrs(NULL, 0, NULL, 0, NULL), "NULL");
  refused(abec_attrs("a", 1, NULL, 9, NULL), "NULL");
  refused(abec_compile("a and \xc3", ABEC_STRLEN, NULL), "UTF-8");
  refused(abec_compile("one\0 and two", 12, NULL), "error");
  refused(abec_compile("", 0, NULL), "policy");
  refused(abec_compile("a", 1, unknown), "taget");
  refused(abec_compile("a", 1, no_value), "NULL");
  abec_free(NULL);
}

/* A text past the limit must be refused, not cut to the limit and compiled. */
static void check_huge_text(void) {
  size_t size = 20u << 20;
  char *text = calloc(size + 1, 1);
  CHECK(text);
  memset(text, ' ', size);
  text[0] = 'a';
  refused(abec_compile(text, size, NULL), "limit");
  refused(abec_compile(text, ABEC_STRLEN, NULL), "limit");
  free(text);
}

static void refused_after_fork(abec_result *r) {
  CHECK(r->status == ABEC_FORKED && !*r->text && r->diagnostic_count == 0 && strstr(r->message, "child of fork"));
  abec_free(r);
}

/* inherited is a result of the parent's, or NULL. */
static void check_fork(pid_t (*split)(void), abec_result *inherited) {
  int status;
  pid_t child = split();
  CHECK(child >= 0);
  if (child == 0) {
    alarm(60); /* a hang must fail */
    refused_after_fork(abec_compile("a", 1, NULL));
    refused_after_fork(abec_attrs("a", 1, NULL, 0, NULL));
    refused_after_fork(abec_eval("a", 1, "a", 1, NULL));
    refused_after_fork(abec_lint("a", 1, NULL));
    CHECK(!strcmp(abec_version(), "unknown"));
    abec_free(inherited);
    _exit(0);
  }
  CHECK(waitpid(child, &status, 0) == child && status == 0);
  abec_free(inherited);
}

static void *work(void *arg) {
  int round;
  for (round = 0; round < ROUNDS; round++) {
    /* Each thread has its own answer, so a result cannot come from another's call. */
    char policy[64], want[64];
    int n = 100 * *(int *)arg + round + 10;
    abec_result *r;
    snprintf(policy, sizeof policy, "x > 5 and x >= %d", n);
    snprintf(want, sizeof want, "x >= %d", n);
    r = abec_compile(policy, ABEC_STRLEN, NULL);
    CHECK(r->status == ABEC_OK && !strcmp(r->text, want));
    abec_free(r);

    CHECK(*abec_version());
    check_compile();
    check_attrs_and_eval();
    check_diagnostics();
    check_misuse();
  }
  return NULL;
}

static void *leak(void *arg) {
  CHECK(abec_compile("a", 1, NULL)->status == ABEC_OK);
  return arg;
}

int main(int argc, char **argv) {
  pthread_t threads[THREADS];
  int ids[THREADS], i;
  check_fork(fork, NULL); /* before any call */
  check_fork(_Fork, NULL);
  for (i = 0; i < THREADS; i++) {
    ids[i] = i;
    CHECK(!pthread_create(&threads[i], NULL, argc > 1 && !strcmp(argv[1], "leak") && i == 0 ? leak : work, &ids[i]));
  }
  for (i = 0; i < THREADS; i++) CHECK(!pthread_join(threads[i], NULL));
  check_fork(fork, abec_lint("a and b or c", ABEC_STRLEN, NULL));
  check_huge_text();
  puts("ok");
  return 0;
}

/* The functions of abec.h. They stand in front of those of libabec.go because
 * fork copies none of the Go runtime's threads: a child that entered Go would
 * wait for them for ever. */
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

#include "_cgo_export.h"
#include "abec.h"

/* The process that loaded the library, or 0 in a child of fork. */
static pid_t loader;

static void forget_loader(void) { loader = 0; }

/* The runtime starts when the library is loaded, not at the first call, so this
 * does too. The priority puts it before a static program's own constructors. */
__attribute__((constructor(101))) static void note_loader(void) {
  loader = getpid();
  pthread_atfork(NULL, NULL, forget_loader);
}

/* The handler misses _Fork and clone; the pid alone can come round again. */
static int forked(void) { return loader != getpid(); }

static abec_result after_fork = {
    .status = ABEC_FORKED,
    .text = "",
    .message = "abec cannot run in a child of fork, which lacks the threads that the library started when it was "
               "loaded: call abec before the fork, exec in the child, or load libabec only in the child, with dlopen",
};

abec_result *abec_compile(const char *source, size_t source_size, const abec_option *options) {
  return forked() ? &after_fork : go_abec_compile(source, source_size, options);
}

abec_result *abec_attrs(const char *list, size_t list_size, const char *schema, size_t schema_size,
                        const abec_option *options) {
  return forked() ? &after_fork : go_abec_attrs(list, list_size, schema, schema_size, options);
}

abec_result *abec_eval(const char *source, size_t source_size, const char *list, size_t list_size,
                       const abec_option *options) {
  return forked() ? &after_fork : go_abec_eval(source, source_size, list, list_size, options);
}

abec_result *abec_lint(const char *source, size_t source_size, const abec_option *options) {
  return forked() ? &after_fork : go_abec_lint(source, source_size, options);
}

const char *abec_version(void) { return forked() ? "unknown" : go_abec_version(); }

static void release(const void *p) { free((void *)p); }

/* Frees what newResult in libabec.go allocates. A child may free its parent's results. */
void abec_free(abec_result *r) {
  if (r == NULL || r == &after_fork) return;
  for (size_t i = 0; i < r->diagnostic_count; i++) {
    const abec_diagnostic *d = r->diagnostics[i];
    release(d->file);
    release(d->severity);
    release(d->code);
    release(d->message);
    release(d->hint);
    release(d);
  }
  release(r->diagnostics);
  release(r->text);
  release(r->message);
  release(r);
}

/* abec: a policy compiler for attribute-based encryption.
 *
 *   abec_result *r = abec_compile("Year >= 2020 and Year > 2021", ABEC_STRLEN, NULL);
 *   if (r->status == ABEC_OK) puts(r->text); else fputs(r->message, stderr);
 *   abec_free(r);
 *
 * Memory. Pass each abec_result to abec_free, once; free nothing else. The
 * library keeps no pointer of yours after a call returns.
 *
 * Threads. Any thread may call any function at any time. There is nothing to
 * initialise, and no state is shared between calls.
 *
 * Fork. The library starts threads when it is loaded, and a child of fork has none
 * of them. There every call gives ABEC_FORKED, whether or not the parent made one,
 * and abec_version gives "unknown". The parent's results can be read and freed.
 *
 * Errors. No call returns NULL. A NULL text, bad UTF-8, a bad option or a fault
 * in the library gives a result whose status says so.
 *
 * Growth. While ABEC_ABI_MAJOR stays the same, later versions only add
 * functions, option names, statuses, and fields at the end of abec_result and
 * abec_diagnostic. So never allocate those two yourself, and take any status that
 * you do not know for a failure.
 */
#ifndef ABEC_H
#define ABEC_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#define ABEC_ABI_MAJOR 1
#define ABEC_ABI_MINOR 1

/* Every text comes with its size in bytes, or with ABEC_STRLEN if a NUL ends it.
 * A text is UTF-8, or UTF-16 if its size is given. */
#define ABEC_STRLEN ((size_t)-1)

/* The values of abec_result.status. The first three are the command's exit codes. */
enum {
  ABEC_OK = 0,             /* done; abec_eval: allowed; abec_lint: passed */
  ABEC_NO = 1,             /* abec_eval: denied; abec_lint: failed */
  ABEC_BAD_INPUT = 2,      /* a bad text, argument or option */
  ABEC_INTERNAL_ERROR = 3, /* a fault in abec: please report the message */
  ABEC_FORKED = 4          /* called in a child of fork; since ABI 1.1 */
};

/* One option, named and spelled as the command's flag. Functions take NULL for
 * the defaults, or an array that ends with a NULL name:
 *
 *   abec_option options[] = {{"target", "openabe-bits"}, {"effort", "max"}, {NULL, NULL}};
 *
 * An unknown name is an error. A function ignores the options that are meant for
 * others, so one array can serve them all. Of two with one name, the last counts.
 * The first value listed is the default.
 *
 *   from       abec, openabe, formula, tkn20: the syntax of the source and the list
 *   name       what diagnostics call the source
 *   schema     the text of a .abe source, whose declarations and lets then apply
 *              as if imported
 *   folder     all that imports may read, starting from the folder of "name"
 *              within it; without this option an import is an error
 *   strict     false, true: refuse any name that the schema lacks
 *   policy     which policy to take, if the source has several
 *   given      for abec_compile: an attribute list, whose values are folded into
 *              the policy. A rest that no key can hold is bad input, with the code
 *              unresolved-relation, not-monotone, never-satisfiable or always-satisfied
 *   target     openabe, openabe-bits, tkn20, tkn20-labels, text, json, dot, msp
 *   modulus    for msp: a prime, in decimal or after 0x; by default BLS12-381's order
 *   encoding   bits, prefix, ladder
 *   heuristic  auto, none, hc, ihc, sa, isa, ch, ich
 *   effort     default, fast, max
 *   assume-one-value  false, true: for the target openabe, allow rewrites that are
 *              wrong on a list with two values of one number
 *   seed       a whole number; the same input and options give the same bytes
 *   timeout    as in 500ms: abec_compile then gives its best proved form so far,
 *              and abec_lint fails
 *   restarts, steps, round-steps, start-temperature, end-temperature, cooling,
 *   defactor   parameters of the heuristics hc to ich
 *   max-shares, disable (rules, with commas between), fail-on (warning, error)
 *              for abec_lint
 */
typedef struct abec_option {
  const char *name;
  const char *value;
} abec_option;

/* A place in a text. All three are 0 if the problem has no place. */
typedef struct abec_position {
  size_t offset; /* in bytes of the text as UTF-8, from 0 */
  size_t line;   /* from 1 */
  size_t column; /* in code points, from 1 */
} abec_position;

/* One problem in a text. Its strings are UTF-8 and never NULL. */
typedef struct abec_diagnostic {
  const char *file;     /* the option "name" or "<source>"; "<attrs>"; "<schema>" */
  const char *severity; /* "error" or "warning" */
  const char *code;     /* stable, as in "syntax" or the name of a lint rule */
  const char *message;
  const char *hint;     /* what to do about it; may be empty */
  abec_position start;
  abec_position end;    /* just past the problem */
} abec_diagnostic;

/* The outcome of a call. Its strings are UTF-8 and never NULL. */
typedef struct abec_result {
  int status;

  /* The output, without a final newline. Empty after an error. */
  const char *text;
  size_t text_size;

  /* For people: the error, the lint findings, or the warnings and notes of a call
   * that succeeded. Empty if there is nothing to say. */
  const char *message;

  /* The errors, findings or warnings that have a place in a text. A warning is a
   * sign that a policy grants more than was meant, or that a reader is locked out. */
  const abec_diagnostic *const *diagnostics;
  size_t diagnostic_count;

  /* Set by abec_compile, and otherwise 0. */
  size_t shares_before;
  size_t shares_after;
  size_t lower_bound;
  int proved; /* 0 if every proof ran out of budget: text is then not optimised */
} abec_result;

/* Compiles a policy; text is the policy for the target. The default target,
 * openabe, works with OpenABE's own attribute lists. Any other needs lists from
 * abec_attrs. */
abec_result *abec_compile(const char *source, size_t source_size, const abec_option *options);

/* Spells a list such as "Doctor|Year=2021", or a JSON object, for the target.
 * schema is any .abe source, for its declarations, or NULL with size 0 for the
 * option "schema".
 * Declarations, target and encoding must be those that the policy had. */
abec_result *abec_attrs(const char *list, size_t list_size, const char *schema, size_t schema_size,
                        const abec_option *options);

/* Gives ABEC_OK if the policy allows the list and ABEC_NO if it does not; text
 * says why, one reason a line. */
abec_result *abec_eval(const char *source, size_t source_size, const char *list, size_t list_size,
                       const abec_option *options);

/* Finds mistakes in a source, syntax errors included, and gives ABEC_NO if one is
 * as severe as "fail-on". text is the JSON of "abec lint --format json". The rules
 * for a target run only if "target" is given or "from" is openabe. */
abec_result *abec_lint(const char *source, size_t source_size, const abec_option *options);

/* Frees a result and all that it points to. Does nothing with NULL. */
void abec_free(abec_result *result);

/* The version of abec. The string lasts as long as the process. */
const char *abec_version(void);

#ifdef __cplusplus
}
#endif

#endif

/* Reads counts from standard input. For each, compiles the source in argv[1] for
 * the target in argv[2] that many times, and prints how many nanoseconds each call
 * took, free included. */
#include <abec.h>

#include <stdio.h>
#include <time.h>

static long long now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec * 1000000000LL + t.tv_nsec;
}

int main(int argc, char **argv) {
  abec_option options[] = {{"target", NULL}, {NULL, NULL}};
  int calls;
  if (argc != 3) return 2;
  options[0].value = argv[2];
  while (scanf("%d", &calls) == 1) {
    while (calls--) {
      long long start = now();
      abec_result *r = abec_compile(argv[1], ABEC_STRLEN, options);
      if (r->status != ABEC_OK) return 1;
      abec_free(r);
      printf("%lld\n", now() - start);
    }
    fflush(stdout);
  }
  return 0;
}

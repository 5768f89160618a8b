#include <stdio.h>

/* Failure is returning, so only success needs a continuation. */
static void choose(long k, long wanted, void (*found)(void *), void *data) {
  if (wanted == 0) found(data);
  else if (k > 0 && wanted > 0) {
    choose(k - 1, wanted - k, found, data);
    choose(k - 1, wanted, found, data);
  }
}
static void tally(void *count) { ++*(long *)count; }

int main(void) {
  long n, count = 0;
  if (scanf("%ld", &n) != 1) return 1;
  choose(n, n * (n + 1) / 4, tally, &count);
  printf("%ld\n", count);
}

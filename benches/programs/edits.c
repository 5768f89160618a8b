#include <stdio.h>
#include <stdlib.h>

static long *randoms(long count, long seed) {
  long *items = malloc(count * sizeof *items);
  for (long i = 0; i < count; i++) items[i] = (seed = seed * 48271 % 2147483647) % 4;
  return items;
}
static long min(long a, long b) { return a < b ? a : b; }

static long distance(long *a, long height, long *b, long width) {
  long *old = malloc((width + 1) * sizeof *old), *now = malloc((width + 1) * sizeof *now);
  for (long j = 0; j <= width; j++) old[j] = j;
  for (long i = 1; i <= height; i++) {
    now[0] = i;
    for (long j = 1; j <= width; j++)
      now[j] = min(old[j - 1] + (a[i - 1] != b[j - 1]), 1 + min(old[j], now[j - 1]));
    long *spare = old;
    old = now;
    now = spare;
  }
  long result = old[width];
  free(old);
  free(now);
  return result;
}

int main(void) {
  long n;
  if (scanf("%ld", &n) != 1) return 1;
  printf("%ld\n", distance(randoms(n, 1), n, randoms(n, 2), n));
}

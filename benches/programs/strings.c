#include <stdio.h>
#include <string.h>

static const char *const syllables[] = {"ka", "lo", "min", "u", "tre"};

static char *forwards(char *end, long k) { return stpcpy(k < 5 ? end : forwards(end, k / 5), syllables[k % 5]); }
static char *backwards(char *end, long k) {
  end = stpcpy(end, syllables[k % 5]);
  return k < 5 ? end : backwards(end, k / 5);
}

int main(void) {
  long n;
  if (scanf("%ld", &n) != 1) return 1;
  long total = 0;
  for (long k = 1; k <= n; k++) {
    char one[128], other[128];
    sprintf(forwards(one, k), "%ld", k % 1000);
    sprintf(backwards(other, k), "%ld", k % 1000);
    if (strcmp(one, other) == 0) total += k;
  }
  printf("%ld\n", total);
}

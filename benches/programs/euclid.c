#include <stdio.h>

typedef struct { long g, s, t; } Bezout;
typedef struct { long x, y; } Point;

static Bezout euclid(long a, long b) {
  if (b == 0) return (Bezout){a, 1, 0};
  Bezout inner = euclid(b, a % b);
  return (Bezout){inner.g, inner.t, inner.s - a / b * inner.t};
}
static Point add(Point p, Point q) { return (Point){p.x + q.x, p.y - q.y}; }

int main(void) {
  long n;
  if (scanf("%ld", &n) != 1) return 1;
  Point sum = {0, 0};
  for (long a = 1; a <= n; a++)
    for (long b = 1; b <= n; b++) {
      Bezout found = euclid(a, b);
      if (found.g == 1) sum = add(sum, (Point){found.s, found.t * a});
    }
  printf("%ld\n", sum.x + sum.y);
}

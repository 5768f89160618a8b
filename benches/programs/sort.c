#include <stdio.h>
#include <stdlib.h>

typedef struct List { long item; struct List *next; } List;

static List *randoms(long count, long seed) {
  List *head = NULL, **end = &head;
  for (; count > 0; count--, seed = seed * 48271 % 2147483647) {
    *end = malloc(sizeof **end);
    **end = (List){seed % 100000, NULL};
    end = &(*end)->next;
  }
  return head;
}

static List *merge(List *xs, List *ys) {
  List *head, **end = &head;
  for (; xs && ys; end = &(*end)->next)
    if (xs->item <= ys->item) *end = xs, xs = xs->next;
    else *end = ys, ys = ys->next;
  *end = xs ? xs : ys;
  return head;
}

static List *sort(List *xs) {
  if (!xs || !xs->next) return xs;
  List *left = NULL, *right = NULL;
  while (xs) {
    List *node = xs;
    xs = xs->next;
    node->next = right;
    right = left;
    left = node;
  }
  return merge(sort(left), sort(right));
}

int main(void) {
  long n;
  if (scanf("%ld", &n) != 1) return 1;
  long total = 0;
  for (long round = 1; round <= n; round++)
    for (List *xs = sort(randoms(20000, round)), *next; xs; xs = next) {
      long x = 3 * xs->item + round;
      if (x % 2 == 1) total = (31 * total + x) % 1000003;
      next = xs->next;
      free(xs);
    }
  printf("%ld\n", total);
}

#include <stdio.h>
#include <stdlib.h>

typedef struct Map { struct Map *left, *right; long key, value, height; } Map;

static long height(Map *m) { return m ? m->height : 0; }
static long lean(Map *m) { return height(m->left) - height(m->right); }
static Map *measure(Map *m) {
  m->height = 1 + (lean(m) > 0 ? height(m->left) : height(m->right));
  return m;
}
static Map *rotate_right(Map *m) {
  Map *top = m->left;
  m->left = top->right;
  top->right = measure(m);
  return measure(top);
}
static Map *rotate_left(Map *m) {
  Map *top = m->right;
  m->right = top->left;
  top->left = measure(m);
  return measure(top);
}
static Map *balance(Map *m) {
  if (lean(m) > 1) {
    if (lean(m->left) < 0) m->left = rotate_left(m->left);
    return rotate_right(m);
  }
  if (lean(m) < -1) {
    if (lean(m->right) > 0) m->right = rotate_right(m->right);
    return rotate_left(m);
  }
  return measure(m);
}
static Map *count(Map *m, long key) {
  if (!m) {
    m = malloc(sizeof *m);
    *m = (Map){NULL, NULL, key, 1, 1};
  } else if (key < m->key) m->left = count(m->left, key);
  else if (key > m->key) m->right = count(m->right, key);
  else m->value++;
  return balance(m);
}
static Map *find(Map *m, long key) {
  while (m && m->key != key) m = key < m->key ? m->left : m->right;
  return m;
}
static long seed = 1;
static long next(void) { return (seed = seed * 48271 % 2147483647) % 100000; }

int main(void) {
  long n;
  if (scanf("%ld", &n) != 1) return 1;
  Map *counts = NULL;
  long total = 0;
  for (long i = 1; i <= n; i++) counts = count(counts, next());
  for (long i = 1; i <= n; i++) {
    Map *found = find(counts, next());
    if (found) total += found->value;
  }
  printf("%ld\n", total + height(counts));
}

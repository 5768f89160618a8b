#include <stdio.h>
#include <stdlib.h>

typedef struct Edge { long to; struct Edge *next; } Edge;

static long next(long *seed, long size) { return (*seed = *seed * 48271 % 2147483647) % size; }

static Edge **connect(long size, long seed) {
  Edge **edges = calloc(size, sizeof *edges);
  for (long i = 1; i <= 4 * size; i++) {
    long from = next(&seed, size);
    Edge *edge = malloc(sizeof *edge);
    *edge = (Edge){next(&seed, size), edges[from]};
    edges[from] = edge;
  }
  return edges;
}

static void drop(Edge **edges, long size) {
  for (long i = 0; i < size; i++)
    for (Edge *edge = edges[i], *rest; edge; edge = rest) rest = edge->next, free(edge);
  free(edges);
}

static long total_distance(Edge **edges, long size) {
  long *distance = malloc(size * sizeof *distance), *queue = malloc(size * sizeof *queue);
  for (long i = 0; i < size; i++) distance[i] = -1;
  long last = 1, total = 0;
  distance[0] = queue[0] = 0;
  for (long first = 0; first < last; first++) {
    long from = queue[first];
    total += distance[from];
    for (Edge *edge = edges[from]; edge; edge = edge->next)
      if (distance[edge->to] < 0) distance[queue[last++] = edge->to] = distance[from] + 1;
  }
  free(distance);
  free(queue);
  return total;
}

int main(void) {
  long n;
  if (scanf("%ld", &n) != 1) return 1;
  long total = 0;
  for (long round = 1; round <= n; round++) {
    Edge **edges = connect(100000, round);
    total += total_distance(edges, 100000);
    drop(edges, 100000);
  }
  printf("%ld\n", total);
}

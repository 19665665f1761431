#include <stdio.h>

int sum_deltas(const void *bytes, int count);

int main(void) {
  int sum = sum_deltas("\x05\xfe\xff", 3);
  if (sum != 2) fprintf(stderr, "5 - 2 - 1 gave %d\n", sum);
  return sum != 2;
}

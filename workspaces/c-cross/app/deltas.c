// Adds up bytes that each stand for a number from -128 to 127.
int sum_deltas(const void *bytes, int count) {
  const signed char *deltas = bytes;
  int sum = 0;
  for (int i = 0; i < count; i++) sum += deltas[i];
  return sum;
}

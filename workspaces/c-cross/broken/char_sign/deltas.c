// The fault: a plain `char` is signed on x86_64, and unsigned on Linux for ARM.
int sum_deltas(const void *bytes, int count) {
  const char *deltas = bytes;
  int sum = 0;
  for (int i = 0; i < count; i++) sum += deltas[i];
  return sum;
}

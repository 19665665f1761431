// Prints what the compiler believed that it was compiling for.
#include <stdio.h>

#if defined(__x86_64__)
#define CPU "x86_64"
#elif defined(__aarch64__)
#define CPU "aarch64"
#elif __ARM_ARCH == 7
#define CPU "armv7"
#elif __ARM_ARCH == 6
#define CPU "armv6"
#endif

#if defined(_WIN32)
#define SYSTEM "windows"
#elif defined(__APPLE__)
#define SYSTEM "macos"
#elif defined(__GLIBC__)
#define SYSTEM "glibc"
#else
#define SYSTEM "musl"  // It has no macro of its own.
#endif

int main(void) {
  puts("Hello from " CPU " " SYSTEM);
  return 0;
}

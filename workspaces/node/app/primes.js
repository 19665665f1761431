// This part runs at build time.
const primes = [];
for (let n = 2; n < 10_000; n++) {
  if (primes.every((prime) => n % prime !== 0)) primes.push(n);
}

// This part runs at each start, with the list already in the heap.
process.getBuiltinModule('node:v8').startupSnapshot.setDeserializeMainFunction(() => {
  console.log(`${primes.length} primes below 10000`);
});

console.log(globalThis.greeting(process.argv[2] ?? 'world'));

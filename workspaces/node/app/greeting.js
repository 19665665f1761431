globalThis.greeting = (name) => `Hello, ${name}, from Node ${process.version} on ${process.platform}-${process.arch}`;

export const greeting = () => `Hello from Bun ${process.versions.bun} on ${process.platform}-${process.arch}`;

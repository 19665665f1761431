const { match } = process.getBuiltinModule('node:assert');

match(globalThis.greeting('Ada'), /^Hello, Ada, from Node v22\.\S+ on (linux|darwin|win32)-(x64|arm64)$/);

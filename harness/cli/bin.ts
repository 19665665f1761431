#!/usr/bin/env node
// `plan` has a bundle of its own, of the same `main.ts`: from the shared chunks it takes a fifth longer to start.
await (process.argv[2] === 'plan' ? import(new URL('cli-plan.js', import.meta.url).href) : import('./main.js'));

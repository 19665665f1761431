#!/usr/bin/env node
import { EXIT } from '../basics/errors.js';
import { reportFailure } from './failure.js';
import { handleSignals, wasInterrupted } from './interrupt.js';
import { runProgram } from './program.js';
import { flush, survivePipes } from './streams.js';

survivePipes();
handleSignals();
const code = await runProgram(process.argv.slice(2)).catch(reportFailure);
await flush();
// Not left to the event loop, which an idle connection to a Docker engine would keep alive.
process.exit(wasInterrupted() ? EXIT.interrupted : code);

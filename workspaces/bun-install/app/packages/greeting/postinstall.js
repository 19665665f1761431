// Leaves a trace, so that a scenario can tell whether scripts ran, and with which home folder.
import { writeFileSync } from 'node:fs';
import { homedir } from 'node:os';

writeFileSync('postinstall.json', JSON.stringify({ home: homedir() }));

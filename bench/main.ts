// Measures the tool beside plain Bazel, on the same workspaces and the same Bazel. docs/performance.md has the method.
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { getOrMake } from '../harness/basics/maps.js';
import { cells, huge, targets, warmUp } from './cells.js';
import { edit } from './edit.js';
import { hosts } from './hosts.js';
import { inspect } from './inspect.js';
import { Rig, type Part } from './rig.js';
import { tests } from './tests.js';

const PARTS: Record<string, Part> = { cells, targets, huge, hosts, tests, edit };

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { bazel: { type: 'string' }, repeats: { type: 'string', default: '3' }, against: { type: 'string' } },
});
if (flags.against !== undefined) PARTS.inspect = inspect(flags.against);
else if (positionals.includes('inspect')) {
  console.error('The part "inspect" needs --against, with the dist/cli.js of the build to compare with.');
  process.exit(2);
}
const unknown = positionals.find((name) => !Object.hasOwn(PARTS, name));
if (unknown !== undefined) {
  console.error(`The benchmark has no part "${unknown}". Name some of: ${Object.keys(PARTS).join(', ')}.`);
  process.exit(2);
}
const names = positionals.length > 0 ? positionals : Object.keys(PARTS);

const samples = new Map<string, number[]>();
const rig = await Rig.open(flags.bazel);
try {
  warmUp(rig);
  // Taking turns spreads the machine's moods over both sides.
  for (let round = 1; round <= Number(flags.repeats); round++) {
    for (const name of names) {
      console.error(`Round ${round} of ${flags.repeats}: ${name}`);
      for (const [figure, value] of Object.entries(PARTS[name]!.sample(rig)))
        getOrMake(samples, `${name} ${figure}`, () => []).push(value);
    }
  }
} finally {
  rig.close();
}

function median(figure: string): number {
  const values = samples.get(figure)!;
  return values.toSorted((a, b) => a - b)[values.length >> 1]!;
}

function show(figure: string): string {
  return figure.endsWith('memory') ? `${median(figure).toFixed(0)} MB` : `${median(figure).toPrecision(3)} s`;
}

console.log(`Bazel ${rig.bazel.version}, Node ${process.version}, ${cpus().length} cores; medians of ${flags.repeats}

| work | ours | against | ratio | at most | |
| --- | --- | --- | --- | --- | --- |`);
for (const name of names) {
  for (const [work, own, against, other, most] of PARTS[name]!.rows) {
    const [first, second] = [`${name} ${own}`, `${name} ${other}`];
    const ratio = median(first) / median(second);
    const figures = [show(first), `${against}, ${show(second)}`, ratio.toFixed(2), most.toFixed(2)];
    console.log(`| ${work} | ${figures.join(' | ')} | ${ratio <= most ? 'met' : 'MISSED'} |`);
  }
}

import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../harness/basics/folders.js';
import { groupBy, groupsOf } from '../../harness/basics/group.js';

const SOURCES = readdirSync(packagePath('harness'), { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.ts'))
  .map((name) => ({ file: name.replaceAll('\\', '/'), text: readFileSync(packagePath('harness', name), 'utf8') }));

/** Those of types, re-exports and `import()` too. */
function importsOf({ file, text }) {
  const own = [...text.matchAll(/\b(?:from|import)[\s(]+'(\.[^']*\.js)'/g)];
  return own.map(([, name]) => [file, posix.join(posix.dirname(file), name.replace(/\.js$/, '.ts'))]);
}

const IMPORTS = SOURCES.flatMap(importsOf);

function circlesIn(edges) {
  const [circles, seen] = [[], new Set()];
  const edgesFrom = groupBy(edges, ([from]) => from);
  const visit = (at, trail) => {
    if (trail.includes(at)) circles.push([...trail.slice(trail.indexOf(at)), at].join(' → '));
    if (seen.has(at)) return;
    seen.add(at);
    for (const [, to] of edgesFrom.get(at) ?? []) visit(to, [...trail, at]);
  };
  for (const [from] of edges) visit(from, []);
  return [...new Set(circles)];
}

test('a circle is found, even through a type', () => {
  const files = [
    { file: 'a.ts', text: "import type { B } from './lib/b.js';" },
    { file: 'lib/b.ts', text: "export { c } from './c.js';" },
    { file: 'lib/c.ts', text: "const c = await import('../a.js');" },
  ];
  expect(circlesIn(files.flatMap(importsOf))).toEqual(['a.ts → lib/b.ts → lib/c.ts → a.ts']);
});

test('no files import each other in a circle', () => {
  expect(circlesIn(IMPORTS)).toEqual([]);
});

test.for(['bazel', 'report'])('no folders of %s/ import each other in a circle', (top) => {
  const edges = IMPORTS.filter((pair) => pair.every((file) => file.startsWith(`${top}/`)))
    .map((pair) => pair.map((file) => posix.dirname(file)))
    .filter(([from, to]) => from !== to);
  expect(edges).not.toEqual([]);
  expect(circlesIn(edges)).toEqual([]);
});

test('no two files export a type of the same name', () => {
  const types = SOURCES.flatMap(({ file, text }) =>
    [...text.matchAll(/^export (?:interface|type|(?:abstract )?class) (\w+)/gm)].map(([, name]) => ({ name, file })),
  );
  expect(types).not.toEqual([]);
  expect(groupsOf(types, ({ name }) => name).filter(({ length }) => length > 1)).toEqual([]);
});

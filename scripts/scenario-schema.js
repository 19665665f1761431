// Writes schema/scenario.schema.json from the schema that validates scenarios.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { format, resolveConfig } from 'prettier';

const path = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));

const entryPoints = [path('harness/scenario/schema/json-schema.ts')];
const { outputFiles } = await build({ entryPoints, bundle: true, format: 'esm', platform: 'node', write: false });
const { scenarioJsonSchema } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);

const filepath = path('schema/scenario.schema.json');
mkdirSync(dirname(filepath), { recursive: true });
writeFileSync(
  filepath,
  await format(JSON.stringify(scenarioJsonSchema()), { ...(await resolveConfig(filepath)), filepath }),
);

import * as z from 'zod/mini';
import { CATALOGUE } from '../../platforms/catalogue.js';
import { CHECK_NAMES } from '../check-names.js';
import { FORMS } from './forms.js';
import { scenarioSchema } from './schema.js';
import { hints, metadata, type Hint } from './schema-parts.js';

type Json = Record<string, unknown>;

const OFFERS = { platforms: CATALOGUE.map(({ name }) => name), checks: CHECK_NAMES };

/** The JSON Schema for editors. It is about a file as YAML 1.2 types it, where the parser sees only text. */
export function scenarioJsonSchema(): Json {
  const generated = z.toJSONSchema(scenarioSchema, {
    metadata,
    target: 'draft-7',
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }) {
      const hint = hints.get(zodSchema);
      if (!hint) return;
      const { description, ...own } = jsonSchema;
      for (const key of Object.keys(own)) delete jsonSchema[key];
      delete own.id;
      Object.assign(jsonSchema, { description }, own.type === 'string' ? textSchema(hint) : widen(own, hint));
    },
  });
  return {
    title: 'toolchain-matrix scenario',
    description: 'A matrix of exec × target platforms, and what must hold in each of its cells.',
    ...generated,
    patternProperties: { '^x-': { description: 'Ignored: a place for YAML anchors.' } },
    required: ['matrix'],
  };
}

function textSchema({ form, templated, offers }: Hint): Json {
  const pattern = form?.pattern.source;
  const numeric = ['1', '2.36'].some((sample) => form?.pattern.test(sample) ?? true);
  const type = ['string', ...(numeric ? ['number'] : []), ...((form?.pattern.test('true') ?? true) ? ['boolean'] : [])];
  const anyOf: Json[] = [form?.choices ? { enum: form.choices } : { type, pattern }];
  if (form === FORMS.exitCode) anyOf[0] = { type: ['string', 'integer'], pattern, minimum: 0 };
  if (form === FORMS.seconds) anyOf[0] = { type, pattern, exclusiveMinimum: 0, exclusiveMaximum: 1e6 };
  // Offered and not demanded: a name may be the scenario's own, in another spelling, or a glob.
  if (offers) anyOf.unshift({ enum: OFFERS[offers] });
  if (templated) anyOf.push({ type: 'string', pattern: '\\$\\{\\{' });
  return anyOf.length > 1 ? { anyOf } : anyOf[0]!;
}

function widen(schema: Json, { list, shorthand, blank, offers }: Hint): Json {
  const anyOf = [schema];
  if (list) anyOf.push(schema.items as Json);
  if (shorthand) anyOf.push((schema.properties as Record<string, Json>)[shorthand]!);
  if (blank) anyOf.push({ type: 'null' });
  // Keys are always text, and zod's pattern for them would only hide the names on offer.
  delete schema.propertyNames;
  if (offers) schema.propertyNames = { anyOf: [{ enum: OFFERS[offers] }, { type: 'string' }] };
  return { anyOf };
}

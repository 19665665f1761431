import { matchesGlob } from '../../basics/glob.js';
import type { Platform } from '../../platforms/platform.js';
import { isTrue } from '../schema/forms.js';
import { foldName } from '../../platforms/catalogue.js';
import { PLATFORM_FIELDS } from './platforms.js';
import type { RawCondition } from '../schema/schema.js';

/** What `${{ }}`, `when` and `exclude` can read of one combination: `node`, `exec`, `target.os` and so on. */
export type Variables = Map<string, string>;

const TEMPLATE = /\$\{\{([^{}]*)\}\}/g;

export function variablesOf(axes: Map<string, string>, platforms: { exec?: Platform; target?: Platform }): Variables {
  const variables = new Map(axes);
  for (const [side, platform] of Object.entries(platforms)) {
    if (!platform) continue;
    for (const [name, value] of Object.entries(platform.vars)) variables.set(`${side}.${name}`, value);
    for (const field of PLATFORM_FIELDS) variables.set(`${side}.${field}`, platform[field] ?? '');
  }
  return variables;
}

/** `matrix.node` is `node`, and `exec.vars.dist` is `exec.dist`. */
export function variableName(typed: string): string {
  return typed
    .trim()
    .replace(/^matrix\./, '')
    .replace(/^(exec|target)\.vars\./, '$1.');
}

export function namesIn(template: string): string[] {
  return [...template.matchAll(TEMPLATE)].map((match) => variableName(match[1]!));
}

export function hasUnclosedTemplate(template: string): boolean {
  return template.replace(TEMPLATE, '').includes('${{');
}

/** A name with no value is left as it stands. */
export function substitute(template: string, variables: Variables): string {
  if (!template.includes('${{')) return template;
  return template.replace(TEMPLATE, (whole, name: string) => variables.get(variableName(name)) ?? whole);
}

/** Whether one key of a `when` or an `exclude` holds. */
export function holds(key: string, globs: string | string[], variables: Variables): boolean {
  if (key === 'cross') return isTrue(String(globs)) === (variables.get('exec') !== variables.get('target'));
  const name = variableName(key);
  const value = variables.get(name);
  if (value === undefined) return false;
  const fold = /^(exec|target)(\.name|\.cpu|\.os)?$/.test(name) ? foldName : (text: string): string => text;
  return [globs].flat().some((glob) => matchesGlob(fold(substitute(glob, variables)), fold(value)));
}

export function matches(condition: RawCondition | undefined, variables: Variables): boolean {
  return Object.entries(condition ?? {}).every(([key, globs]) => globs === undefined || holds(key, globs, variables));
}

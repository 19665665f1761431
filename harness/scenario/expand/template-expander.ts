import { suggest } from '../../basics/suggest.js';
import type { Form } from '../schema/forms.js';
import type { Path, Source } from '../yaml/source.js';
import { reportForm } from '../schema/validate.js';
import { hasUnclosedTemplate, namesIn, substitute, type Variables } from './variables.js';

/** Fills in `${{ }}` for one combination after another, and reports what has no value. */
export class TemplateExpander {
  readonly #known: Set<string>;
  readonly #reported = new Set<string>();
  variables: Variables = new Map();

  constructor(
    readonly source: Source,
    combinations: Variables[],
    /** Whether the matrix and the platforms were understood, so that a missing value is a mistake of its own. */
    private readonly sure: boolean,
  ) {
    this.#known = new Set(combinations.flatMap((variables) => [...variables.keys()]));
  }

  text(template: string, path: Path, form?: Form): string {
    if (!template.includes('${{')) return template;
    const missing = namesIn(template).filter((name) => !this.variables.has(name));
    for (const name of missing) this.#reportMissing(name, path);
    const text = substitute(template, this.variables);
    if (hasUnclosedTemplate(template)) this.source.report(path, 'A ${{ is never closed.', 'End it with }}.');
    else if (form && missing.length === 0 && !form.pattern.test(text)) reportForm(this.source, path, text, form);
    return text;
  }

  /** The value of an optional key of the entry at `path`. */
  key<K extends string>(entry: Partial<Record<K, string>>, key: K, path: Path, form?: Form): string | undefined {
    return entry[key] === undefined ? undefined : this.text(entry[key], [...path, key], form);
  }

  list(templates: string[] | undefined, path: Path): string[] {
    return (templates ?? []).map((template, index) => this.text(template, [...path, index]));
  }

  #reportMissing(name: string, path: Path): void {
    const key = JSON.stringify([name, path]);
    if (!this.sure || this.#reported.has(key)) return;
    this.#reported.add(key);
    const [, side, variable] = /^(exec|target)\.(.+)/.exec(name) ?? [];
    const otherSide = `${side === 'exec' ? 'target' : 'exec'}.${variable}`;
    if (side && (this.#known.has(name) || this.#known.has(otherSide))) {
      const platform = this.variables.get(side);
      const remedy = `Add it under "platforms": ${platform}: { vars: { ${variable}: … } }`;
      this.source.report(path, `\${{ ${name} }} has no value for ${platform}.`, remedy);
    } else if (this.#known.has(name)) {
      const cell = `${this.variables.get('exec')}/${this.variables.get('target')}`;
      const remedy = `Set it in that cell's "include" entry, or give the matrix's cells a default with a first entry: - { ${name}: "" }`;
      this.source.report(path, `\${{ ${name} }} has no value in the cell ${cell}.`, remedy);
    } else {
      const remedy = /^[\w.-]*$/.test(name) ? suggest(name, this.#known) : '${{ }} takes one name, not an expression.';
      this.source.report(path, `Unknown variable "${name}".`, remedy);
    }
  }
}

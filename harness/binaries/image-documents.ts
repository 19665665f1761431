import type { Content } from './content.js';
import type { ImagePlatform } from './facts.js';
import type { Budget } from './limits.js';

/** The files that make one image, as paths from the root of its layout. */
export interface Manifest {
  config: string;
  /** Lowest first. Layers that are fetched from elsewhere by design, as Windows' base layers are, are left out. */
  layers: string[];
}

/** What we use of an OCI index, manifest or config, or of the `manifest.json` of `docker save`. */
export interface ImageDocument {
  children: string[];
  manifests: Manifest[];
  platform?: ImagePlatform;
}

const NAME = /(^|\/)(index|manifest)\.json$|[0-9a-f]{64}(\.json)?$/;
const LARGEST = 4 * 2 ** 20;

export function mayBeImageDocument(head: Buffer, name: string): boolean {
  return NAME.test(name) && /^\s*[[{]/.test(head.toString('latin1'));
}

export async function readImageDocument(content: Content, budget: Budget): Promise<ImageDocument | undefined> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of content.chunks()) {
    if ((length += chunk.length) > LARGEST) return undefined;
    chunks.push(chunk);
  }
  let json: unknown;
  try {
    json = JSON.parse(Buffer.concat(chunks).toString());
  } catch {
    // Any file may have such a name. If an image does refer to this one, that is reported there.
    return undefined;
  }
  const document = interpret(json);
  const paths = [...document.children, ...document.manifests.flatMap(({ config, layers }) => [config, ...layers])];
  for (const path of [...paths, ...Object.values(document.platform ?? {})]) budget.member(path);
  return document;
}

function interpret(json: unknown): ImageDocument {
  const config = blobOf(field(json, 'config'));
  const layers = list(field(json, 'layers')).filter((layer) => list(field(layer, 'urls')).length === 0);
  const saved = list(json).flatMap((image) =>
    texts([field(image, 'Config')]).map((path) => ({ config: path, layers: texts(list(field(image, 'Layers'))) })),
  );
  const [os, architecture, variant] = ['os', 'architecture', 'variant'].map((key) => texts([field(json, key)])[0]);
  return {
    children: texts(list(field(json, 'manifests')).map(blobOf)),
    manifests: config ? [{ config, layers: texts(layers.map(blobOf)) }] : saved,
    platform: os && architecture ? { os, architecture, ...(variant && { variant }) } : undefined,
  };
}

function blobOf(descriptor: unknown): string | undefined {
  const digest = field(descriptor, 'digest');
  return typeof digest === 'string' ? `blobs/${digest.replace(':', '/')}` : undefined;
}

const field = (value: unknown, key: string): unknown => (value as Record<string, unknown> | null | undefined)?.[key];
const list = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const texts = (values: unknown[]): string[] => values.filter((value) => typeof value === 'string');

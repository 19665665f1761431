import { CATALOGUE } from '../../platforms/catalogue.js';
import { sameMachine } from '../../platforms/machine.js';
import type { Platform } from '../../platforms/platform.js';

/** `build`: Bazel runs in it. `run`: outputs run in it. */
export type Role = 'build' | 'run';

export interface Recipe {
  platform: string;
  role: Role;
  /** `containers/<name>.Containerfile`. */
  name: string;
  base: string;
}

// Each base is named with its cpu, since pulling `ubuntu:24.04` for another cpu would replace the user's own copy.
const RECIPES: Recipe[] = [
  { platform: 'ubuntu-x86_64', role: 'build', name: 'ubuntu-builder', base: 'amd64/ubuntu:24.04' },
  { platform: 'ubuntu-aarch64', role: 'build', name: 'ubuntu-builder', base: 'arm64v8/ubuntu:24.04' },
  { platform: 'ubuntu-x86_64', role: 'run', name: 'ubuntu', base: 'amd64/ubuntu:24.04' },
  { platform: 'ubuntu-aarch64', role: 'run', name: 'ubuntu', base: 'arm64v8/ubuntu:24.04' },
  { platform: 'rpi-aarch64', role: 'run', name: 'raspberry-pi', base: 'arm64v8/debian:bookworm-slim' },
  { platform: 'rpi-armv7', role: 'run', name: 'raspberry-pi', base: 'arm32v7/debian:bookworm-slim' },
  { platform: 'alpine-x86_64', role: 'run', name: 'alpine', base: 'amd64/alpine:3.22' },
];

/** The platform's own recipe, or else the first for the same os, cpu and libc. */
export function recipeFor(platform: Platform, role: Role): Recipe | undefined {
  const fitting = RECIPES.filter(
    (recipe) =>
      recipe.role === role && CATALOGUE.some((row) => row.name === recipe.platform && sameMachine(row, platform)),
  );
  return fitting.find((recipe) => recipe.platform === platform.base) ?? fitting[0];
}

/** Whether the platform has an `image`, or we have a Containerfile for it. Asks no engine. */
export function containerSupports(platform: Platform, role: Role): boolean {
  return platform.image !== undefined || recipeFor(platform, role) !== undefined;
}

/** The environment variable that replaces the recipe's base image. */
export function baseVariable({ platform }: Recipe): string {
  return `TOOLCHAIN_MATRIX_BASE_${platform.toUpperCase().replaceAll('-', '_')}`;
}

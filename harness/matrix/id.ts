interface Coordinates {
  scenario: string;
  exec: { name: string };
  target: { name: string };
  axes: Record<string, string>;
}

/** The parts of a cell's id, in order, each under the name of what it tells. */
export function idParts({ scenario, exec, target, axes }: Coordinates): Map<string, string> {
  // A glob cannot say a literal *, so an id that held one could not be selected alone.
  const further = Object.keys(axes)
    .sort()
    .map((axis) => [axis, `${axis}=${axes[axis]!.replaceAll('*', '%2A')}`] as const);
  return new Map([['scenario', scenario], ['exec', exec.name], ['target', target.name], ...further]);
}

export function cellId(cell: Coordinates): string {
  return [...idParts(cell).values()].join('/');
}

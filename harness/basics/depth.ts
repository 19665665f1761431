export const DEPTHS = ['resolve', 'build', 'run'] as const;

export type Depth = (typeof DEPTHS)[number];

/** Whether `depth` goes at least as far as `demand`. `null` stands for a cell that got nowhere. */
export function reaches(depth: Depth | null, demand: Depth): boolean {
  return depth !== null && DEPTHS.indexOf(depth) >= DEPTHS.indexOf(demand);
}

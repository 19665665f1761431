/** Far above real use. They keep a mistake, such as a wrong file or a runaway alias, from hanging the tool. */
export const LIMITS = {
  fileBytes: 1024 * 1024,
  /** With every alias expanded. */
  values: 200_000,
  nesting: 32,
  /** In one scenario, before `exclude`. */
  cells: 10_000,
  /** Cells times the values in the file: each cell reads all of them. */
  work: 20_000_000,
} as const;

export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

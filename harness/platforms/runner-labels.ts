/** A list of labels as a platform's `runsOn`. GitHub allows no comma in a label. */
export function joinLabels(labels: string[]): string {
  return labels.join(', ');
}

/** A platform's `runsOn` as a workflow's `runs-on` takes it. */
export function runnerLabels(runsOn: string): string | string[] {
  return runsOn.includes(',') ? runsOn.split(',').map((label) => label.trim()) : runsOn;
}

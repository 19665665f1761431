/** A position in one of the user's files. Lines and columns count from 1. */
export interface Place {
  file: string;
  line?: number;
  column?: number;
}

export function formatPlace({ file, line, column }: Place): string {
  return [file, line, line === undefined ? undefined : column].filter((part) => part !== undefined).join(':');
}

export interface Exit {
  /** Absent when a signal ended the program. */
  code?: number;
  signal?: string;
}

/** What really ran, for the report. */
export interface Environment {
  cpu: string;
  distribution?: string;
  image?: string;
  emulator?: string;
}

export type Ending =
  | ({ kind: 'exited' } & Exit)
  /** We stopped a program that never exits, once its output was complete. */
  | { kind: 'complete' }
  | { kind: 'timed-out'; seconds: number }
  | { kind: 'flooded'; stream: 'stdout' | 'stderr'; bytes: number }
  | { kind: 'unstartable'; why: string };

/** What a program did. */
export interface Outcome {
  ending: Ending;
  stdout: string;
  stderr: string;
  ranOn: Environment;
}

/** Such as `rpi-armv7 under qemu-arm`. */
export function describeWhere(platform: string, { image, emulator }: Environment): string {
  return [platform, image && `in ${image}`, emulator && `under ${emulator}`].filter(Boolean).join(' ');
}

import type { Content } from '../content.js';

/** An entry of an archive. It can be opened only until the next one is asked for. */
export interface Member {
  name: string;
  /** The unpacked size that the archive declares. */
  size: number;
  /** Absent for a folder, a link or a device. */
  open?: () => Promise<Content>;
  /** For a link: the path in the archive that it leads to. */
  link?: string;
}

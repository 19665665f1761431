import { messageOf } from '../basics/errors.js';
import { CUT_OFF, NOT_VALID } from './bytes.js';

const BY_CODE: Record<string, string> = {
  ENOENT: 'it does not exist',
  ENOTDIR: 'it does not exist',
  EACCES: 'permission to read it is denied',
  EPERM: 'permission to read it is denied',
  ELOOP: 'it is a link that leads back to itself',
  ENOSPC: 'the temporary folder has no room to unpack it',
  Z_BUF_ERROR: CUT_OFF,
  Z_DATA_ERROR: NOT_VALID,
  ERR_OUT_OF_RANGE: 'it is corrupt: a header points outside its table',
  ERR_BUFFER_OUT_OF_BOUNDS: 'it is corrupt: a header points outside its table',
};

/** Why a file could not be read, as a clause that can follow its name. */
export function reasonFor(error: unknown): string {
  const known = BY_CODE[(error as NodeJS.ErrnoException | undefined)?.code ?? ''];
  if (known) return known;
  const message = messageOf(error);
  if (message === 'Unexpected end of data') return CUT_OFF;
  return /^(Invalid (tar )?header|Header exceeds)/.test(message) ? 'it is corrupt: a tar header is not valid' : message;
}

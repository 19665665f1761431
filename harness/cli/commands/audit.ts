import { auditScenario, type AuditOptions } from '../../commands/audit.js';
import { runMatrix } from '../run-matrix.js';
import type { RunFlags } from '../run-options.js';

export function audit(flags: AuditOptions & RunFlags & { out: string }): Promise<number> {
  return runMatrix([auditScenario(flags)], flags);
}

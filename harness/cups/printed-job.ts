import type { Persona } from '../../fake-printer/index.js';
import type { Failure } from '../model/case.js';
import type { PrinterFile } from '../model/printer-file.js';
import type { Workspace } from '../stack/workspace.js';
import type { FileTrace } from '../stack/tracers/file-trace.js';
import { messageOf, SetupError } from '../system/setup-error.js';
import type { Banners } from './banners.js';
import { JobLog } from './job-log.js';

export interface PrintRequest {
  printer: PrinterFile;
  /** Without it, the queue is added and nothing is printed. */
  documentFile?: string;
  /** The job's title, and the name that the document is printed under. */
  documentName: string;
  /** Each as for `lp -o`. */
  options: string[];
  timeoutSeconds: number;
  maxOutputBytes: number;
  /** The printer is silent without one. */
  persona?: Persona;
  /** Records what the container reads. */
  trace?: FileTrace;
}

export interface PrintedJob {
  failure?: Failure;
  log: JobLog;
  logFile: string;
  banners?: Banners;
  /** Set for a driverless queue. */
  generatedPpdFile?: string;
  /** What the printer got, in bytes. The output of a driverless queue holds more than that. */
  size: number;
  filterSeconds?: Record<string, number>;
  /** Empty if nothing reached the printer. */
  outputFile: string;
  /** Contains the files above. The caller must remove it. */
  workspace: Workspace;
}

export function cannotStore(workspace: Workspace, error: unknown): SetupError {
  return new SetupError(
    `Cannot fill ${workspace.folder}: ${messageOf(error)}. Free some space, or set TMPDIR to another disk.`,
  );
}

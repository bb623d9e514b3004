import type { ByteReader } from '../byte-reader.js';
import type { JobBuilder } from '../job-builder.js';
import { Invalid } from '../model.js';

const END_OF_REMOTE_MODE = '\x1b\0';
const REMOTE_COMMANDS: Record<string, string> = {
  DP: 'duplex',
  DR: 'drying time',
  FP: 'left margin',
  HD: 'host',
  IK: 'ink type',
  JE: 'job end',
  JH: 'job header',
  JS: 'job start',
  LD: 'load defaults',
  MI: 'media',
  PH: 'paper thickness',
  PP: 'paper path',
  SN: 'mechanism',
  TI: 'set the clock',
  US: 'user setting',
};

/**
 * Reads the commands after Epson's `ESC ( R`, which had `parameters`. Returns the data of each, by its two letters. Only the
 * time of day is accounted for, so every other byte must stay the same.
 */
export function readRemoteMode(input: ByteReader, job: JobBuilder, parameters: Buffer): Map<string, Buffer> {
  const commands = new Map<string, Buffer>();
  job.setting('ESC ( R (remote mode)', parameters);
  for (;;) {
    const start = input.position;
    const code = input.bytes(2).toString('latin1');
    const data = input.bytes(input.bytes(2).readUInt16LE());
    if (code === END_OF_REMOTE_MODE && data.length === 0) return commands;
    if (!/^[A-Za-z]{2}$/.test(code)) throw new Invalid('a remote command is not named by two letters', start);
    if (code === 'TI') job.metadata('Remote TI (time)', data.toString('hex'), { start, end: input.position });
    const value = code === 'TI' ? `${data.length} bytes` : data;
    job.setting(`Remote ${code} (${REMOTE_COMMANDS[code] ?? 'unknown'})`, value);
    commands.set(code, data);
  }
}

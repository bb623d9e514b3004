import { FILE_CALLS, LAST_KNOWN_CALL } from './file-calls.js';

type Instruction = [code: number, ifTrue: number, ifFalse: number, operand: number];

const [LOAD, COPY_TO_X, SUBTRACT_X, JUMP_IF_EQUAL, JUMP_IF_GREATER, RETURN] = [0x20, 0x07, 0x1c, 0x15, 0x25, 0x06];
/** Offsets in the kernel's `struct seccomp_data`. */
const [NUMBER, ARCHITECTURE, INSTRUCTION_POINTER, SECOND_ARGUMENT, FOURTH_ARGUMENT] = [0, 4, 8, 24, 40];
const [AUDIT_ARCH_X86_64, AUDIT_ARCH_I386] = [0xc000003e, 0x40000003];
const [SECCOMP_RET_TRACE, SECCOMP_RET_ALLOW] = [0x7ff00000, 0x7fff0000];
const [NEWFSTATAT, AT_EMPTY_PATH] = [262, 0x1000];
const ALLOW: Instruction = [RETURN, 0, 0, SECCOMP_RET_ALLOW];
const LOAD_DISTANCE: Instruction[] = [
  [LOAD, 0, 0, INSTRUCTION_POINTER],
  [COPY_TO_X, 0, 0, 0],
  [LOAD, 0, 0, SECOND_ARGUMENT],
  [SUBTRACT_X, 0, 0, 0],
];
const STOP_AS_UNKNOWN: Instruction = [RETURN, 0, 0, SECCOMP_RET_TRACE + FILE_CALLS.length];

/**
 * A BPF program that stops a process at each of FILE_CALLS, and gives the tracer the call's index in that table. A call
 * that the table does not cover gets the index after the last.
 */
export function seccompFilter(fstatDistances: readonly number[]): Buffer {
  const x64 = FILE_CALLS.map(([, , number]) => number);
  const i386 = FILE_CALLS.map(([, , , number]) => number);
  const program: Instruction[] = [
    ...fstatDistances.flatMap(allowFstat),
    [LOAD, 0, 0, ARCHITECTURE],
    ...forArchitecture(AUDIT_ARCH_X86_64, x64),
    ...forArchitecture(AUDIT_ARCH_I386, i386),
    STOP_AS_UNKNOWN,
  ];
  return Buffer.concat(program.map(encode));
}

/**
 * In glibc 2.33 to 2.38, fstat is newfstatat with an empty path, which makes a third of a case's calls. A filter cannot
 * read the path. But this one is a constant of the library, so it always lies at one distance from the calling instruction.
 */
function allowFstat(distance: number): Instruction[] {
  const tests: [load: Instruction[], value: number][] = [
    [[[LOAD, 0, 0, ARCHITECTURE]], AUDIT_ARCH_X86_64],
    [[[LOAD, 0, 0, NUMBER]], NEWFSTATAT],
    [[[LOAD, 0, 0, FOURTH_ARGUMENT]], AT_EMPTY_PATH],
    [LOAD_DISTANCE, distance],
  ];
  return tests.reduceRight<Instruction[]>(
    (rest, [load, value]) => [...load, [JUMP_IF_EQUAL, 0, rest.length, value], ...rest],
    [ALLOW],
  );
}

function forArchitecture(architecture: number, numbers: (number | undefined)[]): Instruction[] {
  const body: Instruction[] = [[LOAD, 0, 0, NUMBER], [JUMP_IF_GREATER, 0, 1, LAST_KNOWN_CALL], STOP_AS_UNKNOWN];
  for (const [index, number] of numbers.entries())
    if (number !== undefined) body.push([JUMP_IF_EQUAL, 0, 1, number], [RETURN, 0, 0, SECCOMP_RET_TRACE + index]);
  body.push(ALLOW);
  return [[JUMP_IF_EQUAL, 0, body.length, architecture], ...body];
}

function encode([code, ifTrue, ifFalse, operand]: Instruction): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeUInt16LE(code, 0);
  bytes.writeUInt8(ifTrue, 2);
  bytes.writeUInt8(ifFalse, 3);
  bytes.writeUInt32LE(operand, 4);
  return bytes;
}

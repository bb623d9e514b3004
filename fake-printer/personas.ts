import type { Persona, Reply } from './persona.js';

const ACCEPTED = '0000, OK;';

const KODAK_REPLIES: Reply[] = [
  { when: 'LockPrinterWait\\?', send: '0002, OK, Locked for printing;', why: 'on any other reply it asks again' },
  { when: 'UnlockPrinter\\?', send: '0003, OK, Printer unlocked;', why: 'on any other reply it asks again' },
  {
    when: 'DeviceStatus\\?',
    send: '0101,DeviceStatus.ImageDevice=Idle&DeviceStatus.Printer.InkLevelPercent.Color=100%&DeviceStatus.Printer.InkLevelPercent.Black=100%;',
    why: 'the driver hands the ink levels on to CUPS',
  },
  { when: 'DeviceSettings\\.System\\?', send: '0101,DeviceSettings.System=;', why: 'only the name is read' },
  { when: 'DeviceSettings\\?', send: '0101,DeviceSettings.AddressBook=;', why: 'only the name is read' },
  { when: 'MediaDetect\\?', send: '0098, OK, Media Detect Started;', why: 'the driver then sleeps for 5 s' },
  {
    when: 'MediaTypeStatus\\?',
    send: 'MediaTypeStatus=stationery;',
    why: 'the driver asks again for as long as the type is unavailable',
  },
  { when: 'RasterObject\\.Data#(\\d+)=', send: ACCEPTED, skip: '$1', why: 'a semicolon in the picture ends nothing' },
  { when: 'RasterObject\\.Extent=true', send: ACCEPTED, why: 'the driver waits in the middle of this command too' },
  { when: ';', send: ACCEPTED, why: 'the driver waits half a second for a reply, any reply, to each command' },
];

export const PERSONAS: readonly Persona[] = [
  { name: 'silent', why: 'takes each job and says nothing' },
  { name: 'pjl', why: 'an idle printer that answers PJL', pjl: true },
  { name: 'busy', why: 'answers PJL while it prints another job', pjl: true, status: { state: 'busy' } },
  {
    name: 'paper-out',
    why: 'answers PJL with an empty tray',
    pjl: true,
    status: { state: 'faulted', message: 'PAPER OUT', code: 41202 },
  },
  { name: 'slow', why: 'makes the filters wait on a full pipe', bytesPerSecond: 256 * 1024 },
  { name: 'drop', why: 'is switched off in the middle of a job', dropAfterBytes: 1024 },
  // Its filters sleep for 15 s. With a higher speed-up, a busy machine would miss their one-second time-out for the backend.
  {
    name: 'kodak',
    clockSpeedup: 2,
    why: 'a Kodak ESP or Hero, which acknowledges each command',
    replies: KODAK_REPLIES,
  },
];

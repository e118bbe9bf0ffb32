import { InputError } from '../emulator/core/errors';
import { toSeconds } from '../emulator/core/time';
import type { Rig } from '../emulator/rig/rig';
import { follow, Probes, type Probe } from '../instruments/analyser/probes';
import { VcdWriter } from '../instruments/analyser/vcd';
import { replayOf, startCanLog } from '../launch/can-files';
import type { Launched } from '../launch/launch';
import { OutputFile } from '../launch/output-file';

export const RECORDING_OPTIONS = {
  'can-log': { type: 'string' },
  'can-replay': { type: 'string' },
  vcd: { type: 'string' },
  probes: { type: 'string' },
} as const;

export const RECORDING_USAGE = `  --can-log FILE      record every CAN bus: as Vector ASC if FILE ends in .asc, or else as candump does
  --can-replay FILE   send the frames of such a log
  --vcd FILE          record every pin and the board's probes as a value change dump
  --probes A,B        record only these, such as "P16_0,AN0 volts,CAN0 frames"`;

type Values = Partial<Record<keyof typeof RECORDING_OPTIONS, string>>;

interface Recording {
  flush(): void;
  close(): void;
}

/** The logs that a run plays and writes. */
export class Recordings {
  private readonly open: Recording[] = [];

  /** No file is touched before every option has been found good. */
  constructor(launched: Launched, values: Values) {
    const { rig } = launched;
    const { vcd, 'can-log': log, 'can-replay': replayed } = values;
    if (values.probes !== undefined && vcd === undefined) throw new InputError('--probes needs --vcd.');
    const probes = vcd === undefined ? [] : chooseProbes(launched, values.probes);
    const replay = replayed === undefined ? [] : replayOf(replayed, rig, (text) => console.error(`note: ${text}`));
    for (const input of replay) rig.apply(input);

    if (log !== undefined) this.open.push(startCanLog(log, rig, rig.networks));
    if (vcd !== undefined) this.open.push(startVcd(vcd, rig, probes));
  }

  flush(): void {
    for (const recording of this.open) recording.flush();
  }

  /** Says whether every file is whole. */
  close(): boolean {
    let isWhole = true;
    for (const recording of this.open.splice(0)) {
      try {
        recording.close();
      } catch (error) {
        console.error(`mb91460: ${(error as Error).message}`);
        isWhole = false;
      }
    }
    return isWhole;
  }
}

function chooseProbes({ rig, probes: ofBoard }: Launched, written: string | undefined): Probe[] {
  const probes = new Probes(rig);
  const pins = written === undefined ? probes.all.filter(({ group }) => group === 'Pins') : [];
  return [...new Set([...pins, ...(written?.split(',') ?? ofBoard).map((name) => probes.get(name))])];
}

function startVcd(path: string, rig: Rig, probes: readonly Probe[]): Recording {
  const file = new OutputFile(path);
  const vcd = new VcdWriter(probes, (text) => file.write(text));
  probes.forEach((probe, track) => follow(probe, (time, sample) => vcd.add(track, { time: toSeconds(time), sample })));
  return {
    flush: () => vcd.flush(),
    close() {
      vcd.finish(toSeconds(rig.now));
      file.close();
    },
  };
}

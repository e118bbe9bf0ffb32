// Everything in a rig that can be followed against time, by name.
import type { Board } from '../../emulator/board/board';
import { Gauge } from '../../emulator/board/parts/gauge';
import { isWaveform } from '../../emulator/core/drive';
import { InputError } from '../../emulator/core/errors';
import type { Unsubscribe } from '../../emulator/core/listeners';
import type { Pin } from '../../emulator/core/pin';
import { pinsOfSignal } from '../../emulator/core/pin-functions';
import type { Time } from '../../emulator/core/time';
import type { CanNetwork } from '../../emulator/rig/can-network';
import type { Rig } from '../../emulator/rig/rig';
import type { ProbeKind, TrackView } from '../../messages/analyser';
import type { CanFrame } from '../../messages/can';
import { suggest } from '../../messages/suggestions';

/** A level, a number in some unit, or a frame on a bus. Null is a floating pin, or a free bus. */
export type Sample = number | { readonly frame: CanFrame; readonly fault: string | null } | null;

export interface Probe {
  readonly name: string;
  readonly kind: ProbeKind;
  readonly group: 'Pins' | 'Interrupt requests' | 'CAN buses' | 'Analogue values';
  readonly scale?: TrackView['scale'];
  /** What it is being used for at the moment. */
  readonly detail?: () => string | undefined;
  now(): Time;
  sample(): Sample;
  /** Calls back whenever the sample may have changed. */
  watch(look: () => void): Unsubscribe;
}

const both =
  (first: Unsubscribe, second: Unsubscribe): Unsubscribe =>
  () => {
    first();
    second();
  };

function* probesOfPin({ name, wire }: Pin, { chip }: Board): Generator<Omit<Probe, 'now'>> {
  const { supply } = chip.wiring;
  const detail = (): string | undefined => chip.pins.get(name).setting.signal;
  yield { name, detail, kind: 'level', group: 'Pins', sample: () => wire.level, watch: (look) => wire.onLevel(look) };
  yield {
    name: `${name} volts`,
    detail,
    kind: 'analogue',
    group: 'Analogue values',
    scale: { min: 0, max: supply, unit: 'V' },
    // Of pulses it is the mean, as behind a filter.
    sample: () =>
      isWaveform(wire.drive) && wire.drive.kind === 'voltage' ? wire.volts : wire.average && wire.average * supply,
    watch: (look) => both(wire.driveChanged.add(look), wire.onLevel(look)),
  };
}

function* probesOfBoard(board: Board): Generator<Omit<Probe, 'now'>> {
  const { pins, interrupts, power } = board.chip;
  for (const pin of pins.all) yield* probesOfPin(pin, board);
  yield {
    name: 'CPU awake',
    kind: 'level',
    group: 'Interrupt requests',
    sample: () => Number(power.mode === 'run'),
    watch: (look) => power.modeChanged.add(look),
  };
  for (const { vector, name: source } of interrupts.named) {
    yield {
      name: /interrupt/i.test(source) ? source : `${source} interrupt`,
      kind: 'level',
      group: 'Interrupt requests',
      sample: () => Number(interrupts.requests.includes(vector)),
      watch: (look) => interrupts.changed.add(look),
    };
  }
  for (const gauge of board.parts.filter((part) => part instanceof Gauge)) {
    const { label, scale, endStop } = gauge.description;
    yield {
      name: `${label} needle`,
      kind: 'analogue',
      group: 'Analogue values',
      scale: { min: 0, max: endStop ?? scale?.sweep ?? 360, unit: '°' },
      sample: () => gauge.angle,
      watch: (look) => gauge.moved.add(look),
    };
  }
}

const probeOfBus = ({ name, bus }: CanNetwork, rig: Rig): Probe => ({
  name: `${name} frames`,
  kind: 'frames',
  group: 'CAN buses',
  now: () => rig.now,
  sample: () => (bus.transfer && bus.isCarrying ? { frame: bus.transfer.frame, fault: bus.transfer.fault } : null),
  watch: (look) => both(bus.changed.add(look), bus.finished.add(look)),
});

export class Probes {
  readonly all: readonly Probe[];

  constructor(private readonly rig: Rig) {
    const ofBoards = rig.boards.flatMap((board, mcu) => {
      const now = (): Time => board.chip.scheduler.now;
      return [...probesOfBoard(board)].map((probe) => ({ ...probe, name: rig.qualify(mcu, probe.name), now }));
    });
    this.all = [...rig.networks.map((network) => probeOfBus(network, rig)), ...ofBoards];
  }

  /** Takes any letter case, and the name of a signal for that of its pin. */
  find(written: string): Probe | undefined {
    const name = written.trim().replace(`${this.rig.names[0]}.`, '');
    const asPin = name.replace(
      /(?<=^|\.)\w+(?=( volts)?$)/,
      (signal) => pinsOfSignal(signal.toUpperCase()).at(0) ?? signal,
    );
    const called = (wanted: string): Probe | undefined =>
      this.all.find((probe) => probe.name.toLowerCase() === wanted.toLowerCase());
    return called(written) ?? called(name) ?? called(asPin);
  }

  get(written: string): Probe {
    const probe = this.find(written);
    if (probe) return probe;
    throw new InputError(
      `There is no probe "${written}". ${suggest(
        written,
        this.all.map(({ name }) => name),
      )}`,
    );
  }
}

/** Reports a probe's present sample, and then each change. */
export function follow(probe: Probe, report: (time: Time, sample: Sample) => void): Unsubscribe {
  let last = probe.sample();
  report(probe.now(), last);
  return probe.watch(() => {
    const sample = probe.sample();
    if (sample !== last) report(probe.now(), (last = sample));
  });
}

import type { Board } from '../../emulator/board/board';
import { isWaveform } from '../../emulator/core/drive';
import { range, twoDigits } from '../../emulator/core/format';
import type { Pin } from '../../emulator/core/pin';
import { pinName } from '../../emulator/core/pin-functions';
import { fromDrive } from '../../emulator/core/pins';
import { toSeconds } from '../../emulator/core/time';
import type { Wire } from '../../emulator/core/wire';
import { Usart } from '../../emulator/peripherals/serial/usart';
import type { Rig } from '../../emulator/rig/rig';
import type { BoardLayout, BoardView, PinView } from '../../messages/board';

/** Turns a board into plain data, leaving out the pins that are as they were last time. It changes nothing. */
export class BoardViewer {
  private readonly layout: BoardLayout;
  private readonly pins: readonly Pin[];
  private readonly shownPins = new Map<string, string>();
  private isFirst = true;

  constructor(
    private readonly board: Board,
    mcu: string,
  ) {
    const { device, pins, wiring } = board.chip;
    const ports = (device.channels.port ?? []).map((port) => ({
      name: `P${twoDigits(port)}`,
      pins: range(8).map((bit) => pinName(port, bit)),
    }));
    this.layout = {
      name: board.description.name,
      parts: board.description.parts.map((part) => ({ ...part, contents: undefined })),
      mcu,
      supply: wiring.supply,
      hasCan: device.channels.canController !== undefined,
      device: device.name,
      hasLcd: device.channels.lcdController !== undefined,
      ports,
    };
    this.pins = ports.flatMap((port) => port.pins.map((name) => pins.get(name)));
  }

  view(speed: number | null): BoardView {
    const { chip, glass, parts } = this.board;
    const layout = this.isFirst ? this.layout : undefined;
    this.isFirst = false;
    return {
      layout,
      status: {
        time: toSeconds(chip.scheduler.now),
        cpuHertz: chip.clocks.cpu.frequency,
        mode: chip.power.mode,
        speed,
      },
      cells: glass.cells,
      parts: parts.map(({ reading }) => reading),
      pins: this.changedPins(),
      serialChannels: chip.all(Usart).flatMap((usart) => (usart.isInUse ? [usart.channel] : [])),
    };
  }

  private changedPins(): Record<string, PinView> {
    const changed: Record<string, PinView> = {};
    for (const pin of this.pins) {
      const view = viewPin(pin);
      const key = Object.values(view).join();
      if (this.shownPins.get(pin.name) !== key) changed[pin.name] = view;
      this.shownPins.set(pin.name, key);
    }
    return changed;
  }
}

export const viewersOf = ({ boards, names }: Rig): BoardViewer[] =>
  boards.map((board, mcu) => new BoardViewer(board, names[mcu]));

export function viewRig(viewers: readonly BoardViewer[], speed: number | null): BoardView {
  const [first, ...others] = viewers.map((viewer) => viewer.view(speed));
  return { ...first, others };
}

function viewPin({ setting: { direction, signal }, wire, userDrive }: Pin): PinView {
  return {
    direction,
    signal,
    level: wire.level,
    detail: describeDrive(wire),
    held: fromDrive(userDrive) ?? undefined,
  };
}

function describeDrive({ drive, average }: Wire): string | undefined {
  if (!isWaveform(drive) || drive.kind === 'frame' || drive.kind === 'bits') return undefined;
  if (drive.kind === 'lcd') return 'LCD';
  return drive.kind === 'voltage' ? `${drive.volts.toFixed(2)} V` : `PWM ${Math.round(100 * (average ?? 0))}%`;
}

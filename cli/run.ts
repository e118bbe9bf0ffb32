import { viewersOf, viewRig } from '../debug-adapter/views/board-view';
import { drawBoard } from '../drawings/board-picture';
import type { Diagnostic } from '../emulator/core/diagnostics';
import { InputError } from '../emulator/core/errors';
import { earliest, fromSeconds, NEVER, toSeconds, type Time } from '../emulator/core/time';
import type { Rig } from '../emulator/rig/rig';
import { gatherInsight } from '../insight/insight';
import { targetsOf } from '../inspector/target';
import { describeDiagnostic } from '../launch/describe-diagnostic';
import { parseDuration } from '../launch/duration';
import { checkOutputs, saveFile } from '../launch/files';
import { filesNamedBy, launch, type Launched } from '../launch/launch';
import { SerialPorts } from '../launch/serial-ports';
import { printable } from '../messages/escaping';
import { BAD_INPUT, IMAGE_USAGE, readArguments, type Command } from './command';
import { INSIGHT_OPTIONS, INSIGHT_USAGE, insightChoice, reportInsight } from './insight-reports';
import { Output } from './output';
import { Recordings, RECORDING_OPTIONS, RECORDING_USAGE } from './recordings';

const OPTIONS = {
  board: { type: 'string' },
  'flash-file': { type: 'string' },
  for: { type: 'string' },
  engine: { type: 'string' },
  semihosting: { type: 'boolean' },
  serial: { type: 'string' },
  json: { type: 'boolean' },
  'host-folder': { type: 'string' },
  screenshot: { type: 'string' },
  ...RECORDING_OPTIONS,
  ...INSIGHT_OPTIONS,
} as const;

/** Virtual time between two looks at the outside world. */
const STRIDE = fromSeconds(0.02);
const INTERRUPTED = 130;
/** The firmware can never go on, and no time was given to stop at. */
const STUCK = 1;

export const run: Command = {
  summary: 'runs firmware as fast as it can',
  usage: `mb91460 run IMAGE [options]

${IMAGE_USAGE}
  --board FILE        what is wired to the pins
  --flash-file FILE   keep what the firmware programs into flash, from one run to the next
  --for T             stop after this much virtual time, such as 2s or 250ms
  --engine E          translator (the default) or interpreter
  --semihosting       let INT #10 call the host (always on for FR60)
  --host-folder DIR   let host calls use the files in this folder
  --serial N          join USART N to standard input and output
${RECORDING_USAGE}
${INSIGHT_USAGE}
  --screenshot FILE   draw the board as SVG, as it is at the end
  --json              end with one line of JSON: time, cycles, instructions, pc, exitCode

Exits with the firmware's exit code, with 0 when --for runs out, and with 2 on bad input.`,

  async main(args) {
    const { image, values } = readArguments(args, OPTIONS);
    const { board, semihosting, engine, screenshot } = values;
    const end = values.for === undefined ? undefined : fromSeconds(parseDuration(values.for));
    const files = { board, flashFile: values['flash-file'], hostFolder: values['host-folder'] };
    const launched = launch({ ...image, ...files, semihosting, engine });
    const { rig, flashFile } = launched;
    const channel = values.serial === undefined ? undefined : usartNamed(values.serial, rig);
    checkOutputs(
      [values.vcd, values['can-log'], values.coverage, values.profile, screenshot],
      [...filesNamedBy(launched.options), values['can-replay']],
    );

    const output = new Output();
    const recordings = new Recordings(launched, values);
    const findings = gatherInsight(launched, targetsOf(launched, { cwd: process.cwd() }), insightChoice(values));
    if (channel !== undefined) joinSerial(rig, channel, output);
    joinHost(launched, output);
    const ports = new SerialPorts(rig, { apply: (input) => rig.apply(input), tell: console.error });
    await ports.ready;

    // A reader that goes away ends the process on the spot.
    process.once('exit', () => {
      flashFile?.save();
      recordings.close();
    });
    const flush = (): void => {
      output.flush();
      recordings.flush();
    };
    const awaitsStdin = (): boolean => channel !== undefined && !process.stdin.readableEnded;
    // Input that is piped in is there from the start, so that such a run is the same every time.
    for (let waited = 0; awaitsStdin() && !process.stdin.isTTY && waited < 20; waited++) await pause(5);
    const code = await runToEnd(rig, end, flush, () => awaitsStdin() || ports.areOpen);

    ports.close();
    if (channel !== undefined) process.stdin.destroy();
    const insight = findings();
    if (values.json)
      output.line(JSON.stringify({ ...summaryOf(rig), ...(values.stack && { stacks: insight.stacks }) }));
    const isSaved = [flashFile?.save() !== false, recordings.close()].every(Boolean);
    reportInsight(insight, values, console.error);
    if (screenshot !== undefined) saveFile(screenshot, drawBoard(viewRig(viewersOf(rig), null)));
    return isSaved ? code : BAD_INPUT;
  },
};

function summaryOf(rig: Rig): object {
  const { chip, runner } = rig.board();
  const { pc, instructions } = chip.cpu;
  return { time: toSeconds(rig.now), cycles: runner.cycles, instructions, pc, exitCode: rig.exitCode };
}

/** Passes on what the programs write, and what the emulator reports. */
function joinHost({ rig, mcus }: Launched, output: Output): void {
  mcus.forEach(({ board, firmware }, mcu) => {
    const { host, diagnostics } = board.chip;
    const report = (diagnostic: Diagnostic): void =>
      console.error(printable(describeDiagnostic(diagnostic, firmware.debugInfo, rig.nameOf(mcu))));
    host.output.add((stream, bytes) => (stream === 'stdout' ? output.add(bytes) : process.stderr.write(bytes)));
    diagnostics.all.forEach(report);
    diagnostics.reported.add(report);
  });
}

const pause = (milliseconds: number): Promise<void> => new Promise((resume) => setTimeout(resume, milliseconds));

async function runToEnd(
  rig: Rig,
  end: Time | undefined,
  flush: () => void,
  awaitsInput: () => boolean,
): Promise<number> {
  const signal = { interrupted: false };
  for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => (signal.interrupted = true));
  const { cpu, scheduler } = rig.board().chip;

  for (let rested = performance.now(); !signal.interrupted;) {
    const { now, nextActivity } = rig;
    if (end !== undefined && now >= end) return 0;
    const isStuck = rig.isDormant || (rig.boards.length === 1 && !cpu.hasCode && scheduler.nextDeadline >= NEVER);
    if (isStuck && end === undefined) {
      flush();
      if (!awaitsInput()) {
        console.error(
          `mb91460: ${cpu.hasCode ? 'the chip is asleep, and nothing can wake it' : 'the CPU has no code to execute'}.`,
        );
        return STUCK;
      }
      await pause(10);
      continue;
    }

    const result = rig.runUntil(earliest(end ?? NEVER, nextActivity > now + STRIDE ? nextActivity : now + STRIDE));
    flush();
    if (result === 'exited') return (rig.exitCode ?? 0) & 0xff;
    if (performance.now() - rested > 20) {
      await new Promise(setImmediate);
      rested = performance.now();
    }
  }
  return INTERRUPTED;
}

function usartNamed(written: string, rig: Rig): number {
  if (!/^\d+$/.test(written)) throw new InputError(`--serial takes the number of a USART, not "${written}".`);
  rig.board().terminal(Number(written));
  return Number(written);
}

function joinSerial(rig: Rig, channel: number, output: Output): void {
  rig
    .board()
    .terminal(channel)
    .received.add((byte) => output.add([byte]));
  process.stdin.on('data', (bytes) => rig.apply({ kind: 'serial', channel, bytes: [...Buffer.from(bytes)] }));
}

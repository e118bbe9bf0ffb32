import { join } from 'node:path';
import { CLUSTER, emulate, inProject, scratch, Session, show } from './measure.mjs';

export function cluster() {
  const { time, seconds } = emulate(CLUSTER.program, '--board', CLUSTER.board, '--for', '600s');
  show('The cluster example, ten minutes of it, headless', time / seconds, 'x real time');
}

/** The share is that of the adapter, with the emulator in it. */
export async function paced() {
  const session = new Session();
  await session.launchTo('lcd_show', { ...CLUSTER, speed: 1 });
  session.openPanels();
  await session.runFor(5);
  const { speed, share, pause } = await session.runFor(10);
  session.end();
  show('The cluster example, paced, with the panels open', speed, 'x real time');
  show('Its share of one core', share, '');
  show('Pause is answered in', 1000 * pause, 'ms');
}

/** The example's bus at 1 Mbit/s, full of the shortest frames there are, which makes the most events. */
export async function can() {
  const session = new Session();
  await session.launchTo('lcd_show', { ...CLUSTER, history: 0 });
  for (const [mcu, channel] of [
    [0, 0],
    [1, 4],
  ]) {
    const FOUR_QUANTA = 0x0100;
    for (const [name, value] of [
      ['CTRLR', 0x41],
      ['BTR', FOUR_QUANTA],
      ['CTRLR', 0],
    ])
      await session.ask('mb91460/writeRegister', { mcu, register: name + channel, value });
  }
  await session.ask('mb91460/chooseProbes', { names: ['Powertrain frames'] });
  await session.ask('mb91460/input', { kind: 'can', bus: 0, action: 'repeat', frame: { id: 0x555 }, period: 0 });
  session.openPanels();
  const [early, late] = [await session.runFor(20), await session.runFor(40)];
  const { load, errors, channels } = await session.ask('mb91460/can');
  session.end();
  if (load < 0.99 || errors > 0 || channels[0].bitRate !== 1e6) throw new Error('The bus was not full at 1 Mbit/s.');
  show('A full 1 Mbit/s bus, with the panels open', late.speed, 'x real time');
  show('Its memory after a minute, against that after 20 s', late.megabytes / early.megabytes, 'x');
}

async function memoryOverAnHour(what, probes) {
  const session = new Session();
  await session.launchTo('lcd_show', { ...CLUSTER, history: 0 });
  if (probes) await session.ask('mb91460/chooseProbes', { names: probes });
  await session.ask('mb91460/input', { kind: 'can', bus: 0, action: 'repeat', frame: { id: 0x555 }, period: 0.02 });
  session.openPanels();
  const [early, late] = [await session.runFor(1200), await session.runFor(2400)];
  session.end();
  show(`Memory after an hour of the cluster, ${what}`, late.megabytes, 'MB');
  show('The same, against that after 20 minutes', late.megabytes / early.megabytes, 'x');
}

export async function memory() {
  await Promise.all([memoryOverAnHour('with no probes', []), memoryOverAnHour('with its four probes')]);
}

export function insight() {
  const reports = ['--coverage', join(scratch, 'lcov.info'), '--profile', join(scratch, 'run.cpuprofile'), '--stack'];
  const workloads = {
    'The cluster example': [CLUSTER.program, '--board', CLUSTER.board, '--for', '30s'],
    'Busy C': [inProject('bench/workload.elf'), '--device', 'FR60', '--for', '1s'],
  };
  for (const [name, args] of Object.entries(workloads)) {
    const { time, seconds } = emulate(...args, ...reports);
    show(`${name} with coverage, profile and stacks`, time / seconds, 'x real time');
  }
}

import { InputError } from '../../emulator/core/errors';
import { toSeconds } from '../../emulator/core/time';
import type { Rig } from '../../emulator/rig/rig';
import type { AnalyserQuery, AnalyserView } from '../../messages/analyser';
import { Probes } from './probes';
import { Track } from './track';
import { VcdWriter } from './vcd';

const MOST_TRACKS = 32;
const MOST_COLUMNS = 4000;

/** Records some probes of a rig. What it holds is no part of the machine's state. */
export class Analyser {
  readonly probes: Probes;
  private tracks: readonly Track[] = [];

  constructor(private readonly rig: Rig) {
    this.probes = new Probes(rig);
    rig.jumped.add(() => this.tracks.forEach((track) => track.resume()));
  }

  get chosen(): string[] {
    return this.tracks.map(({ probe }) => probe.name);
  }

  /** Probes that stay keep what they have recorded. */
  choose(names: readonly string[]): void {
    if (names.length > MOST_TRACKS)
      throw new InputError(`The analyser takes up to ${MOST_TRACKS} probes, not ${names.length}.`);
    const probes = [...new Set(names.map((name) => this.probes.get(name)))];
    for (const track of this.tracks) if (!probes.includes(track.probe)) track.dispose();
    this.tracks = probes.map(
      (probe) => this.tracks.find((track) => track.probe === probe) ?? new Track(probe, this.rig),
    );
  }

  view({ span, from: wanted, columns, cursors = [] }: AnalyserQuery): AnalyserView {
    const now = toSeconds(this.rig.now);
    const from = wanted ?? Math.max(0, now - span);
    if (!(span > 0 && columns >= 1 && Number.isFinite(from + span)))
      throw new InputError('This is no stretch of time to show.');
    const to = from + span;
    const readAt = [...cursors.map((time) => (time !== null && time <= now ? time : null)), Math.min(to, now)];
    return {
      now,
      oldest: Math.min(now, ...this.tracks.map(({ changes }) => changes.at(0).time)),
      from,
      span,
      tracks: this.tracks.map((track) => track.view(from, to, Math.min(columns, MOST_COLUMNS), readAt)),
    };
  }

  /** The time of the nearest change after or before a time, on any track. */
  edgeBeyond(time: number, direction: 1 | -1): number | undefined {
    const edges = this.tracks.flatMap(({ changes }) => {
      const index =
        direction > 0
          ? changes.search((change) => change.time > time)
          : changes.search((change) => change.time >= time) - 1;
      return index >= 0 && index < changes.length ? [changes.at(index).time] : [];
    });
    return edges.sort((a, b) => direction * (a - b)).at(0);
  }

  exportVcd(write: (text: string) => void): void {
    const vcd = new VcdWriter(
      this.tracks.map(({ probe }) => probe),
      write,
    );
    this.tracks.forEach(({ changes }, track) => {
      for (let index = 0; index < changes.length; index++) vcd.add(track, changes.at(index));
    });
    vcd.finish(toSeconds(this.rig.now));
  }
}

import { fromSeconds } from '../../emulator/core/time';
import { gatherInsight } from '../../insight/insight';
import { targetsOf } from '../../inspector/target';
import { launch } from '../../launch/launch';
import { scratch } from './paths';

/** Runs with everything watched, for so many seconds or until the program exits. */
export function watch(options, seconds = 1) {
  const launched = launch(options);
  const findings = gatherInsight(launched, targetsOf(launched), { coverage: true, profile: true, stack: true });
  launched.rig.runUntil(fromSeconds(seconds));
  return { ...findings(), rig: launched.rig };
}

export const EXIT = 'ldi:8 #1,r0\nint #10';

/** On the bare CPU, whose memory has no wait states. */
export const watchSource = (source) => watch({ program: scratch({ 'a.s': source })('a.s'), device: 'FR60' });

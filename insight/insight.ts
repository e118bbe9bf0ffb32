import { decodeOpcode } from '../emulator/cpu/decoder';
import type { Target } from '../inspector/target';
import type { Launched } from '../launch/launch';
import type { FileCoverage } from '../messages/coverage';
import { addTree, callNode, type CallNode } from './call-tree';
import { CoverageCounter, mergeCoverage } from './coverage';
import { Profiler } from './profiler';
import { mergeStackMarks, StackMarks, type StackMark } from './stack-marks';

export interface InsightChoice {
  readonly coverage?: boolean;
  readonly profile?: boolean;
  readonly stack?: boolean;
}

/** What has been learnt by watching every instruction. What was not chosen is empty. */
export interface Insight {
  readonly coverage: readonly FileCoverage[];
  readonly profile: CallNode;
  readonly stacks: readonly StackMark[];
}

export function mergeInsight(parts: readonly Insight[]): Insight {
  const profile = callNode('(root)');
  for (const part of parts) addTree(profile, part.profile);
  return {
    coverage: mergeCoverage(parts.flatMap(({ coverage }) => coverage)),
    profile,
    stacks: mergeStackMarks(parts.flatMap(({ stacks }) => stacks)),
  };
}

/** Watches a run from now on, without changing it. Returns what gives the findings so far. */
export function gatherInsight(
  { rig, mcus }: Launched,
  targets: readonly Target[],
  choice: InsightChoice,
): () => Insight {
  const results = targets.map((target, mcu) => {
    const counter = choice.coverage ? new CoverageCounter(target) : undefined;
    const profiler = choice.profile ? new Profiler(target) : undefined;
    const marks = choice.stack ? new StackMarks(target, mcus[mcu].firmware.stackLimits) : undefined;
    if (counter ?? profiler ?? marks) {
      target.board.runner.trace((address, opcode) => {
        const instruction = decodeOpcode(opcode);
        counter?.execute(address, instruction);
        profiler?.execute(address, instruction);
        marks?.execute(address, instruction);
      });
    }
    return (): Insight => {
      const tree = profiler?.result() ?? callNode('(root)');
      return {
        coverage: counter?.result() ?? [],
        profile: profiler && targets.length > 1 ? callNode('(root)', [{ ...tree, name: `[${rig.names[mcu]}]` }]) : tree,
        stacks:
          marks
            ?.result()
            .map((mark) => ({ ...mark, name: mcu === 0 ? mark.name : `${mark.name} of ${rig.names[mcu]}` })) ?? [],
      };
    };
  });
  return () => mergeInsight(results.map((result) => result()));
}

import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { CallNode } from './call-tree';

/**
 * V8's format, which VS Code, Chrome and speedscope open. It has no unit but the microsecond, so one stands for a cycle.
 * Each node is one sample that lasts for all of its cycles: the time line is a flame graph, not the order of events.
 */
export function writeCpuProfile(root: CallNode): string {
  const nodes: object[] = [];
  const [samples, timeDeltas]: number[][] = [[], [0]];
  const add = ({ name, path = '', line = 0, cycles, children }: CallNode): number => {
    const url = isAbsolute(path) ? pathToFileURL(path).href : path;
    const callFrame = { functionName: name, scriptId: '0', url, lineNumber: line - 1, columnNumber: line > 0 ? 0 : -1 };
    const node = { id: nodes.length + 1, callFrame, hitCount: cycles, children: [] as number[] };
    nodes.push(node);
    if (cycles > 0) {
      samples.push(node.id);
      timeDeltas.push(cycles);
    }
    node.children = children.map(add);
    return node.id;
  };
  add(root);
  // A sample lasts until the next, so a last one of no length ends the one before it.
  samples.push(1);
  return JSON.stringify({
    nodes,
    startTime: 0,
    endTime: timeDeltas.reduce((sum, cycles) => sum + cycles),
    samples,
    timeDeltas,
  });
}

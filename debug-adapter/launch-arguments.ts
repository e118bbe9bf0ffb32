import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../emulator/core/errors';
import type { SourceOptions } from '../inspector/sources';
import type { LaunchOptions } from '../launch/launch';
import { launchOfSnapshot } from '../launch/snapshot-file';
import { chooseScenario, type Scenario } from '../scenarios/scenario-file';
import type { Speed } from './debugger/pacer';

export interface LaunchArguments extends LaunchOptions, SourceOptions {
  readonly stopOnEntry: boolean;
  readonly speed: Speed;
  /** In megabytes. */
  readonly history: number;
  /** Run Without Debugging: breakpoints are ignored. */
  readonly noDebug: boolean;
  readonly scenario?: Scenario;
  /** As the client has sent it. */
  readonly configuration: Partial<Record<string, unknown>>;
}

const FASTEST = 1e6;
const [USUAL_HISTORY, LONGEST_HISTORY] = [256, 2048];

type Check<Value> = (value: unknown) => value is Value;

const isText: Check<string> = (value): value is string => typeof value === 'string' && value.trim() !== '';
const isFlag: Check<boolean> = (value) => typeof value === 'boolean';
const isAddress: Check<string | number> = (value): value is string | number =>
  isText(value) || typeof value === 'number';
const isSpeed: Check<Speed> = (value): value is Speed =>
  value === 'max' || (typeof value === 'number' && value > 0 && value <= FASTEST);
const isHistory: Check<number> = (value): value is number =>
  typeof value === 'number' && value >= 0 && value <= LONGEST_HISTORY;
const isTextList: Check<string[]> = (value): value is string[] => Array.isArray(value) && value.every(isText);
const isTextMap: Check<Record<string, string>> = (value): value is Record<string, string> =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && Object.values(value).every(isText);

/** Checks a launch configuration, and makes its paths absolute. A scenario or a snapshot fills in what it leaves out. */
export function readLaunchArguments(configuration: Partial<Record<string, unknown>>): LaunchArguments {
  const optional = <Value>(name: string, check: Check<Value>, expected: string): Value | undefined => {
    const value = configuration[name] ?? undefined;
    if (value === undefined || check(value)) return value;
    throw new InputError(`"${name}" in the launch configuration must be ${expected}, not ${JSON.stringify(value)}.`);
  };
  const flag = (name: string): boolean | undefined => optional(name, isFlag, 'true or false');
  const cwd = optional('cwd', isText, 'the path of a folder');
  // A configuration may have been written on Windows, which also overlooks a space at the end.
  const locate = (written: string): string =>
    resolve(cwd ?? '', existsSync(resolve(cwd ?? '', written)) ? written : written.trim().replaceAll('\\', '/'));
  const path = (name: string): string | undefined => {
    const written = optional(name, isText, 'a path');
    return written && locate(written);
  };

  const [scenarioFile, snapshot] = [path('scenario'), path('snapshot')];
  const scenario =
    scenarioFile === undefined
      ? undefined
      : chooseScenario(scenarioFile, optional('scenarioName', isText, 'the name of a scenario'));
  const given = {
    snapshot,
    program: path('program'),
    board: path('board'),
    flashFile: path('flashFile'),
    symbols: path('symbols'),
    hostFolder: path('hostFolder'),
    sources: optional('sources', isTextList, 'a list of paths')?.map(locate),
    device: optional('device', isText, 'the name of a part, such as "MB91F467D"'),
    entry: optional('entry', isAddress, 'an address or a symbol'),
    loadAddress: optional('loadAddress', isAddress, 'an address'),
    sourceMap: optional('sourceMap', isTextMap, 'an object that maps paths in the image to folders here'),
    semihosting: flag('semihosting'),
    hardwareWatchdog: flag('hardwareWatchdog'),
    engine: optional('engine', isText, 'a name'),
  };
  const inherited =
    scenario?.options ??
    (given.program === undefined && snapshot !== undefined ? launchOfSnapshot(snapshot) : undefined);
  const program = given.program ?? inherited?.program;
  if (program === undefined)
    throw new InputError('The launch configuration needs "program": the path of the firmware image.');

  const noDebug = flag('noDebug') ?? false;
  const history = optional('history', isHistory, `a number of megabytes from 0 to ${LONGEST_HISTORY}`);
  return {
    ...inherited,
    ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
    program,
    configuration,
    scenario,
    cwd,
    noDebug,
    history: noDebug ? 0 : (history ?? USUAL_HISTORY),
    speed: optional('speed', isSpeed, `a multiple of real time above 0 and up to ${FASTEST}, or "max"`) ?? 1,
    stopOnEntry: !noDebug && (flag('stopOnEntry') ?? snapshot !== undefined),
  };
}

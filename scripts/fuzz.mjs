// Runs the tests of test/fuzz/ with new seeds until the time is up, or one fails: npm run fuzz -- [MINUTES] [FILTER]
import { spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { build } from './lib/project.mjs';
import { projectRoot, script } from './lib/shell.mjs';

const SCALE = 5;
/** In minutes. Nothing inside a process can end a loop that never yields, so a round that takes longer is ended from here. */
const LONGEST_ROUND = 5;

async function passes(seed, filter) {
  const vitest = [
    'node_modules/vitest/vitest.mjs',
    'run',
    '--project',
    'unit',
    '--pool',
    'threads',
    '--testTimeout',
    '0',
    `test/fuzz/${filter}`,
  ];
  const env = { ...process.env, FUZZ_SEED: seed, FUZZ_SCALE: SCALE };
  const round = spawn(process.execPath, vitest, {
    cwd: projectRoot,
    env,
    stdio: 'inherit',
    timeout: LONGEST_ROUND * 60_000,
    killSignal: 'SIGKILL',
  });
  const [code] = await once(round, 'exit');
  return code === 0;
}

await script(async () => {
  const [minutes = '10', filter = ''] = process.argv.slice(2);
  if (!(Number(minutes) > 0)) throw new Error(`Give a number of minutes, not "${minutes}".`);
  build();
  let rounds = 0;
  for (const end = Date.now() + 60_000 * minutes; Date.now() < end; rounds++) {
    const seed = randomInt(2 ** 31);
    console.log(`Round ${rounds + 1}, with seed ${seed}`);
    if (!(await passes(seed, filter)))
      throw new Error(
        `It has failed or hung. To see it again: FUZZ_SEED=${seed} FUZZ_SCALE=${SCALE} npm test -- fuzz --testTimeout 0`,
      );
  }
  console.log(`No fault was found in ${rounds} rounds.`);
});

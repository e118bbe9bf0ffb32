// Measures the built emulator. Arguments choose among the benchmarks.
import { cpus } from 'node:os';
import * as cluster from './cluster.mjs';
import * as compute from './compute.mjs';
import * as debugging from './debugger.mjs';
import { files } from './files.mjs';

const benchmarks = { ...compute, ...cluster, ...debugging, files };
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(benchmarks);
const unknown = chosen.find((name) => !(name in benchmarks));
if (unknown) throw new Error(`There is no benchmark "${unknown}". Choose from ${Object.keys(benchmarks).join(', ')}.`);

console.log(`${cpus()[0].model}, Node ${process.versions.node}\n`);
for (const name of chosen) await benchmarks[name]();

// Computes π as a sum of a million strips: node examples/parallel-sum/main.js
import { defineModule, Pool, sharedArray } from 'stillstack/threads';

const tasks = defineModule(new URL('./tasks.js', import.meta.url));
const pool = new Pool();

const middles = sharedArray(Float64Array, 1_000_000);
for (let index = 0; index < middles.length; index++) middles[index] = (index + 0.5) / middles.length;

const areas = await pool.map(tasks.strip, middles, [1 / middles.length]);
console.log(await pool.reduce(tasks.add, areas, 0));
await pool.close();

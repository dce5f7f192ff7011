// Lists the ten commonest characters of some files: node examples/character-frequencies/main.js FILE...
import { defineModule, Pool, scope, SharedStore } from 'stillstack/threads';

const tasks = defineModule(new URL('./tasks.js', import.meta.url));
const pool = new Pool();
const totals = new SharedStore();

// If one file cannot be read, the others are stopped and its error is thrown here.
await scope(
  ({ spawn, own }) => {
    own(pool);
    for (const path of process.argv.slice(2)) spawn(tasks.countCharacters, [path, totals]);
  },
  { pool },
);

const commonest = [...totals.snapshot()].sort(([, a], [, b]) => b - a).slice(0, 10);
for (const [character, count] of commonest) console.log(JSON.stringify(character), count);

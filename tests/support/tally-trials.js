/** Runs as many fault trials as the command line asks, `[trials] [seed]`, and prints what the kills left. */
export async function tallyTrials(root, faults, trial) {
  const [count = 200, seed = 1] = process.argv.slice(2).map(Number);
  const tally = {};
  for (const [index, fault] of faults(seed, count).entries()) {
    console.error(`${index + 1}/${count} ${JSON.stringify(fault)}`);
    const left = await trial(fault).catch((cause) => {
      throw new Error(`Trial ${index + 1} of seed ${seed} failed; its files are in ${root}`, { cause });
    });
    const row = (tally[fault.phase] ??= {});
    row[left] = (row[left] ?? 0) + 1;
  }
  console.log(`All ${count} trials resumed to the unbroken result. What the kills left, by phase:`);
  console.table(tally);
}

// What every fuzzer shares: its arguments, a fresh seed unless one is given, and the way to repeat a failure.
import { randomInt } from 'node:crypto';
import { relative } from 'node:path';

/** Reads `[ROUNDS] [SEED] [PART OF A CHECK'S NAME]` from the command line. `report` runs one named check. */
export function startFuzzing(defaultRounds) {
  const [rounds = defaultRounds, seed = randomInt(2 ** 31)] = process.argv.slice(2, 4).map(Number);
  const only = process.argv[4] ?? '';
  const script = `node ${relative('.', process.argv[1])}`;
  if (!(rounds > 0) || !Number.isInteger(rounds) || !Number.isInteger(seed)) {
    console.error(`Usage: ${script} [ROUNDS] [SEED] [PART OF A CHECK'S NAME]`);
    process.exit(2);
  }
  const command = `${script} ${rounds} ${seed}`;
  // Printed first too, since a process that runs out of memory gets no last word.
  console.log(`Seed ${seed}. To repeat: ${command}`);

  function report(name, work) {
    if (!name.includes(only)) return;
    try {
      work();
      console.log(`ok    ${name}`);
    } catch (error) {
      console.log(`FAIL  ${name}\n${error.message}\n${error.cause?.message ?? ''}`);
      console.log(`Seed ${seed}. To repeat: ${command} '${name}'`);
      process.exitCode = 1;
    }
  }
  return { rounds, seed, report };
}

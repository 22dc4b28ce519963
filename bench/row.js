const LABEL_WIDTH = 72;

/** Prints one measurement, and its ratio to `baseline`, which `against` names. */
export function row(label, { time, memory }, baseline, against) {
  const ratio = baseline ? `${(time / baseline.time).toFixed(2)} x ${against}` : '';
  console.log(
    `${label.padEnd(LABEL_WIDTH)}${`${time.toFixed(1)} ms`.padStart(11)}${(memory ? `${memory.toFixed(0)} MB` : '').padStart(9)}  ${ratio}`,
  );
}

/** Prints why a case has no measurement, and fails the run. */
export function failedRow(label, failure) {
  console.log(`${label}: FAILED, ${failure.trim()}`);
  process.exitCode = 1;
}

/** Prints one measurement, and its ratio to `baseline`, which `against` names. */
export function row(label, { time, memory }, baseline, against) {
  const ratio = baseline ? `${(time / baseline.time).toFixed(2)} x ${against}` : '';
  console.log(
    `${label.padEnd(58)}${`${time.toFixed(1)} ms`.padStart(11)}${(memory ? `${memory.toFixed(0)} MB` : '').padStart(9)}  ${ratio}`,
  );
}

/** Prints lines of cells, padded so that their columns line up. */
export function printColumns(lines: readonly (readonly string[])[]): void {
  const widths = lines[0].map((_, k) => lines.reduce((most, line) => Math.max(most, line[k].length), 0));
  for (const line of lines) {
    const cells = line.map((cell, k) => cell.padEnd(widths[k]));
    console.log(cells.join('  ').trimEnd());
  }
}

export function markdownTable(header: readonly string[], rows: readonly (readonly string[])[]): string {
  return [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/** Rounded up, so that a printed error is never below the measured one. */
export function formatError(error: number): string {
  if (error === 0 || !Number.isFinite(error)) return String(error);
  const unit = 10 ** Math.floor(Math.log10(error));
  return (Math.ceil(error / unit) * unit).toExponential(0).replace('e+0', '');
}

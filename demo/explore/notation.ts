export const TEXT = 'var(--text)';
export const MUTED = 'var(--muted)';
export const ACCENT = 'var(--accent)';
export const WARM = 'var(--warning)';
export const BACKGROUND = 'var(--background)';

/** A control point, its basis function and its column of A share one colour. */
export function colorOf(index: number): string {
  return `oklch(0.78 0.14 ${(20 + 67 * index) % 360})`;
}

export function subscript(index: number): string {
  return String(index).replace(/\d/g, (digit) => '₀₁₂₃₄₅₆₇₈₉'[Number(digit)]);
}

export function power(exponent: number): string {
  return exponent === 0 ? '1' : exponent === 1 ? 'u' : `u${'⁰¹²³⁴⁵⁶⁷⁸⁹'[exponent]}`;
}

export function decimal(value: number): string {
  return String(Number(value.toFixed(3)) + 0).replace('-', '−');
}

export function paragraph(text: string): HTMLElement {
  return Object.assign(document.createElement('p'), { textContent: text });
}

/** The first row and the first column are headings. `colors` are those of the first row. */
export function table(rows: readonly (readonly string[])[], colors: readonly string[] = []): HTMLElement {
  const element = document.createElement('table');
  for (const [r, cells] of rows.entries()) {
    const row = element.insertRow();
    for (const [c, textContent] of cells.entries()) {
      const cell = Object.assign(document.createElement(r === 0 || c === 0 ? 'th' : 'td'), { textContent });
      if (r === 0 && colors[c]) cell.style.color = colors[c];
      row.append(cell);
    }
  }
  return element;
}

export function range(count: number): number[] {
  return [...Array(count).keys()];
}

/** `count` numbers at equal steps, with both ends. */
export function spread(start: number, end: number, count: number): number[] {
  return range(count).map((i) => start + ((end - start) * i) / (count - 1));
}

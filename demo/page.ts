/** The element with this id, which the page must have. */
export function element<T extends HTMLElement = HTMLElement>(id: string): T {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found as T;
}

export function setText(id: string, text: string): void {
  element(id).textContent = text;
}

export function showNotice(text: string): void {
  setText('notice', text);
  element('notice').hidden = false;
}

export function formatCount(count: number): string {
  return count.toLocaleString('en-US');
}

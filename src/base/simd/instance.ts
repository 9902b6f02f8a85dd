export const PAGE_BYTES = 65536;

/** From the base 64 that the build inlines. It throws where WebAssembly with SIMD is missing or forbidden. */
export function compile(binary: string): WebAssembly.Module {
  return new WebAssembly.Module(Uint8Array.from(atob(binary), (sign) => sign.charCodeAt(0)));
}

export interface Instance<Exports> {
  readonly exports: Exports;
  readonly memory: WebAssembly.Memory;
}

/** With a memory of its own. */
export function instantiate<Exports>(
  module: WebAssembly.Module,
  pages: WebAssembly.MemoryDescriptor,
): Instance<Exports> {
  const memory = new WebAssembly.Memory(pages);
  return { exports: new WebAssembly.Instance(module, { env: { memory } }).exports as Exports, memory };
}

/** Loads at the first call. If that throws, every call gives null, and JavaScript is to do the work. */
export function ifAllowed<Loaded>(load: () => Loaded): () => Loaded | null {
  let loaded: Loaded | null | undefined;
  return () => {
    if (loaded === undefined) {
      try {
        loaded = load();
      } catch {
        loaded = null;
      }
    }
    return loaded;
  };
}

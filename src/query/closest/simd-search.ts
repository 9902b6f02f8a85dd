import { compile, ifAllowed, instantiate, PAGE_BYTES } from '../../base/simd/instance.js';
import { BINARY } from './binary.js';
import { ANSWER, type Forest } from './forest.js';

interface Kernel {
  readonly memory: WebAssembly.Memory;
  /** See simd/closest.ts. */
  readonly findClosest: (bank: number, targets: number, answers: number, count: number) => void;
  /** The bank that the memory holds. */
  resident?: WeakRef<Float64Array>;
}

// As indices into the memory's float64s.
const BLOCK = 2048;
const TARGETS = 512;
const ANSWERS = TARGETS + 3 * BLOCK;
const BANK = ANSWERS + ANSWER * BLOCK;

const kernel = ifAllowed((): Kernel => {
  const { exports, memory } = instantiate<Pick<Kernel, 'findClosest'>>(compile(BINARY), { initial: 4 });
  return { memory, findClosest: exports.findClosest };
});

export function hasSimd(): boolean {
  return kernel() !== null;
}

/** Hands over the answers in the given order, block by block, in memory that the next block takes again. */
export function searchBySimd(
  forest: Forest,
  targets: Float64Array,
  order: Uint32Array,
  take: (answers: Float64Array, first: number) => void,
): void {
  const own = kernel() as Kernel;
  const { banks } = forest;
  const count = targets.length / 3;
  const carried = new Float64Array(banks.length > 1 ? ANSWER * count : 0);
  for (const [index, bank] of banks.entries()) {
    const missing = 8 * (BANK + bank.length) - own.memory.buffer.byteLength;
    if (missing > 0) own.memory.grow(Math.ceil(missing / PAGE_BYTES));
    const floats = new Float64Array(own.memory.buffer);
    if (own.resident?.deref() !== bank) floats.set(bank, BANK);
    own.resident = new WeakRef(bank);
    for (let first = 0; first < count; first += BLOCK) {
      const held = Math.min(BLOCK, count - first);
      placeTargets(forest, targets, order.subarray(first, first + held), floats);
      const answers = floats.subarray(ANSWERS, ANSWERS + ANSWER * held);
      if (index === 0) answers.fill(Number.POSITIVE_INFINITY);
      else answers.set(carried.subarray(ANSWER * first, ANSWER * (first + held)));
      own.findClosest(8 * BANK, 8 * TARGETS, 8 * ANSWERS, held);
      if (index === banks.length - 1) take(answers, first);
      else carried.set(answers, ANSWER * first);
    }
  }
}

function placeTargets({ origin, size }: Forest, targets: Float64Array, order: Uint32Array, floats: Float64Array): void {
  const [x, y, z] = origin;
  const scale = 1 / size;
  for (let i = 0, to = TARGETS; i < order.length; i++, to += 3) {
    const from = 3 * order[i];
    floats[to] = (targets[from] - x) * scale;
    floats[to + 1] = (targets[from + 1] - y) * scale;
    floats[to + 2] = (targets[from + 2] - z) * scale;
  }
}

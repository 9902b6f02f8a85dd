import { DEGREE_SHIFT, locate, pieceAddress } from '../../tessellate/locate.js';
import type { DeviceParameters, HostParameters, Parameters } from '../backend.js';
import type { Bank } from './banks.js';
import { type BufferSet, isGpuBuffer, uploadRecords } from './buffers.js';
import { type Dispatch, type Gpu, hornerSpec, prepareDispatch } from './kernels.js';
import type { ResidentCurves } from './resident-curves.js';
import type { Window } from './store.js';

/** The `Location` of shaders/location.wgsl. */
const LOCATION_WORDS = 2;

/** The vertices of a window, from … to − 1, among which a bank may find some of its own. */
interface Visit {
  readonly bank: Bank;
  readonly from: number;
  readonly to: number;
}

/** Locates the window's parameters where they are, on the CPU or the GPU, then evaluates them bank by bank. */
export function evaluateDispatches(
  gpu: Gpu,
  curves: ResidentCurves,
  buffers: BufferSet,
  window: Window,
  parameters: Parameters,
): Dispatch[] {
  const locations = buffers.reserve(`locations ${window.first}`, 4 * LOCATION_WORDS * window.count);
  const visits = parameters.onDevice
    ? possibleBanks(curves, parameters).map((bank) => ({ bank, from: 0, to: window.count }))
    : uploadLocations(gpu.device, curves, window, parameters, locations);
  const locating = parameters.onDevice
    ? locateDispatches(gpu, curves, buffers, window, parameters, locations, visits)
    : [];
  const evaluating = visits.map(({ bank, from, to }, index) =>
    prepareDispatch(gpu, hornerSpec('evaluate', bank.degree, window.outputs.length - 1), to - from, [
      buffers.uniform(`job ${window.first} ${index}`, from, to - from, bank.address, bank.count),
      { buffer: locations },
      bank.bindings.coefficients,
      ...window.outputs,
    ]),
  );
  return [...locating, ...evaluating];
}

function uploadLocations(
  device: GPUDevice,
  { packed, banks }: ResidentCurves,
  window: Window,
  { values, curve }: HostParameters,
  locations: GPUBuffer,
): Visit[] {
  // For each degree, the stretch of the window in which it occurs.
  const froms = new Uint32Array(packed.pools.length);
  const tos = new Uint32Array(packed.pools.length);
  locate(packed, values, curve, window.first, window.first + window.count, (block, length, addresses, locals) => {
    uploadRecords(
      device,
      locations,
      window.first,
      block,
      block + length,
      LOCATION_WORDS,
      (first, count, floats, words) => {
        for (let i = 0; i < count; i++) {
          const address = addresses[first - block + i];
          words[2 * i] = address;
          floats[2 * i + 1] = locals[first - block + i];
          const degree = address >>> DEGREE_SHIFT;
          if (tos[degree] === 0) froms[degree] = first - window.first + i;
          tos[degree] = first - window.first + i + 1;
        }
      },
    );
  });
  return banks.map((bank) => ({ bank, from: froms[bank.degree], to: tos[bank.degree] })).filter(({ to }) => to > 0);
}

function possibleBanks({ packed, banks }: ResidentCurves, { curve }: DeviceParameters): Bank[] {
  if (typeof curve !== 'number') return banks;
  const first = pieceAddress(packed.curves[curve].degree, packed.firstPieces[curve]);
  return banks.filter(({ address, count }) => address < first + packed.pieceCounts[curve] && first < address + count);
}

function locateDispatches(
  gpu: Gpu,
  curves: ResidentCurves,
  buffers: BufferSet,
  { first, count }: Window,
  { values, curve }: DeviceParameters,
  locations: GPUBuffer,
  visits: readonly Visit[],
): Dispatch[] {
  const stretchOf = (buffer: GPUBuffer): GPUBufferBinding => ({ buffer, offset: 4 * first, size: 4 * count });
  const curveList: GPUBufferBinding[] = [];
  if (isGpuBuffer(curve)) curveList.push(stretchOf(curve));
  else if (typeof curve !== 'number') {
    curveList.push({ buffer: buffers.upload(`curve indices ${first}`, curve.subarray(first, first + count)) });
  }
  const onlyCurve = typeof curve === 'number' ? curve : 0;
  const lastCurve = curves.packed.curves.length - 1;
  return visits.map(({ bank }, index) =>
    prepareDispatch(gpu, { name: 'locate', flags: curveList.length > 0 ? ['CURVE_LIST'] : [] }, count, [
      buffers.uniform(`locate ${first} ${index}`, count, bank.address, bank.count, onlyCurve, lastCurve),
      stretchOf(values),
      curves.curveTable(),
      bank.bindings.frames,
      { buffer: locations },
      ...curveList,
    ]),
  );
}

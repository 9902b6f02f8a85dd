import { ivec2, textureLoad } from 'three/tsl';
import { Color, type ColorRepresentation, DataTexture, type Node, SRGBColorSpace } from 'three/webgpu';

const WIDTH = 4096;

/** The bits of a texel's alpha. */
export const HIDDEN = 2;
export const OWN_COLOR = 1;

const scratch = new Color();

/** Colour and visibility for each curve, in a texture. All zeros means visible, in the material's colour. */
export class CurveStyles {
  /** Whether any curve was ever given a style. */
  used = false;
  readonly #texels: Uint8Array;
  readonly #texture: DataTexture;

  constructor(curveCount: number) {
    const width = Math.max(1, Math.min(WIDTH, curveCount));
    const height = Math.max(1, Math.ceil(curveCount / WIDTH));
    this.#texels = new Uint8Array(4 * width * height);
    this.#texture = new DataTexture(this.#texels, width, height);
    this.#texture.colorSpace = SRGBColorSpace;
    this.#texture.needsUpdate = true;
  }

  /** The curve's linear colour, and its bits as a share of 255. */
  node(curve: Node<'uint'>): Node<'vec4'> {
    return textureLoad(this.#texture, ivec2(curve.mod(WIDTH).toInt(), curve.div(WIDTH).toInt()));
  }

  has(curve: number, bit: number): boolean {
    return (this.#texels[4 * curve + 3] & bit) !== 0;
  }

  setBit(curve: number, bit: number, on: boolean): void {
    this.#texels[4 * curve + 3] = (this.#texels[4 * curve + 3] & ~bit) | (on ? bit : 0);
    this.#texture.needsUpdate = true;
    this.used = true;
  }

  setColor(curve: number, color: ColorRepresentation): void {
    const hex = scratch.set(color).getHex();
    for (let channel = 0; channel < 3; channel++) this.#texels[4 * curve + channel] = hex >> (16 - 8 * channel);
    this.setBit(curve, OWN_COLOR, true);
  }

  getColor(curve: number, target: Color): Color {
    const [r, g, b] = this.#texels.subarray(4 * curve, 4 * curve + 3);
    return target.setHex((r << 16) | (g << 8) | b);
  }

  copy(source: CurveStyles): void {
    this.#texels.set(source.#texels);
    this.#texture.needsUpdate = true;
    this.used = source.used;
  }

  dispose(): void {
    this.#texture.dispose();
  }
}

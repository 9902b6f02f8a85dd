import type { CurveIntersection, NurbsLines } from 'nurbs-gpu/three';
import { uv } from 'three/tsl';
import { Color, Group, Plane, Sprite, SpriteNodeMaterial, Vector2, Vector3 } from 'three/webgpu';
import { element, formatCount, setText, showFailure } from '../page.js';
import type { View } from '../view.js';
import { POINTS_PER_STRAND } from './fur.js';

const HOVERED = 0xffffff;
const EDITED = 0xffc266;
/** In CSS pixels. */
const HANDLE_SIZE = 14;
const HANDLE_REACH = 20;
const PICK_SLACK = 5;
const CLICK_SLACK = 5;

/** Highlights the strand under the pointer, and lets the control points of a clicked one be dragged. */
export class Editor {
  /** The strand being edited, and where it was clicked. */
  selected?: { readonly index: number; readonly parameter: number };

  readonly #view: View;
  readonly #lines: NurbsLines;
  readonly #pin: (point: number, place: Vector3) => void;
  readonly #handles = new Group();
  /** The strands that are lit up, with their own colours. */
  readonly #lit = new Map<number, Color>();
  #hovered?: CurveIntersection;
  #dragged = -1;
  #waiting?: { event: PointerEvent; select: boolean };
  #picking = false;

  constructor(view: View, lines: NurbsLines, pin: (point: number, place: Vector3) => void) {
    this.#view = view;
    this.#lines = lines;
    this.#pin = pin;
    view.raycaster.params.Line2 = { threshold: PICK_SLACK };
    const material = new SpriteNodeMaterial({ color: EDITED, depthTest: false });
    material.opacityNode = uv().distance(0.5).smoothstep(0.4, 0.5).oneMinus();
    this.#handles.add(...Array.from({ length: POINTS_PER_STRAND }, () => new Sprite(material)));
    Object.assign(this.#handles, { visible: false, renderOrder: 1 });
    view.scene.add(this.#handles);

    const canvas = view.renderer.domElement;
    let pressed = new Vector2();
    // Before the orbit controls see the press.
    canvas.addEventListener(
      'pointerdown',
      (event) => {
        pressed = new Vector2(event.offsetX, event.offsetY);
        const distances = this.#handles.children.map(({ position }) => view.toPixels(position).distanceTo(pressed));
        const least = Math.min(...distances);
        this.#dragged = this.selected && least < HANDLE_REACH ? distances.indexOf(least) : -1;
        view.controls.enabled = this.#dragged < 0;
        canvas.setPointerCapture(event.pointerId);
      },
      { capture: true },
    );
    canvas.addEventListener('pointermove', (event) => {
      if (this.#dragged >= 0) this.#drag(event);
      else if (event.buttons === 0) this.#pick(event, false);
    });
    canvas.addEventListener('pointerup', (event) => {
      const still = pressed.distanceTo(new Vector2(event.offsetX, event.offsetY)) < CLICK_SLACK;
      if (this.#dragged < 0 && still) this.#pick(event, true);
    });
    canvas.addEventListener('lostpointercapture', () => {
      this.#dragged = -1;
      view.controls.enabled = true;
    });
    element('release').addEventListener('click', () => this.select(undefined));
  }

  /** The batch's points must be fresh. The strand is pinned where it is, so that its handles stand still. */
  select(place: Editor['selected']): void {
    this.selected = place;
    this.#handles.visible = place !== undefined;
    element<HTMLButtonElement>('release').disabled = !place;
    if (place) {
      for (const [i, point] of this.#lines.batch.curve(place.index).points.entries()) {
        this.#pin(POINTS_PER_STRAND * place.index + i, this.#handles.children[i].position.fromArray(point));
      }
    }
    this.#light();
  }

  /** Before each render: the handles keep their size on the screen. */
  update(): void {
    for (const handle of this.#handles.children)
      handle.scale.setScalar(HANDLE_SIZE * this.#view.pixelSizeAt(handle.position));
  }

  /** Picking needs the points back from the GPU, so only one pick runs at a time, and only the latest waits. */
  async #pick(event: PointerEvent, select: boolean): Promise<void> {
    if (!this.#waiting?.select) this.#waiting = { event, select };
    if (this.#picking) return;
    this.#picking = true;
    while (this.#waiting) {
      const job = this.#waiting;
      this.#waiting = undefined;
      await this.#lines.batch.fetchPoints().catch(showFailure);
      this.#hovered = this.#view.aim(job.event).intersectObject(this.#lines)[0] as CurveIntersection | undefined;
      if (job.select) this.select(this.#hovered);
      else this.#light();
    }
    this.#picking = false;
  }

  #drag(event: PointerEvent): void {
    const { position } = this.#handles.children[this.#dragged];
    const facing = new Plane().setFromNormalAndCoplanarPoint(
      this.#view.camera.getWorldDirection(new Vector3()),
      position,
    );
    this.#view.aim(event).ray.intersectPlane(facing, position);
    if (this.selected) this.#pin(POINTS_PER_STRAND * this.selected.index + this.#dragged, position);
  }

  #light(): void {
    for (const [index, color] of this.#lit) this.#lines.setColorAt(index, color);
    this.#lit.clear();
    for (const [place, color] of [
      [this.#hovered, HOVERED],
      [this.selected, EDITED],
    ] as const) {
      if (!place) continue;
      if (!this.#lit.has(place.index)) this.#lit.set(place.index, this.#lines.getColorAt(place.index, new Color()));
      this.#lines.setColorAt(place.index, color);
    }
    const shown = this.selected ?? this.#hovered;
    const name = shown && `No. ${formatCount(shown.index)}`;
    setText(
      'picked',
      !shown ? 'None' : this.selected ? `${name}: drag its points` : `${name} at t = ${shown.parameter.toFixed(3)}`,
    );
  }
}

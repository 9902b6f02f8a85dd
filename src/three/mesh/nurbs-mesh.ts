import {
  type Box3,
  Color,
  type ColorRepresentation,
  Group,
  type Intersection,
  type Material,
  MeshStandardNodeMaterial,
  type Object3D,
  type Object3DEventMap,
  type Raycaster,
} from 'three/webgpu';
import type { TriangleCounts } from '../../backend/webgpu/follow/view-mesh.js';
import { checkBoolean, checkInteger, show } from '../../base/checks.js';
import { NurbsError } from '../../base/errors.js';
import { warnOfUnknownOptions } from '../../base/unknown-options.js';
import { DRAWABLE } from '../../engine/arguments.js';
import { Surfaces } from '../../engine/surfaces/batch.js';
import type { PatchResult } from '../../engine/surfaces/result.js';
import type { SurfaceResult } from '../../engine/surfaces/types.js';
import type { SurfaceBatch } from '../../engine/types.js';
import { HIDDEN, OWN_COLOR } from '../curve-styles.js';
import { viewsOf } from '../drawing/cameras.js';
import { holding, releaseHeld } from '../drawing/held-work.js';
import type { NurbsLines } from '../nurbs-lines.js';
import { readLook } from '../options.js';
import { canRevive } from '../revival.js';
import { FaceStyles } from './face-styles.js';
import { Faces } from './faces.js';
import { HostShape } from './host-shape.js';
import {
  type CheckedMeshDetail,
  FACE_LOOKS,
  MESH_OPTIONS,
  type MeshDetail,
  type NurbsMeshOptions,
  readMeshDetail,
} from './options.js';
import { type OutlineStyles, Outlines } from './outlines.js';
import { raycastSurfaces } from './raycast.js';
import { ViewFaces } from './view-faces.js';
import { mostVertices, type ViewOptions, ViewPlanner } from './view-planner.js';

/** The events of a {@link NurbsMesh}. */
export interface NurbsMeshEvents extends Object3DEventMap {
  /** A mesh for the view is ready, and the next render will show it. */
  refined: object;
}

/**
 * Draws all surfaces of a batch in one call, from the buffers that the kernels wrote, with any material. Before a
 * render it evaluates them again if the batch has changed.
 */
export class NurbsMesh extends Group<NurbsMeshEvents> {
  readonly batch: SurfaceBatch;
  /** As on `NurbsLines`. */
  followBoundPoints = true;

  readonly #batch: Surfaces;
  readonly #faces: Faces;
  readonly #ownMaterial?: Material;
  readonly #lineStyles: OutlineStyles;
  readonly #styles: FaceStyles;
  readonly #shape: HostShape;
  #material: Material;
  #outlines?: Outlines;
  #detail: CheckedMeshDetail;
  #result?: PatchResult;
  /** Detail by the view has one of these: on WebGPU the second, unless its coarse mesh exceeds the device's limits. */
  #planner?: ViewPlanner;
  #viewFaces?: ViewFaces;

  /** The batch's engine comes from `createEngineFor(renderer)`, or runs on the CPU. Detail follows the view by default. */
  constructor(batch: SurfaceBatch, options: NurbsMeshOptions = {}) {
    super();
    if (!(batch instanceof Surfaces)) {
      throw new NurbsError('invalid-argument', `NurbsMesh takes a batch from engine.surfaces(…), not ${show(batch)}`);
    }
    this.batch = batch;
    this.#batch = batch;
    this.#detail = readMeshDetail(options);
    warnOfUnknownOptions('NurbsMesh', options, MESH_OPTIONS);
    const { material, edges, isoLines } = options;
    if (isoLines) checkInteger('isoLines.count', isoLines.count, 0, 1000);
    this.#lineStyles = { edges, isoLines };
    this.#ownMaterial = material ? undefined : new MeshStandardNodeMaterial({ ...FACE_LOOKS, color: 0xb4bcc8 });
    this.#material = material ?? (this.#ownMaterial as Material);
    this.#styles = new FaceStyles(batch.surfaceCount);
    this.#shape = new HostShape(batch);
    this.#faces = new Faces(
      this.#material,
      (renderer, camera) => this.#planner?.look(viewsOf(renderer, camera, this)),
      () => this.#tightBox(),
    );
    // The caller may destroy bound points at any time, so no work on them is left waiting.
    holding(batch.boundPoints ? null : batch.engine.device, () => this.#alive());
  }

  get material(): Material {
    return this.#material;
  }

  set material(material: Material) {
    this.#material = material;
    this.#restyle();
  }

  /**
   * The vertices being drawn, to read or validate. They belong to the mesh: do not pass them as `into`. By the view on
   * WebGPU they are those of a mesh to the same tolerance, which is planned on the CPU when this is read.
   */
  get result(): SurfaceResult {
    this.#alive();
    const batch = this.#batch;
    const plan = batch.disposed && this.#result ? undefined : this.#viewFaces?.hostPlan();
    const last = this.#result?.provenance;
    if (plan && (plan !== last?.mesh || last.version !== batch.version || batch.boundPoints))
      this.#result = batch.place(plan, { into: this.#result });
    const result = this.#result as PatchResult;
    releaseHeld(this.batch.engine.device, result.store);
    return result;
  }

  /** Evaluates the surfaces again, with another detail if one is given. */
  resample(detail?: MeshDetail): void {
    this.#alive();
    if (detail !== undefined) this.#setDetail(readMeshDetail(detail));
    else if (this.#viewFaces) this.#viewFaces.update(true);
    else this.#fill(this.#detail, this.#planner);
    this.#outline(this.#batch.boundPoints !== undefined);
  }

  /** Resolves when the mesh that the last render asked for is planned. The next render shows it. */
  async refined(): Promise<void> {
    await (this.#viewFaces ?? this.#planner)?.idle;
  }

  /** How many triangles the last render drew, and how many `pixelTolerance` asked for. It waits for the GPU. */
  async triangleCounts(): Promise<TriangleCounts> {
    if (this.#viewFaces) return (await this.#viewFaces.followed?.readCounts()) ?? { drawn: 0, wanted: 0 };
    const drawn = (this.#faces.geometry.index?.count ?? 0) / 3;
    return { drawn, wanted: drawn };
  }

  /** Gives one face a colour in place of the material's colour and map. Null takes it away again. */
  setColorAt(index: number, color: ColorRepresentation | null): void {
    if (color === null) this.#styles.setBit(this.#checkIndex(index), OWN_COLOR, false);
    else this.#styles.setColor(this.#checkIndex(index), color);
  }

  /** The face's own colour, or else the material's, or white if that has none. */
  getColorAt(index: number, target: Color = new Color()): Color {
    if (this.#styles.has(this.#checkIndex(index), OWN_COLOR)) return this.#styles.getColor(index, target);
    return target.set((this.#material as { color?: Color }).color ?? 0xffffff);
  }

  /** A hidden face is not picked, casts no shadow, and is not drawn. Nor are its edges and iso-lines. */
  setVisibleAt(index: number, visible: boolean): void {
    this.#styles.setBit(this.#checkIndex(index), HIDDEN, !checkBoolean('visible', visible));
  }

  getVisibleAt(index: number): boolean {
    return this.#styles.isVisible(this.#checkIndex(index));
  }

  /** Adds a {@link SurfaceIntersection} wherever the ray meets a face. Bound points must have been fetched. */
  override raycast(raycaster: Raycaster, intersects: Intersection[]): void {
    const batch = this.#batch;
    if (batch.disposed || !batch.knowsPoints) return;
    const plan = this.#shape.pickingPlan();
    const isVisible = (surface: number): boolean => this.#styles.isVisible(surface);
    raycastSurfaces(this, batch.packed, plan, this.material.side, isVisible, raycaster, intersects);
  }

  override updateMatrixWorld(force?: boolean): void {
    const batch = this.#batch;
    const isAlive = this.#viewFaces ?? this.#result;
    if (isAlive && batch.disposed) batch.context.checkAlive();
    else if (isAlive || (this.visible && canRevive(this, batch))) {
      holding(batch.engine.device, () => {
        this.#alive();
        const { version, mesh } = this.#result?.provenance ?? {};
        const mayHaveMoved = this.followBoundPoints && batch.boundPoints !== undefined;
        if (this.#viewFaces) this.#viewFaces.update(mayHaveMoved);
        else if (mayHaveMoved || version !== batch.version || (this.#planner && this.#planner.plan !== mesh))
          this.#fill(this.#detail, this.#planner);
        this.#outline(mayHaveMoved);
      });
    }
    this.#restyle();
    for (const part of [this.#faces, ...(this.#outlines?.objects ?? [])]) {
      part.layers.mask = part === this.#thinEdges() ? 0 : this.layers.mask;
      part.renderOrder = this.renderOrder;
      part.frustumCulled = this.frustumCulled && (batch.disposed || batch.bounds !== null);
    }
    this.#faces.castShadow = this.castShadow;
    this.#faces.receiveShadow = this.receiveShadow;
    super.updateMatrixWorld(force);
    this.#outlines?.forgetBoxes();
  }

  /** A mesh on the same batch and with the same material, with vertices of its own. */
  override clone(recursive?: boolean): this {
    const clone = new NurbsMesh(this.batch, { ...this.#detail.options, ...this.#lineStyles, material: this.material });
    clone.#styles.copy(this.#styles);
    clone.followBoundPoints = this.followBoundPoints;
    return clone.copy(this, recursive) as this;
  }

  override copy(source: Object3D, recursive: boolean = true): this {
    super.copy(source, false);
    const own: Object3D[] =
      #faces in source
        ? [source.#faces, ...(source.#viewFaces?.objects ?? []), ...(source.#outlines?.objects ?? [])]
        : [];
    for (const child of recursive ? source.children : []) if (!own.includes(child)) this.add(child.clone());
    return this;
  }

  /**
   * Frees the vertices and the lines. The batch, and a material that was passed in, stay the caller's. While the batch lives,
   * the mesh can be drawn again.
   */
  override dispose(): void {
    this.#planner?.stop();
    this.#viewFaces?.dispose();
    this.#viewFaces = undefined;
    this.#outlines?.dispose();
    this.#outlines = undefined;
    this.#styles.dispose();
    this.#faces.removeFromParent().release();
    this.#ownMaterial?.dispose();
    this.#result?.dispose();
    this.#result = undefined;
    super.dispose();
  }

  #alive(): void {
    if (this.#viewFaces || this.#result) return;
    this.#setDetail(this.#detail);
    this.#outline(false);
    this.#outlines?.forgetBoxes();
  }

  /** If the detail is refused, what was drawn stays. */
  #setDetail(detail: CheckedMeshDetail): void {
    const batch = this.#batch;
    if (detail.kind === 'grid' && batch.packed.members.some(({ trims }) => trims.length > 0)) {
      throw new NurbsError(
        'invalid-argument',
        "a grid would ignore the surfaces' trims: give 'tolerance' or 'pixelTolerance'",
      );
    }
    const onRefined = (): void => this.dispatchEvent({ type: 'refined' });
    const viewFaces = detail.kind === 'view' ? this.#facesOnGpu(detail.options, onRefined) : undefined;
    const planner =
      detail.kind === 'view' && !viewFaces ? new ViewPlanner(batch, detail.options, onRefined) : undefined;
    if (viewFaces) this.#faces.removeFromParent().release();
    else this.#fill(detail, planner);
    this.#planner?.stop();
    this.#viewFaces?.dispose();
    this.#planner = planner;
    this.#viewFaces = viewFaces;
    this.#detail = detail;
    if (!viewFaces && !this.#faces.parent) this.add(this.#faces);
    this.#restyle();
  }

  #facesOnGpu(options: ViewOptions, onRefined: () => void): ViewFaces | undefined {
    const batch = this.#batch;
    if (!batch.resident) return undefined;
    const { edges } = this.#lineStyles;
    const hasEdges = Boolean(edges) && readLook({ ...edges, points: false }).kind === 'thin';
    const boxOf = (): Box3 => this.#tightBox();
    const owner = { parent: this, batch, styles: this.#styles, material: this.#material, hasEdges, boxOf, onRefined };
    try {
      return new ViewFaces(owner, options);
    } catch (error) {
      // The host's mesh is in smaller buffers, or else its planner refuses too.
      if (error instanceof NurbsError && error.code === 'limit-exceeded') return undefined;
      throw error;
    }
  }

  /** The lines that faces by the view on WebGPU draw by themselves, on their own vertices. */
  #thinEdges(): NurbsLines | undefined {
    const hasEdges = this.#viewFaces?.followed?.objects.edges;
    return hasEdges && this.#outlines?.objects.find(({ name }) => name === 'edges');
  }

  #fill(detail: CheckedMeshDetail, planner?: ViewPlanner): void {
    const batch = this.#batch;
    const output = { into: this.#result, [DRAWABLE]: mostVertices(batch) };
    // With bound points the triangles stay those that were planned, and only their vertices move.
    const kept =
      planner?.plan ?? (batch.boundPoints && detail === this.#detail ? this.#result?.provenance.mesh : undefined);
    if (kept) this.#result = batch.place(kept, output);
    else if (detail.kind === 'grid') this.#result = batch.sample({ ...detail.options, ...output });
    else if (detail.kind === 'tolerance') this.#result = batch.tessellate({ ...detail.options, ...output });
    const result = this.#result as PatchResult;
    const { mesh } = result.provenance;
    if (mesh && (!kept || planner?.isCurrent)) this.#shape.pickOn(mesh);
    this.#faces.show(result);
    this.#restyle();
  }

  #restyle(): void {
    if (this.#viewFaces) this.#viewFaces.restyle(this.#material, this.#thinEdges());
    else this.#faces.restyle(this.#styles, this.#material);
  }

  #outline(mayHaveMoved: boolean): void {
    if (!this.#outlines || this.#outlines.isOutdated) {
      this.#outlines?.dispose();
      this.#outlines = new Outlines(this, this.#batch, this.#lineStyles);
    }
    this.#outlines.update(this.#styles, mayHaveMoved);
  }

  #tightBox(): Box3 {
    return this.#shape.tightBox(this.#detail, this.#result);
  }

  #checkIndex(index: number): number {
    return checkInteger('index', index, 0, this.batch.surfaceCount - 1);
  }
}

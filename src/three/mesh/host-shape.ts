import { Box3 } from 'three/webgpu';
import { runToEnd } from '../../base/pace.js';
import type { Surfaces } from '../../engine/surfaces/batch.js';
import type { PatchResult } from '../../engine/surfaces/result.js';
import { sizeOf } from '../../geometry/bounds.js';
import { type MeshPlan, planMesh, readMeshSettings } from '../../mesh/plan-mesh.js';
import { surfacesOnHost } from '../drawing/host-vertices.js';
import type { CheckedMeshDetail } from './options.js';

/** Of a mesh that is made only to pick on and to measure, as a share of the batch's size. */
const OWN_TOLERANCE = 1e-3;

/** The triangles to pick on and the box of a `NurbsMesh`. Each is made when it is first asked for, and kept until points move. */
export class HostShape {
  readonly #batch: Surfaces;
  #box?: { readonly box: Box3; readonly detail: CheckedMeshDetail; readonly pointsVersion: number };
  #picking?: { readonly plan: MeshPlan; readonly pointsVersion: number };

  constructor(batch: Surfaces) {
    this.#batch = batch;
  }

  /** Takes a plan that was made for the points as they are now. */
  pickOn(plan: MeshPlan): void {
    this.#picking = { plan, pointsVersion: this.#batch.pointsVersion };
  }

  pickingPlan(): MeshPlan {
    const { pointsVersion } = this.#batch;
    if (this.#picking?.pointsVersion !== pointsVersion) this.#picking = { plan: this.#ownPlan(), pointsVersion };
    return this.#picking.plan;
  }

  /** Around the result's vertices. By the view, it is around those of a mesh that does not change with it. */
  tightBox(detail: CheckedMeshDetail, result?: PatchResult): Box3 {
    const batch = this.#batch;
    if (batch.disposed) return this.#box?.box ?? new Box3();
    if (batch.boundPoints)
      return new Box3().setFromArray(batch.bounds ? [...batch.bounds.min, ...batch.bounds.max] : []);
    const { packed, pointsVersion } = batch;
    if (this.#box?.pointsVersion !== pointsVersion || this.#box.detail !== detail) {
      const sites = detail.kind === 'view' ? undefined : result?.provenance.sites;
      const positions = sites ? surfacesOnHost(packed, sites).hostPositions : this.#ownPlan().positions;
      this.#box = { box: new Box3().setFromArray(positions), detail, pointsVersion };
    }
    return this.#box.box;
  }

  #ownPlan(): MeshPlan {
    const { packed } = this.#batch;
    const tolerance = OWN_TOLERANCE * sizeOf(packed.bounds) || 1;
    return runToEnd(planMesh(packed, readMeshSettings({ tolerance }, packed, false)));
  }
}

import { fwidth, reflectVector, vec3 } from 'three/tsl';
import {
  DirectionalLight,
  DoubleSide,
  HemisphereLight,
  Mesh,
  MeshBasicNodeMaterial,
  MeshStandardNodeMaterial,
  PlaneGeometry,
  type Scene,
  ShadowNodeMaterial,
} from 'three/webgpu';

const SURFACE = { side: DoubleSide, polygonOffset: true, polygonOffsetFactor: 2, polygonOffsetUnits: 2 };

export const shaded: MeshStandardNodeMaterial = new MeshStandardNodeMaterial({
  ...SURFACE,
  color: 0x7fb2e5,
  roughness: 0.4,
});
export const colored: MeshStandardNodeMaterial = new MeshStandardNodeMaterial({ ...SURFACE, vertexColors: true });

/** Mirrors a striped room. The stripes break where normals do, and bend where curvature changes. */
export const zebra: MeshBasicNodeMaterial = new MeshBasicNodeMaterial(SURFACE);
const wave = reflectVector
  .dot(vec3(0.8, 0.6, 0))
  .mul(22)
  .sin();
zebra.colorNode = vec3(wave.div(fwidth(wave).max(1e-4)).add(0.5).clamp(0.01, 0.9));

export function light(scene: Scene): void {
  const sun = new DirectionalLight(0xffffff, 2.4);
  sun.position.set(-4, 6, 3);
  sun.castShadow = true;
  sun.shadow.normalBias = 0.04;
  sun.shadow.mapSize.setScalar(1024);
  const ground = new Mesh(new PlaneGeometry(12, 12).rotateX(-Math.PI / 2), new ShadowNodeMaterial({ opacity: 0.6 }));
  ground.position.y = -0.9;
  ground.receiveShadow = true;
  scene.add(sun, ground, new HemisphereLight(0xdfeaff, 0x202838, 1.1));
}

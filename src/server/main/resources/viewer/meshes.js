// @ts-check
// The solids of the API as three.js objects.
import { ConvexGeometry } from './three/ConvexGeometry.js';
import * as THREE from './three/three.module.min.js';

const BALL = new THREE.SphereGeometry(1, 20, 14);
const CUBE = new THREE.BoxGeometry(2, 2, 2);

/** JSON leaves zeros out. @type {(given?: {x?: number, y?: number, z?: number}) => THREE.Vector3} */
export const vector = ({ x = 0, y = 0, z = 0 } = {}) => new THREE.Vector3(x, y, z);

/** From its first vertex, as the graphics card has only single precision. @type {(xyz: number[]) => number[]} */
const local = (xyz) => xyz.map((value, i) => value - xyz[i % 3]);

/** @type {(xyz: number[]) => THREE.BufferGeometry} */
function hullOf(xyz) {
  const points = Array.from({ length: xyz.length / 3 }, (_, i) => new THREE.Vector3().fromArray(xyz, 3 * i));
  const thin = 1e-4 * (new THREE.Box3().setFromPoints(points).getSize(new THREE.Vector3()).length() || 1);
  // A flat hull has no faces, so it gets a little thickness.
  return new ConvexGeometry([...points, vector({ x: thin }), vector({ y: thin }), vector({ z: thin })]);
}

/** A point's mesh has `userData.dot`, and the view gives it a size. @type {(shape: Record<string, any>, material: THREE.Material) => THREE.Mesh[]} */
export function meshesOf({ point, circle = point, capsule, cuboid, hull, mesh, compound }, material) {
  if (compound) return compound.parts.flatMap((/** @type {object} */ part) => meshesOf(part, material));
  /** @type {THREE.Mesh} */
  const made = new THREE.Mesh(circle ? BALL : CUBE, material);
  if (circle) {
    made.position.copy(vector({ ...circle, z: circle.higher[0] }));
    made.scale.setScalar(circle.radius ?? 1e-6);
    made.userData.dot = !circle.radius;
  } else if (cuboid) {
    const { x = 0, y = 0, z = 0, w = 0 } = cuboid.rotation ?? {};
    made.position.copy(vector(cuboid.center));
    made.scale.copy(vector(cuboid.halfExtents).addScalar(1e-6));
    made.quaternion.set(x, y, z, w);
  } else if (capsule) {
    const [from, to] = [1, 2].map((end) => vector({ x: capsule[`x${end}`], y: capsule[`y${end}`], z: capsule[`z${end}`] }));
    made.geometry = new THREE.CapsuleGeometry(capsule.radius ?? from.distanceTo(to) / 200, from.distanceTo(to), 4, 10);
    made.position.lerpVectors(from, to, 0.5);
    made.quaternion.setFromUnitVectors(vector({ y: 1 }), to.sub(from).normalize());
  } else if (hull) {
    made.geometry = hullOf(local(hull.xyz));
    made.position.fromArray(hull.xyz);
  } else {
    made.geometry = new THREE.BufferGeometry().setAttribute('position', new THREE.Float32BufferAttribute(local(mesh.xyz), 3)).setIndex(mesh.triangles);
    made.position.fromArray(mesh.xyz);
  }
  return [made];
}

/** Frees what the graphics card holds for it alone. @type {(mesh: THREE.Mesh) => void} */
export function discard(mesh) {
  mesh.removeFromParent();
  if (mesh.geometry !== BALL && mesh.geometry !== CUBE) mesh.geometry.dispose();
}

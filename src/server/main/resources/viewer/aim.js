// @ts-check
// Where a camera in three dimensions must stand, and what a click through it meets.
import { REACH_PIXELS } from './mark.js';
import * as THREE from './three/three.module.min.js';
import { hitsOf } from './vertices.js';

const MARGIN = 1.08;

/** How far from a box's middle, along a unit vector, all of it is in view. @type {(camera: THREE.PerspectiveCamera, box: THREE.Box3, back: THREE.Vector3) => number} */
export function distanceToSee(camera, box, back) {
  const right = camera.up.clone().cross(back).normalize();
  const up = back.clone().cross(right);
  const slope = Math.tan(THREE.MathUtils.degToRad(camera.fov / 2)) / MARGIN;
  const half = box.getSize(new THREE.Vector3()).multiplyScalar(0.5);
  const corners = [-1, 1].flatMap((x) => [-1, 1].flatMap((y) => [-1, 1].map((z) => new THREE.Vector3(x, y, z).multiply(half))));
  return Math.max(...corners.map((corner) => corner.dot(back) + Math.max(Math.abs(corner.dot(right)) / camera.aspect, Math.abs(corner.dot(up))) / slope));
}

/** Nothing for a place behind the camera. @type {(camera: THREE.Camera, canvas: HTMLElement, place: THREE.Vector3) => [number, number] | undefined} */
export function onScreen(camera, canvas, place) {
  const { x, y, z } = place.clone().project(camera);
  return Math.abs(z) < 1 ? [((1 + x) * canvas.clientWidth) / 2, ((1 - y) * canvas.clientHeight) / 2] : undefined;
}

/** @type {(camera: THREE.Camera, canvas: HTMLElement, event: PointerEvent) => THREE.Ray} */
export function rayThrough(camera, canvas, { offsetX, offsetY }) {
  const caster = new THREE.Raycaster();
  caster.setFromCamera(new THREE.Vector2((2 * offsetX) / canvas.clientWidth - 1, 1 - (2 * offsetY) / canvas.clientHeight), camera);
  return caster.ray;
}

/** @type {(world: string, from: THREE.Vector3, motion: THREE.Vector3) => Promise<import('./vertices.js').Hit | undefined>} */
export const firstHit = async (world, { x, y, z }, motion) =>
  (await hitsOf(world, { cast: { shape: { point: { x, y, higher: [z] } }, motion: { ...motion } }, limit: 1 }))[0];

/**
 * No ray meets a point, so this takes the dot that is nearest to a click on the screen, unless something hides it.
 * @type {(world: string, camera: THREE.Camera, canvas: HTMLElement, dots: THREE.Object3D[], event: PointerEvent) => Promise<THREE.Object3D | undefined>}
 */
export async function dotBeside(world, camera, canvas, dots, { offsetX, offsetY }) {
  const [nearest] = dots.map((dot) => {
    const [left, top] = onScreen(camera, canvas, dot.position) ?? [Infinity, Infinity];
    return { dot, pixels: Math.hypot(left - offsetX, top - offsetY) };
  }).filter(({ pixels }) => pixels <= REACH_PIXELS).sort((a, b) => a.pixels - b.pixels);
  if (!nearest) return undefined;
  const way = nearest.dot.position.clone().sub(camera.position);
  return await firstHit(world, camera.position, way.setLength(way.length() - nearest.dot.scale.x)) ? undefined : nearest.dot;
}

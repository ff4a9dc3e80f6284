// Shapes are plain objects, as in the API's JSON. These functions only save writing them out.
import type { QuaternionInit, ShapeInit } from './wire/messages.js';
import { coordinates, type Position } from './wire/values.js';

/** Vertices, either as [x, y] pairs or as x0, y0, x1, y1, ... */
export type Vertices = ArrayLike<number> | readonly Position[];

/** Of two axes, it drops the altitude that a GeoJSON position may have. */
function flat(vertices: Vertices, axes: number): ArrayLike<number> {
  if (typeof vertices?.[0] !== 'object') return vertices as ArrayLike<number>;
  return (vertices as Position[]).flatMap((vertex) => {
    const [x, y, z] = coordinates(vertex);
    return axes === 2 ? [x, y] : [x, y, z];
  });
}

/** On the globe, x is longitude and y is latitude. */
export const point = (x: number, y: number, ...higher: number[]): ShapeInit => ({ point: higher.length ? { x, y, higher } : { x, y } });

/** On the globe, the radius is in metres. */
export const circle = (x: number, y: number, radius: number): ShapeInit => ({ circle: { x, y, radius } });

export const rect = (minX: number, minY: number, maxX: number, maxY: number): ShapeInit => ({ rect: { minX, minY, maxX, maxY } });

/** A rectangle around (x, y), turned by an angle in radians. */
export const box = (x: number, y: number, halfWidth: number, halfHeight: number, angle = 0): ShapeInit =>
  ({ box: { x, y, halfWidth, halfHeight, axisX: Math.cos(angle), axisY: Math.sin(angle) } });

/** All within a radius of a segment, in two or three dimensions. */
export function capsule(from: Position, to: Position, radius: number): ShapeInit {
  const [[x1, y1, z1 = 0], [x2, y2, z2 = 0]] = [coordinates(from), coordinates(to)];
  return { capsule: { x1, y1, z1, x2, y2, z2, radius } };
}

/** One ring, which may be concave. */
export const polygon = (ring: Vertices): ShapeInit => ({ polygon: { xy: flat(ring, 2) } });

/** Polygons, each an outline and then its holes, like the coordinates of GeoJSON's MultiPolygon. */
export function area(polygons: readonly (readonly Vertices[])[]): ShapeInit {
  const parts = polygons.map((rings) => rings.map((ring) => ({ xy: flat(ring, 2) }))).map(([outline, ...holes]) => ({ outline, holes }));
  return { area: { parts } };
}

/** All within a radius of a line through the vertices. */
export const path = (vertices: Vertices, radius = 0): ShapeInit => ({ path: { xy: flat(vertices, 2), radius } });

/** Several shapes as one collider. */
export const compound = (parts: readonly ShapeInit[]): ShapeInit => ({ compound: { parts } });

/** In three or more dimensions. */
export function sphere(center: Position, radius: number): ShapeInit {
  const [x, y, ...higher] = coordinates(center);
  return { circle: { x, y, radius, higher } };
}

export function cuboid(center: Position, halfExtents: Position, turn?: Required<QuaternionInit>): ShapeInit {
  return { cuboid: { center, halfExtents, rotation: turn && { x: turn.x, y: turn.y, z: turn.z, w: turn.w } } };
}

/** The convex hull of points in space. */
export const hull = (vertices: Vertices): ShapeInit => ({ hull: { xyz: flat(vertices, 3) } });

/** A surface of triangles, with three indices for each. */
export const mesh = (vertices: Vertices, triangles: ArrayLike<number>): ShapeInit => ({ mesh: { xyz: flat(vertices, 3), triangles } });

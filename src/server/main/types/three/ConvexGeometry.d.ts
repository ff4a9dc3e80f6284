export * from 'three/addons/geometries/ConvexGeometry.js';

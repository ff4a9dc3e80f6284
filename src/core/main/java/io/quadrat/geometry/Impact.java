package io.quadrat.geometry;

/**
 * The first touch of a moving shape.
 *
 * @param distance how far it has moved
 * @param normal the unit normal out of what it met
 * @param part its number in the compound that was met, or -1
 * @param triangle its number in the mesh that was met, or -1
 */
public record Impact(double distance, Vec point, Vec normal, int part, int triangle) {}

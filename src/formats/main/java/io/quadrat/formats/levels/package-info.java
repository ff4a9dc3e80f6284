/** The levels of games: Tiled maps, Wavefront OBJ and glTF 2. */
package io.quadrat.formats.levels;

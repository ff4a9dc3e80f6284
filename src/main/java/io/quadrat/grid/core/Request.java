package io.quadrat.grid.core;

/**
 * A record that asks an actor for a reply of type R. Its class name and components are its wire
 * format, so a request that must change between releases gets a new name.
 */
@SuppressWarnings("UnusedTypeParameter")
public interface Request<R> {}

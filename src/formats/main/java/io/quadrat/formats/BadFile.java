package io.quadrat.formats;

/**
 * Why a whole file cannot be loaded, as a sentence for the user. One bad row is an {@link
 * IllegalArgumentException}, which a load can skip.
 */
public final class BadFile extends RuntimeException {
  private static final long serialVersionUID = 1;

  public BadFile(String problem) {
    super(problem, null, false, false);
  }
}

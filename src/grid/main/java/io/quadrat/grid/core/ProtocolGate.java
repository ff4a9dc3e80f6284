package io.quadrat.grid.core;

/** Keeps a new feature back until every member of the cluster knows it. */
public interface ProtocolGate {
  /** For checks that no cluster has a part in. */
  ProtocolGate OPEN = (version, feature) -> {};

  /** Refuses a feature by its name while any member has a protocol version below the given one. */
  void requireProtocol(int version, String feature);

  /** Whether every node has a version. */
  default boolean hasProtocol(int version) {
    try {
      requireProtocol(version, "");
      return true;
    } catch (Refusal tooOld) {
      return false;
    }
  }
}

package io.quadrat.grid.node;

import akka.cluster.ConfigValidation;
import akka.cluster.Invalid;
import akka.cluster.JoinConfigCompatChecker;
import akka.cluster.Valid$;
import com.typesafe.config.Config;
import io.quadrat.grid.core.ProtocolVersion;
import io.quadrat.grid.core.Refusal;
import java.util.List;
import scala.collection.immutable.Seq;
import scala.jdk.javaapi.CollectionConverters;

/**
 * Keeps a node out of a cluster whose protocol it does not speak. Akka runs it on both sides before
 * a join, so such a node never becomes a member. A node that knows no such check still sends back
 * the settings that this one asks for.
 */
public final class ProtocolCheck extends JoinConfigCompatChecker {
  public static final String ROLES = "akka.cluster.roles";

  /** Akka does not pass on which check failed. The node that ran it logs that. */
  public static Refusal refusal() {
    return Refusal.precondition(
        "the cluster has another protocol version or other settings, as its log or this node's says. This node stays out, and has changed nothing. "
            + "To upgrade from Quadrat 1.0, or past a release, stop all nodes and then start the new ones");
  }

  @Override
  public Seq<String> requiredKeys() {
    return seqOf(ROLES);
  }

  @Override
  public ConfigValidation check(Config theirs, Config own) {
    return ProtocolVersion.serveTogether(versionOf(own), versionOf(theirs))
        ? Valid$.MODULE$
        : new Invalid(
            seqOf(
                "protocol version "
                    + versionOf(theirs)
                    + " does not serve beside this node's version "
                    + versionOf(own)));
  }

  private static int versionOf(Config config) {
    return ProtocolVersion.ofRoles(config.hasPath(ROLES) ? config.getStringList(ROLES) : List.of());
  }

  private static Seq<String> seqOf(String item) {
    return CollectionConverters.asScala(List.of(item)).toList();
  }
}

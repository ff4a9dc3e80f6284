package io.quadrat.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The manifests against a real API server, under the restricted Pod Security Standard. */
@Timeout(120)
class ApiServerTest {
  @TempDir static Path folder;
  private static ApiServer api;
  private static Path k8s;
  private static Manifests base;

  @BeforeAll
  static void start() throws Exception {
    ApiServer.assumeInstalled();
    k8s = Manifests.copyTo(folder);
    Manifests.addCertificate(k8s.resolve("dev"));
    base = Manifests.render(k8s.resolve("base"));
    api = new ApiServer(folder);
  }

  @AfterAll
  static void stop() {
    if (api != null) {
      api.close();
    }
  }

  @Test
  void theBaseIsAdmitted() throws Exception {
    assertThat(install("base", base)).containsExactly("quadrat");
    assertThat(api.get("base", "service/quadrat").at("/spec/ports/0/appProtocol").asText())
        .isEqualTo("kubernetes.io/h2c");
  }

  @Test
  void theDevelopmentOverlayIsAdmittedWithItsDatabase() throws Exception {
    assertThat(install("dev", Manifests.render(k8s.resolve("dev"))))
        .containsExactlyInAnyOrder("quadrat", "postgres");
  }

  @Test
  void theTlsComponentIsAdmittedAndTheServiceSaysSo() throws Exception {
    Path overlay = Manifests.overlay(k8s, "secure", "{resources: [../base], components: [../tls]}");
    assertThat(install("secure", Manifests.render(overlay))).containsExactly("quadrat");
    assertThat(api.get("secure", "service/quadrat").at("/spec/ports"))
        .singleElement()
        .returns("https", port -> port.get("appProtocol").asText())
        .returns("grpc", port -> port.get("targetPort").asText());
  }

  @Test
  void theWebhookSenderIsAdmittedBesideTheNodes() throws Exception {
    Path overlay = Manifests.overlay(k8s, "hooked", "{resources: [../base, ../webhook]}");
    assertThat(install("hooked", Manifests.render(overlay)))
        .containsExactlyInAnyOrder("quadrat", "quadrat-webhook");
  }

  @Test
  void aMisspeltFieldIsRefused() throws Exception {
    api.createRestricted("misspelt");
    String misspelt = base.yaml().replace("readinessProbe:", "readynessProbe:");
    assertThatThrownBy(() -> api.apply("misspelt", misspelt))
        .hasMessageContainingAll("unknown field", "readynessProbe");
  }

  @Test
  void aTemplateThatMayGainPrivilegesIsRefusedAndSoIsItsPod() throws Exception {
    api.createRestricted("lax");
    Manifests lax = new Manifests(base.yaml().replace("Escalation: false", "Escalation: true"));
    assertThatThrownBy(() -> api.apply("lax", lax.yaml()))
        .hasMessageContaining("would violate PodSecurity");
    String pod = Manifests.podOf(lax.get("Deployment", "quadrat")).toString();
    assertThatThrownBy(() -> api.apply("lax", pod))
        .hasMessageContaining("is forbidden: violates PodSecurity");
  }

  /** Applies everything and a pod from each template, and returns the names of the pods. */
  private static List<String> install(String namespace, Manifests manifests) throws Exception {
    api.createRestricted(namespace);
    api.apply(namespace, manifests.yaml());
    for (JsonNode resource : manifests.resources()) {
      if (resource.path("spec").has("template")) {
        api.apply(namespace, Manifests.podOf(resource).toString());
      }
    }
    return api.get(namespace, "pods")
        .get("items")
        .valueStream()
        .map(pod -> pod.at("/metadata/name").asText())
        .toList();
  }
}

package io.quadrat.kubernetes;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.google.common.collect.MoreCollectors;
import io.quadrat.testing.Certificates;
import io.quadrat.testing.Tools;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.Stream;

/** Kubernetes resources, as the YAML that kubectl would send. */
record Manifests(String yaml) {
  static final YAMLMapper YAML = new YAMLMapper();

  static void assumeKubectl() throws InterruptedException {
    Tools.assume("kubectl", "kustomize", "--help");
  }

  /** Copies k8s/ into a folder, where a test can add keys and overlays. */
  static Path copyTo(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(Path.of("k8s"))) {
      for (Path file : files.toList()) {
        Files.copy(file, folder.resolve(file));
      }
    }
    return folder.resolve("k8s");
  }

  /** Puts a new tls.crt and tls.key into an overlay. */
  static void addCertificate(Path overlay) throws Exception {
    Path made = Certificates.make(overlay, "quadrat");
    Files.move(made, overlay.resolve("tls.crt"), StandardCopyOption.REPLACE_EXISTING);
    Files.move(
        Path.of(made + ".key"), overlay.resolve("tls.key"), StandardCopyOption.REPLACE_EXISTING);
  }

  /** Writes the overlay k8s/NAME, with a certificate of its own. */
  static Path overlay(Path k8s, String name, String kustomization) throws Exception {
    Path overlay = Files.createDirectory(k8s.resolve(name));
    addCertificate(overlay);
    Files.writeString(overlay.resolve("kustomization.yaml"), kustomization);
    return overlay;
  }

  static Manifests render(Path overlay) throws Exception {
    return new Manifests(Tools.run(overlay, "kubectl", "kustomize", "."));
  }

  List<JsonNode> resources() {
    try {
      return YAML.readerFor(JsonNode.class).<JsonNode>readValues(yaml).readAll();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  JsonNode get(String kind, String name) {
    return resources().stream()
        .filter(each -> each.path("kind").asText().equals(kind))
        .filter(each -> each.at("/metadata/name").asText().equals(name))
        .collect(MoreCollectors.onlyElement());
  }

  /** The pod that a Deployment's or StatefulSet's controller would make, named as that is. */
  static JsonNode podOf(JsonNode workload) {
    ObjectNode pod = workload.at("/spec/template").deepCopy();
    pod.put("apiVersion", "v1").put("kind", "Pod");
    pod.withObject("/metadata").set("name", workload.at("/metadata/name"));
    for (JsonNode claim : workload.at("/spec/volumeClaimTemplates")) {
      String name = claim.at("/metadata/name").asText();
      ObjectNode volume = pod.withArray("/spec/volumes").addObject().put("name", name);
      volume.putObject("persistentVolumeClaim").put("claimName", name);
    }
    return pod;
  }

  /** The entry with this name in a list of ports, volumes or the like. */
  static JsonNode named(JsonNode list, String name) {
    return list.valueStream()
        .filter(each -> each.path("name").asText().equals(name))
        .findFirst()
        .orElseThrow(() -> new AssertionError("nothing is named " + name + " in " + list));
  }

  static int port(JsonNode container, String name) {
    return named(container.get("ports"), name).get("containerPort").asInt();
  }
}

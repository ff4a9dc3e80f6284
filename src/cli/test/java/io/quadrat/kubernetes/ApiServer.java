package io.quadrat.kubernetes;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.quadrat.cli.Ports;
import io.quadrat.testing.Certificates;
import io.quadrat.testing.Tools;
import io.quadrat.testing.Waits;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/** A real Kubernetes API server and its etcd, on loopback. No controller or kubelet runs. */
final class ApiServer implements AutoCloseable {
  private final Path folder;
  private final Daemon etcd;
  private final Daemon server;

  static void assumeInstalled() throws InterruptedException {
    Tools.assume("etcd", "--version");
    Tools.assume("kube-apiserver", "--version");
    Manifests.assumeKubectl();
  }

  ApiServer(Path folder) throws Exception {
    this.folder = folder;
    List<Integer> ports = Stream.generate(Ports::free).limit(3).toList();
    String storage = "http://127.0.0.1:" + ports.get(0);
    Path certificate = Certificates.make(folder, "api");
    String token = UUID.randomUUID().toString();
    Files.writeString(folder.resolve("users.csv"), token + ",test,test,system:masters\n");
    Files.writeString(
        kubeconfig(),
        """
        apiVersion: v1
        kind: Config
        clusters: [{name: test, cluster: {server: "https://127.0.0.1:%d", certificate-authority: "%s"}}]
        users: [{name: test, user: {token: "%s"}}]
        contexts: [{name: test, context: {cluster: test, user: test}}]
        current-context: test
        """
            .formatted(ports.get(2), certificate, token));
    etcd =
        new Daemon(
            folder,
            "etcd",
            "--listen-client-urls=" + storage,
            "--advertise-client-urls=" + storage,
            "--listen-peer-urls=http://127.0.0.1:" + ports.get(1));
    server =
        new Daemon(
            folder,
            "kube-apiserver",
            "--etcd-servers=" + storage,
            "--bind-address=127.0.0.1",
            "--secure-port=" + ports.get(2),
            // It accepts a loopback address only if it need not publish it as an endpoint.
            "--advertise-address=127.0.0.1",
            "--endpoint-reconciler-type=none",
            "--service-cluster-ip-range=10.96.0.0/24",
            "--tls-cert-file=" + certificate,
            "--tls-private-key-file=" + certificate + ".key",
            "--token-auth-file=users.csv",
            "--service-account-issuer=test",
            "--service-account-key-file=" + certificate,
            "--service-account-signing-key-file=" + certificate + ".key");
    try {
      Waits.await("the API server is ready", this::isReady);
    } catch (AssertionError e) {
      close();
      throw e;
    }
  }

  Path kubeconfig() {
    return folder.resolve("kubeconfig");
  }

  /** Makes a namespace that refuses pods below the restricted standard, and warns of templates. */
  void createRestricted(String namespace) throws Exception {
    // A controller would add the service account.
    apply(
        namespace,
        """
        apiVersion: v1
        kind: Namespace
        metadata:
          name: %s
          labels:
            pod-security.kubernetes.io/enforce: restricted
            pod-security.kubernetes.io/warn: restricted
        ---
        {apiVersion: v1, kind: ServiceAccount, metadata: {name: default}}
        """
            .formatted(namespace));
  }

  /** Fails on an unknown or repeated field, and on any warning. */
  void apply(String namespace, String manifest) throws Exception {
    Path file = Files.writeString(Files.createTempFile(folder, "manifest", ".yaml"), manifest);
    kubectl("apply", "-n", namespace, "--validate=strict", "-f", file.toString());
  }

  JsonNode get(String namespace, String... what) throws Exception {
    List<String> arguments = new ArrayList<>(List.of("get", "-n", namespace, "-o", "json"));
    arguments.addAll(List.of(what));
    return new ObjectMapper().readTree(kubectl(arguments.toArray(String[]::new)));
  }

  String kubectl(String... arguments) throws IOException, InterruptedException {
    Stream<String> own =
        Stream.of(
            "kubectl", "--kubeconfig=" + kubeconfig(), "--cache-dir=cache", "--warnings-as-errors");
    return Tools.run(folder, Stream.concat(own, Stream.of(arguments)).toArray(String[]::new));
  }

  private boolean isReady() {
    etcd.checkAlive();
    server.checkAlive();
    try {
      return kubectl("get", "--raw=/readyz").equals("ok");
    } catch (AssertionError notYet) {
      return false;
    } catch (IOException | InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public void close() {
    server.close();
    etcd.close();
  }
}

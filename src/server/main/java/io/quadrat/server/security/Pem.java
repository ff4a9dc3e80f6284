package io.quadrat.server.security;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quadrat.grid.core.Refusal;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.NoSuchAlgorithmException;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** Builds a TLS context from PEM files. */
public final class Pem {
  private static final Pattern KEY = Pattern.compile("-----BEGIN PRIVATE KEY-----([^-]+)-----END");
  private static final char[] NO_PASSWORD = {};

  private Pem() {}

  /** With an authority, only certificates that it signed are trusted. */
  public static SSLContext context(Path certificate, Path key, @Nullable Path authority) {
    try {
      Certificate[] chain = certificates(certificate);
      KeyStore store = KeyStore.getInstance("JKS");
      store.load(null, null);
      store.setKeyEntry(
          "own", key(key, chain[0].getPublicKey().getAlgorithm()), NO_PASSWORD, chain);
      KeyManagerFactory keys = KeyManagerFactory.getInstance("SunX509");
      keys.init(store, NO_PASSWORD);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(
          keys.getKeyManagers(),
          authority == null ? null : trusting(authority).getTrustManagers(),
          null);
      return context;
    } catch (GeneralSecurityException | IOException e) {
      throw Refusal.invalid(
          "TLS cannot be set up from " + certificate + " and " + key + ": " + e.getMessage());
    }
  }

  private static TrustManagerFactory trusting(Path authority)
      throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance("JKS");
    store.load(null, null);
    for (Certificate certificate : certificates(authority)) {
      store.setCertificateEntry("authority" + store.size(), certificate);
    }
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(store);
    return trust;
  }

  private static Certificate[] certificates(Path file) throws CertificateException {
    InputStream in = new ByteArrayInputStream(text(file, "certificate").getBytes(UTF_8));
    Certificate[] chain =
        CertificateFactory.getInstance("X.509")
            .generateCertificates(in)
            .toArray(Certificate[]::new);
    if (chain.length == 0) {
      throw Refusal.invalid(file + " holds no PEM certificate");
    }
    return chain;
  }

  private static PrivateKey key(Path file, String algorithm)
      throws NoSuchAlgorithmException, InvalidKeySpecException {
    Matcher block = KEY.matcher(text(file, "key"));
    if (!block.find()) {
      throw Refusal.invalid(
          file
              + " holds no unencrypted PKCS #8 key; convert it with: openssl pkcs8 -topk8 -nocrypt");
    }
    return KeyFactory.getInstance(algorithm)
        .generatePrivate(new PKCS8EncodedKeySpec(Base64.getMimeDecoder().decode(block.group(1))));
  }

  /** A small text file as an editor saves it, with or without a byte-order mark. */
  static String text(Path file, String what) {
    try {
      byte[] bytes = Files.readAllBytes(file);
      boolean wide = bytes.length > 1 && (bytes[0] & 0xFE) == 0xFE;
      return new String(bytes, wide ? StandardCharsets.UTF_16 : UTF_8).replace("\uFEFF", "");
    } catch (IOException e) {
      throw Refusal.invalid(
          "the "
              + what
              + " file "
              + file
              + (e instanceof NoSuchFileException ? " does not exist" : " cannot be read"));
    }
  }
}

package dev.nyala.feeds.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.feeds.UserInfo;
import java.io.ByteArrayInputStream;
import java.net.URI;
import java.net.URISyntaxException;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.Base64;
import java.util.List;
import java.util.Optional;

/**
 * A server that a sink calls.
 *
 * @param url without a user or a password
 * @param authorization the value of that header
 * @param authorities those that may vouch for the server; if there are none, the Java runtime's
 */
public record HttpTarget(URI url, Optional<String> authorization, List<Certificate> authorities) {
  private static final int MAX_PORT = 0xffff;
  private static final String FORM =
      "it must have the form https://HOST:PORT/PATH, perhaps with USER:PASSWORD@ before the host. Escape other signs in a password, such as @ as %40, and leave underscores out of the host";

  /** Throws {@link IllegalArgumentException}, whose message does not repeat the text. */
  public static HttpTarget parse(String text) {
    URI url;
    try {
      url = new URI(text);
    } catch (URISyntaxException _) {
      throw new IllegalArgumentException(FORM);
    }
    if (!text.matches("https?://.*") || url.getHost() == null || url.getPort() > MAX_PORT) {
      throw new IllegalArgumentException(FORM);
    }
    String userInfo = url.getRawUserInfo();
    if (userInfo == null) {
      return new HttpTarget(url, Optional.empty(), List.of());
    }
    UserInfo user = UserInfo.parse(userInfo);
    byte[] credentials = (user.user() + ":" + user.password().orElse("")).getBytes(UTF_8);
    return new HttpTarget(
        URI.create(url.getScheme() + "://" + text.substring(text.indexOf('@') + 1)),
        Optional.of("Basic " + Base64.getEncoder().encodeToString(credentials)),
        List.of());
  }

  public HttpTarget authorizedBy(String header) {
    return new HttpTarget(url, Optional.of(header), authorities);
  }

  /**
   * Throws {@link IllegalArgumentException} unless the text has certificates, and the URL a use for
   * them.
   */
  public HttpTarget trusting(String pem) {
    if (!url.getScheme().equals("https")) {
      throw new IllegalArgumentException("it has no effect unless the URL begins with https");
    }
    List<Certificate> certificates;
    try {
      certificates =
          List.copyOf(
              CertificateFactory.getInstance("X.509")
                  .generateCertificates(new ByteArrayInputStream(pem.getBytes(UTF_8))));
    } catch (CertificateException _) {
      certificates = List.of();
    }
    if (certificates.isEmpty()) {
      throw new IllegalArgumentException("the file must hold certificates in PEM form");
    }
    return new HttpTarget(url, authorization, certificates);
  }

  /** The server alone, since many a path or query holds a token. */
  @Override
  public String toString() {
    return url.getScheme() + "://" + url.getRawAuthority();
  }
}

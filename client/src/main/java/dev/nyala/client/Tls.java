package dev.nyala.client;

import java.io.IOException;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509TrustManager;

/** TLS on a connected socket. A class of its own, so that plain calls load none of it. */
final class Tls {
  private Tls() {}

  static Socket over(Socket plain, String host, boolean verifies) throws IOException {
    var socket =
        (SSLSocket)
            context(verifies).getSocketFactory().createSocket(plain, host, plain.getPort(), true);
    // As with curl, the certificate must be for this host even if nobody vouches for it.
    SSLParameters parameters = socket.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    socket.setSSLParameters(parameters);
    return socket;
  }

  private static SSLContext context(boolean verifies) throws SSLException {
    try {
      if (verifies) {
        return SSLContext.getDefault();
      }
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(null, new TrustManager[] {new AnyIssuer()}, null);
      return context;
    } catch (GeneralSecurityException failure) {
      throw new SSLException(failure);
    }
  }

  private static final class AnyIssuer implements X509TrustManager {
    @Override
    public void checkClientTrusted(X509Certificate[] chain, String type) {}

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String type) {}

    @Override
    public X509Certificate[] getAcceptedIssuers() {
      return new X509Certificate[0];
    }
  }
}

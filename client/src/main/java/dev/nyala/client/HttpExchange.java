package dev.nyala.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.platform.files.SocketFiles;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Version;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.MalformedURLException;
import java.net.Socket;
import java.net.StandardProtocolFamily;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.UnknownHostException;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.StringJoiner;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** One POST on a connection of its own. Neither of the JDK's clients can reach a Unix socket. */
final class HttpExchange {
  private static final String UNIX = "unix://";
  private static final String NO_URL =
      "that is not a URL such as http://HOST:PORT, https://HOST or unix:///PATH";
  private static final int CONNECT_TIMEOUT_MILLIS = 10_000;

  private final ApiConnection api;
  private volatile @Nullable Duration overrun;

  HttpExchange(ApiConnection api) {
    this.api = api;
  }

  HttpReply post(String route, Bytes body) {
    try {
      boolean isUnix = api.url().startsWith(UNIX);
      URI server = parse(isUnix ? "localhost" : api.url());
      var request = new Request(head(server, route, body.size()), body);
      api.observer().onRequest(request.head(), body);
      HttpReply reply = isUnix ? overUnixSocket(request) : overTcp(server, request);
      api.observer().onResponse(reply.head(), reply.body());
      return reply;
    } catch (IOException failure) {
      throw new ConnectionException(api.toString(), route, explain(failure), failure);
    } catch (URISyntaxException | IllegalArgumentException _) {
      // Their messages quote the URL.
      throw new ConnectionException(api.toString(), route, NO_URL, null);
    }
  }

  private record Request(String head, Bytes body) {
    HttpReply send(InputStream in, OutputStream out) throws IOException {
      out.write((head + "\r\n\r\n").getBytes(UTF_8));
      try {
        out.write(body.unsafeArray());
      } catch (IOException _) {
        // A server that refuses a body may hang up before its end, and its reply says why.
      }
      return HttpReply.read(new BufferedInputStream(in));
    }
  }

  private static URI parse(String url) throws URISyntaxException {
    URI server = new URI(url.contains("://") ? url : "http://" + url);
    if (server.getAuthority() == null
        || !(isSecure(server) || "http".equalsIgnoreCase(server.getScheme()))) {
      throw new URISyntaxException(url, "no known scheme, or no host");
    }
    return server;
  }

  private static boolean isSecure(URI server) {
    return "https".equalsIgnoreCase(server.getScheme());
  }

  private HttpReply overUnixSocket(Request request) throws IOException {
    Path file = Path.of(api.url().substring(UNIX.length()));
    try (SocketChannel socket = SocketChannel.open(StandardProtocolFamily.UNIX)) {
      try (var _ = new Deadline(socket, Duration.ofMillis(connectMillis()))) {
        SocketFiles.connect(socket, file);
      }
      try (var _ = new Deadline(socket, api.timeout())) {
        return request.send(Channels.newInputStream(socket), Channels.newOutputStream(socket));
      }
    }
  }

  private HttpReply overTcp(URI server, Request request) throws IOException {
    // A URI has no host if its name holds an underscore, as those of containers do. A URL has.
    URL parts = urlOf(server);
    int port = parts.getPort() < 0 ? parts.getDefaultPort() : parts.getPort();
    try (Socket plain = connect(parts.getHost(), port);
        var _ = new Deadline(plain, api.timeout())) {
      Socket socket =
          isSecure(server) ? Tls.over(plain, parts.getHost(), api.verifiesCertificate()) : plain;
      return request.send(socket.getInputStream(), socket.getOutputStream());
    }
  }

  /** The JDK's complaint quotes what it took for the port, which may be a password's start. */
  private static URL urlOf(URI server) {
    try {
      return server.toURL();
    } catch (MalformedURLException malformed) {
      throw new IllegalArgumentException(malformed);
    }
  }

  /** Tries each address of the host: localhost often has two, and a node listens on one. */
  private Socket connect(String host, int port) throws IOException {
    IOException last = new UnknownHostException(host);
    for (InetAddress address : InetAddress.getAllByName(host)) {
      var socket = new Socket();
      try {
        socket.setTcpNoDelay(true);
        socket.connect(new InetSocketAddress(address, port), connectMillis());
        return socket;
      } catch (IOException failure) {
        socket.close();
        last = failure;
      }
    }
    throw last;
  }

  private int connectMillis() {
    return Math.clamp(api.timeout().toMillis(), 1, CONNECT_TIMEOUT_MILLIS);
  }

  /** Closing the socket is the one way to end a connect, a handshake, a write and a read alike. */
  private final class Deadline implements AutoCloseable {
    private final Thread watchdog;

    Deadline(Closeable socket, Duration limit) {
      watchdog =
          Thread.ofPlatform().daemon().name("api-timeout").start(() -> closeLate(socket, limit));
    }

    @Override
    public void close() {
      watchdog.interrupt();
    }
  }

  private void closeLate(Closeable socket, Duration limit) {
    try {
      Thread.sleep(limit);
      overrun = limit;
      socket.close();
    } catch (InterruptedException | IOException _) {
      // The step has ended by itself.
    }
  }

  private String head(URI server, String route, int length) {
    String authority = server.getAuthority();
    int at = authority.lastIndexOf('@');
    var defaults =
        new ArrayList<>(
            List.of(
                "Host: " + authority.substring(at + 1),
                "User-Agent: nyala/" + Version.SHORT,
                "Content-Type: application/json"));
    if (at >= 0) {
      byte[] login = authority.substring(0, at).getBytes(UTF_8);
      defaults.add("Authorization: Basic " + Base64.getEncoder().encodeToString(login));
    }
    String query = server.getRawQuery() == null ? "" : "?" + server.getRawQuery();
    var head =
        new StringJoiner("\r\n").add("POST " + server.getRawPath() + route + query + " HTTP/1.1");
    for (String header : defaults) {
      int nameLength = header.indexOf(':') + 1;
      if (api.headers().stream()
          .noneMatch(own -> own.regionMatches(true, 0, header, 0, nameLength))) {
        head.add(header);
      }
    }
    api.headers().forEach(head::add);
    return head.add("Content-Length: " + length).add("Connection: close").toString();
  }

  private String explain(IOException failure) {
    Duration limit = overrun;
    if (limit != null) {
      return "no reply came within " + limit.toMillis() + " ms";
    }
    return switch (failure) {
      case UnknownHostException _ -> "the host's name is not known";
      case ConnectException _ -> "nothing listens there (" + failure.getMessage() + ")";
      case SSLException _ -> "TLS failed (" + failure.getMessage() + ")";
      default -> String.valueOf(failure.getMessage());
    };
  }
}

package dev.nyala.node.setup;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.platform.files.SocketFiles;
import dev.nyala.platform.threads.Faults;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Has a wallet daemon sign digests, over HTTP or its unix socket. */
record KeosdSigner(PublicKey key, String url, Duration timeout) {
  /** The JVM's own pauses, and its first call, must not cost a block. */
  private static final Duration ALLOWANCE = Duration.ofMillis(250);

  private static final int MAX_REPLY_BYTES = 64 << 10;
  private static final String UNIX = "unix://";

  Signature sign(Digest digest) {
    Bytes request = new JsonWriter().beginArray().text(digest).text(key).endArray().toBytes();
    var call =
        new FutureTask<>(() -> url.startsWith(UNIX) ? overSocket(request) : overHttp(request));
    Thread.ofVirtual().start(call);
    try {
      Signature signature =
          Signature.parse(
              Json.parse(call.get(timeout.plus(ALLOWANCE).toMillis(), TimeUnit.MILLISECONDS))
                  .string());
      if (!signature.recover(digest).equals(key)) {
        throw ErrorCode.WRONG_SIGNING_KEY.because("keosd signed with another key than " + key);
      }
      return signature;
    } catch (ExecutionException
        | TimeoutException
        | InterruptedException
        | ChainException failure) {
      Faults.raiseShortage(failure);
      call.cancel(true);
      throw ErrorCode.HTTP_REQUEST_FAIL.because(
          "keosd gave no signature by "
              + key
              + " ("
              + failure
              + "); check that it runs and that its wallet is unlocked");
    }
  }

  private String overHttp(Bytes request) throws IOException {
    var connection = (HttpURLConnection) URI.create(url).toURL().openConnection();
    connection.setConnectTimeout((int) timeout.plus(ALLOWANCE).toMillis());
    connection.setReadTimeout(connection.getConnectTimeout());
    connection.setDoOutput(true);
    try (OutputStream out = connection.getOutputStream()) {
      out.write(request.unsafeArray());
    }
    try (InputStream in = connection.getInputStream()) {
      return new String(in.readNBytes(MAX_REPLY_BYTES), UTF_8);
    }
  }

  /** The URL is the socket's path with the route after it. */
  private String overSocket(Bytes request) throws IOException {
    int route = url.contains("/v1/") ? url.lastIndexOf("/v1/") : url.length();
    try (SocketChannel socket = SocketFiles.connect(Path.of(url.substring(UNIX.length(), route)))) {
      String head =
          "POST "
              + url.substring(route)
              + " HTTP/1.0\r\nHost: localhost\r\nContent-Length: "
              + request.size()
              + "\r\n\r\n";
      Channels.newOutputStream(socket).write((head + request.toUtf8()).getBytes(UTF_8));
      String reply = new String(Channels.newInputStream(socket).readNBytes(MAX_REPLY_BYTES), UTF_8);
      return reply.substring(reply.indexOf("\r\n\r\n") + 1);
    }
  }
}

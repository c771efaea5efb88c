package dev.nyala.client;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.json.Json;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.ProtocolException;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;

/**
 * An HTTP/1.1 response.
 *
 * @param head the status line and the headers
 */
record HttpReply(int status, String head, Bytes body) {
  private static final int MAX_HEAD_BYTES = 64 << 10;
  private static final int MAX_BODY_BYTES = 256 << 20;
  private static final int EXCERPT_BYTES = 2_000;

  static HttpReply read(InputStream in) throws IOException {
    String statusLine = readLine(in);
    if (!statusLine.startsWith("HTTP/1.") || statusLine.length() < "HTTP/1.1 200".length()) {
      throw new ProtocolException("the server does not speak HTTP; check the port and the scheme");
    }
    int status = parseNumber(statusLine.substring(9, 12), 10);
    var head = new StringBuilder(statusLine);
    for (String line = readLine(in); !line.isEmpty(); line = readLine(in)) {
      requireAtMost(head.append('\n').append(line).length(), MAX_HEAD_BYTES);
    }
    var start = new HttpReply(status, head.toString(), Bytes.EMPTY);
    return new HttpReply(status, start.head(), Bytes.wrap(start.readBody(in)));
  }

  /** Empty if the body is not JSON. */
  Optional<Json> json() {
    try {
      return Optional.of(Json.parse(body));
    } catch (ChainException _) {
      return Optional.empty();
    }
  }

  Optional<String> header(String name) {
    return head.lines()
        .filter(line -> line.regionMatches(true, 0, name + ":", 0, name.length() + 1))
        .map(line -> line.substring(name.length() + 1).strip())
        .findFirst();
  }

  Optional<Duration> retryAfter() {
    return header("retry-after")
        .filter(seconds -> seconds.matches("[0-9]{1,9}"))
        .map(seconds -> Duration.ofSeconds(Long.parseLong(seconds)));
  }

  /** The start of the body, for a message. */
  String excerpt() {
    return body.slice(0, Math.min(body.size(), EXCERPT_BYTES)).toUtf8();
  }

  private byte[] readBody(InputStream in) throws IOException {
    if (header("transfer-encoding").orElse("").toLowerCase(Locale.ROOT).endsWith("chunked")) {
      return readChunks(in);
    }
    Optional<String> length = header("content-length");
    if (length.isPresent()) {
      return readExactly(in, parseNumber(length.get(), 10));
    }
    byte[] untilClosed = in.readNBytes(MAX_BODY_BYTES + 1);
    requireAtMost(untilClosed.length, MAX_BODY_BYTES);
    return untilClosed;
  }

  private static byte[] readChunks(InputStream in) throws IOException {
    var body = new ByteArrayOutputStream();
    for (int size; (size = parseNumber(readLine(in).split(";", 2)[0].strip(), 16)) > 0; ) {
      requireAtMost((long) body.size() + size, MAX_BODY_BYTES);
      body.writeBytes(readExactly(in, size));
      var _ = readLine(in);
    }
    return body.toByteArray();
  }

  private static byte[] readExactly(InputStream in, int size) throws IOException {
    requireAtMost(size, MAX_BODY_BYTES);
    byte[] bytes = in.readNBytes(size);
    if (bytes.length < size) {
      throw cutShort();
    }
    return bytes;
  }

  private static String readLine(InputStream in) throws IOException {
    var line = new StringBuilder();
    for (int next; (next = in.read()) != '\n'; ) {
      if (next < 0) {
        throw cutShort();
      }
      requireAtMost(line.append((char) next).length(), MAX_HEAD_BYTES);
    }
    return line.toString().stripTrailing();
  }

  private static int parseNumber(String digits, int radix) throws ProtocolException {
    try {
      return Math.toIntExact(Integer.toUnsignedLong(Integer.parseUnsignedInt(digits, radix)));
    } catch (NumberFormatException | ArithmeticException _) {
      throw new ProtocolException("the reply has a malformed status or length");
    }
  }

  private static void requireAtMost(long size, int limit) throws ProtocolException {
    if (size > limit) {
      throw new ProtocolException("a part of the reply is over " + limit + " bytes; ask for less");
    }
  }

  private static EOFException cutShort() {
    return new EOFException("the server closed the connection before its reply was whole");
  }
}

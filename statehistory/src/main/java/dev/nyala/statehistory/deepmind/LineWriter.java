package dev.nyala.statehistory.deepmind;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonWriter;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.HexFormat;

/** Writes lines of fields with a space between them. No line is ever whole in memory. */
@SuppressWarnings("CanIgnoreReturnValueSuggester") // Every line goes on to end().
final class LineWriter {
  private static final int BUFFER_BYTES = 64 << 10;
  private static final int HEX_STEP_BYTES = 4 << 10;

  private final OutputStream out;

  LineWriter(OutputStream target) {
    out = new BufferedOutputStream(target, BUFFER_BYTES);
  }

  LineWriter begin(String kind) throws IOException {
    return append("DMLOG ").append(kind);
  }

  /** A number, a name, a digest or a time. An empty name leaves two spaces, as in nodeos. */
  LineWriter field(Object value) throws IOException {
    return append(" ").append(value.toString());
  }

  /** Two values in one field. */
  LineWriter joined(Object value) throws IOException {
    return append(":").append(value.toString());
  }

  LineWriter json(JsonContent content) throws IOException {
    var json = new JsonWriter();
    json.value(content);
    out.write(' ');
    out.write(json.unsafeArray(), 0, json.size());
    return this;
  }

  LineWriter hex(Bytes bytes) throws IOException {
    append(" ").appendHex(bytes);
    return this;
  }

  LineWriter hex(Packable value) throws IOException {
    return hex(new ByteWriter().write(value).toBytes());
  }

  LineWriter joinedHex(Bytes bytes) throws IOException {
    append(":").appendHex(bytes);
    return this;
  }

  /** Goes on with the field that {@link #hex} began. */
  void appendHex(Bytes bytes) throws IOException {
    byte[] step = new byte[Math.min(bytes.size(), HEX_STEP_BYTES)];
    for (int from = 0; from < bytes.size(); from += step.length) {
      int length = Math.min(step.length, bytes.size() - from);
      bytes.copyTo(from, step, 0, length);
      out.write(HexFormat.of().formatHex(step, 0, length).getBytes(US_ASCII));
    }
  }

  void end() throws IOException {
    out.write('\n');
  }

  void flush() throws IOException {
    out.flush();
  }

  private LineWriter append(String text) throws IOException {
    out.write(text.getBytes(US_ASCII));
    return this;
  }
}

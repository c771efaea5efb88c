package dev.nyala.statehistory.actions;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.statehistory.format.Span;
import org.jspecify.annotations.Nullable;

/**
 * Packed bytes that the history holds itself, or leaves to a block's entry in the log of traces.
 */
sealed interface Piece extends Packable {
  record Held(Bytes bytes) implements Piece {
    @Override
    public void write(ByteWriter out) {
      out.writeVarUint32(0).writeLargeBytes(bytes);
    }
  }

  /** The span is not empty. */
  record Logged(Span span) implements Piece {
    @Override
    public void write(ByteWriter out) {
      out.writeVarUint32(span.length()).writeVarUint32(span.offset());
    }
  }

  /** Packs the bytes only if the log has no span that can be named. */
  static Piece of(@Nullable Span logged, Packable content) {
    return logged != null && logged.offset() >>> Integer.SIZE == 0
        ? new Logged(logged)
        : new Held(Bytes.wrap(content.pack()));
  }

  static Piece read(ByteReader in) {
    int length = (int) in.readVarUint32();
    return length == 0
        ? new Held(in.readLargeBytes())
        : new Logged(new Span(in.readVarUint32(), length));
  }
}

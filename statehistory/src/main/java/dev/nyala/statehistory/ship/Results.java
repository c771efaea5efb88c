package dev.nyala.statehistory.ship;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.statehistory.log.LogEntry;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Optional;

/** Packs the ABI's {@code result}. */
final class Results {
  private static final int STATUS_V0 = 0;
  private static final int BLOCKS_V0 = 1;
  private static final int BLOCKS_V1 = 2;
  private static final int STATUS_V1 = 3;

  private Results() {}

  static void writeStatus(Request.Status request, StateHistory history, OutputStream target)
      throws IOException {
    RecordedHead tip = history.tip();
    ByteWriter out = begin(request.isV1() ? STATUS_V1 : STATUS_V0, tip.head(), tip.irreversible());
    range(out, history.range(LogKind.TRACES));
    range(out, history.range(LogKind.DELTAS));
    out.writeDigest(history.chainId());
    if (request.isV1()) {
      range(out, history.range(LogKind.FINALITY));
    }
    target.write(out.toArray());
  }

  static void writeBlock(
      Request.Blocks request,
      RecordedBlock block,
      Digest irreversible,
      Filter filter,
      OutputStream target)
      throws IOException {
    ByteWriter out =
        begin(request.isV1() ? BLOCKS_V1 : BLOCKS_V0, block.tip().head(), irreversible);
    out.writeOptional(Optional.ofNullable(block.id()), Results::position);
    out.writeOptional(Optional.ofNullable(block.previous()), Results::position);
    out.writeOptional(Optional.ofNullable(block.packed()), ByteWriter::writeLargeBytes);
    target.write(out.unsafeArray(), 0, out.size());
    for (LogKind kind : Request.Blocks.fields(request.isV1())) {
      LogEntry entry = block.entries().get(kind);
      target.write(entry == null ? 0 : 1);
      if (entry != null) {
        Content content = filter.apply(kind, entry);
        writeSize(content.size(), target);
        content.bytes().writeTo(target);
      }
    }
  }

  private static ByteWriter begin(int type, Digest head, Digest irreversible) {
    var out = new ByteWriter().writeVarUint32(type);
    position(out, head);
    position(out, irreversible);
    return out;
  }

  private static void position(ByteWriter out, Digest id) {
    out.writeUint32(id.blockNum()).writeDigest(id);
  }

  private static void range(ByteWriter out, BlockRange range) {
    BlockRange shown = range.isEmpty() ? BlockRange.EMPTY : range;
    out.writeUint32(shown.begin()).writeUint32(shown.end());
  }

  /** A varuint of up to 64 bits: a whole state can pass 4 GiB. */
  private static void writeSize(long size, OutputStream target) throws IOException {
    long rest = size;
    for (; rest >= 0x80; rest >>>= 7) {
      target.write((int) (rest & 0x7f) | 0x80);
    }
    target.write((int) rest);
  }
}

package dev.nyala.chain.host;

import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.wasm.LinearMemory;

/** Lays out the arguments of host functions in a running contract's memory. */
final class Spans {
  private final LinearMemory memory;
  private int free = Long.BYTES;

  Spans(ActionContext context) {
    memory = context.memory();
  }

  static long wordIn(MemorySpan span) {
    return span.memory().getLong(span.address());
  }

  static int intIn(MemorySpan span) {
    return span.memory().getInt(span.address());
  }

  static String textIn(MemorySpan span) {
    return span.toBytes().toUtf8();
  }

  MemorySpan word(long value) {
    return of(new ByteWriter().writeUint64(value).toBytes());
  }

  MemorySpan text(String text) {
    return of(Bytes.ofUtf8(text));
  }

  /** Aligned, and apart from all the others. */
  MemorySpan of(Bytes content) {
    var span = new MemorySpan(memory, free, content.size());
    memory.write(free, content.toArray());
    free += Math.ceilDiv(content.size(), Long.BYTES) * Long.BYTES;
    return span;
  }
}

package dev.nyala.chain.execution;

import dev.nyala.chainbase.ScratchMemory;
import dev.nyala.protocol.Bytes;

/**
 * Holds the data of inline actions that wait, and of traces, to a block's budget of heap; the rest
 * goes to scratch memory. Nothing but time limits how much of it a transaction makes.
 */
public final class Payloads {
  private final ScratchMemory scratch;
  private long heapBytes;

  public Payloads(ScratchMemory scratch) {
    this.scratch = scratch;
  }

  /** Returns the same bytes, in a form that may be kept. */
  public Bytes hold(Bytes payload) {
    if (!counts(payload)) {
      return payload;
    }
    if (heapBytes + payload.size() > scratch.heapBudget()) {
      return Bytes.wrap(scratch.copyOf(payload.segment()));
    }
    heapBytes += payload.size();
    return payload;
  }

  /** Notes that what {@link #hold} returned is no longer kept. */
  void release(Bytes held) {
    if (counts(held)) {
      heapBytes -= held.size();
    }
  }

  private static boolean counts(Bytes payload) {
    return payload.size() >= ScratchMemory.PAYLOAD_BYTES_MIN && payload.isArray();
  }
}
